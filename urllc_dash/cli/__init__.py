"""The `urllc-dash` command."""

from urllc_dash.cli.parser import main

__all__ = ["main"]
