"""Every plot that a view can show, with the page of the method that explains it."""

from urllc_dash.figures.plots import PLOTS
from urllc_dash.figures.plots.code import CODE_PLOTS
from urllc_dash.figures.plots.simulated import TAIL_PLOTS
from urllc_dash.paper.figures import FIGURES

METHODS = {
    **{name: plot.method for name, plot in PLOTS.items()},
    **{name: method for name, (_, method) in CODE_PLOTS.items()},
    **TAIL_PLOTS,
    "plan": "plan",
    "study": "study",
    **{f"paper-{name}": figure.method for name, figure in FIGURES.items()},
}
GRAPH_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "doubleClick": "autosize",
    "showTips": False,
    "modeBarButtons": [["zoom2d", "pan2d", "autoScale2d"]],
}
