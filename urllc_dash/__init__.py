"""Delay and peak-age violation of short packets over queues and noisy channels."""

from urllc_dash.analysis.curves import sweep
from urllc_dash.analysis.evaluate import Result, evaluate
from urllc_dash.analysis.throughput import max_throughput
from urllc_dash.scenario import Scenario
from urllc_dash.version import __version__

__all__ = ["Result", "Scenario", "__version__", "evaluate", "max_throughput", "sweep"]
