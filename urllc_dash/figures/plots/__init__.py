"""One module for each plot. Importing it declares the plot."""

from urllc_dash.figures.plots.base import PLOTS, Plot, chart, x_field

# isort: off
from urllc_dash.figures.plots import violation, throughput, threshold, age  # noqa: F401
from urllc_dash.figures.plots import frame_error, mean_delay, design_map  # noqa: F401

__all__ = ["PLOTS", "Plot", "chart", "x_field"]
