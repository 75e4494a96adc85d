"""A plot as a file for the browser to save."""

from typing import Any

from urllc_dash.exports.pgfplots import pgfplots_document
from urllc_dash.exports.snippet import python_snippet
from urllc_dash.exports.table import chart_csv
from urllc_dash.figures.render import plotly_figure
from urllc_dash.figures.theme import Theme
from urllc_dash.support.notation import quoted
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.scene import TOO_MUCH, Scene
from urllc_dash.web.exchange.state import Errors

FORMATS = {
    "svg": ("SVG", "Vector picture"),
    "png": ("PNG", "Picture for slides"),
    "csv": ("CSV", "Every point, with units and its full scenario"),
    "tex": ("pgfplots", "LaTeX figure that compiles as it is"),
    "py": ("Python", "Script that recomputes the numbers"),
}
_WRITERS = {"csv": chart_csv, "tex": pgfplots_document, "py": python_snippet}


def download(scene: Scene, errors: Errors) -> dict[str, Any] | None:
    """The file's text or, for a picture, the figure that the browser renders."""
    kind, _, plot = scene.request.export.partition(":")
    if kind not in FORMATS or plot not in scene.charts:
        errors["export"] = f"{quoted(scene.request.export)} cannot be exported from this view"
        return None
    try:
        chart = scene.charts[plot]()
    except TooMuchWork:
        errors["export"] = TOO_MUCH
        return None
    file = {"name": f"urllc_{plot.replace('-', '_')}", "format": kind}
    if kind in _WRITERS:
        return file | {"text": _WRITERS[kind](chart)}
    return file | {"figure": plotly_figure(chart, Theme(), standalone=True)}
