"""Every plot that a view can show, and the page of the method that explains it."""

from functools import cache
from importlib.resources import files

PLOTS = {
    "violation": "delay",
    "throughput": "throughput",
    "threshold": "threshold",
    "age": "age",
    "frame-error": "frame-error",
    "map": "design",
    "code-error": "code",
    "code-delay": "delay",
    "code-throughput": "throughput",
    "code-age": "age",
    "delay-tail": "simulation",
    "age-tail": "simulation",
    "paper-deadline": "delay",
    "paper-throughput": "throughput",
    "paper-threshold": "threshold",
    "paper-schemes": "delay",
    "paper-age": "age",
}
GRAPH_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "doubleClick": "autosize",
    "showTips": False,
    "modeBarButtons": [["zoom2d", "pan2d", "autoScale2d"]],
}


@cache
def method_text(plot: str) -> str:
    """How the plot is computed, as Markdown with formulas."""
    page = files("urllc_dash.web").joinpath("methods", f"{PLOTS[plot]}.md")
    return page.read_text(encoding="utf-8")
