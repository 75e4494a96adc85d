"""Numbers as the page shows them: in words, readouts, bars and the diagram."""
