"""Any result or design answer against any field, for each value of another."""
