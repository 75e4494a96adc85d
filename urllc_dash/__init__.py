"""Delay and peak-age violation of short packets over queues and noisy channels."""

from urllc_dash.analysis.curves import sweep
from urllc_dash.analysis.design import Infeasible, design
from urllc_dash.analysis.evaluate import Result, evaluate
from urllc_dash.analysis.grids import grid
from urllc_dash.analysis.throughput import max_throughput
from urllc_dash.codes import CodeCurve, gap_db, load_code_curve, load_code_curves
from urllc_dash.figures.notebook import figure
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.nr import NrLink
from urllc_dash.scenario.units import nr_use_rate
from urllc_dash.simulation import simulate, undetected_errors
from urllc_dash.version import __version__

__all__ = [
    "CodeCurve",
    "Infeasible",
    "NrLink",
    "Result",
    "Scenario",
    "__version__",
    "design",
    "evaluate",
    "figure",
    "gap_db",
    "grid",
    "load_code_curve",
    "load_code_curves",
    "max_throughput",
    "nr_use_rate",
    "simulate",
    "sweep",
    "undetected_errors",
]
