"""How frames become time: the grid, the feedback, the hold and the delivery."""
