"""Guided lessons, read from TOML files whose numbers are computed by the core."""
