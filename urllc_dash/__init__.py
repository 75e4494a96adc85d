"""Delay and peak-age violation of short packets over queues and noisy channels."""

from urllc_dash.scenario import Scenario
from urllc_dash.version import __version__

__all__ = ["Scenario", "__version__"]
