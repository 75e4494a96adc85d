"""The dashboard. Only this package imports Dash or Flask."""
