"""A 5G NR link in bytes, milliseconds and resource blocks."""

from urllc_dash.scenario.nr.link import NrLink

__all__ = ["NrLink"]
