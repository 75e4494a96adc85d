"""How frames add up to τ."""
