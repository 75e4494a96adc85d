"""A plot as a file for the browser to save."""

from typing import Any

from urllc_dash.exports.pgfplots import pgfplots_document
from urllc_dash.exports.picture import picture
from urllc_dash.exports.snippet import python_snippet
from urllc_dash.exports.table import chart_csv
from urllc_dash.support.notation import quoted
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.scene import TOO_MUCH, Scene
from urllc_dash.web.state.definition import Errors

FORMATS = {
    "svg": ("SVG", "Vector picture"),
    "png": ("PNG", "Picture for slides"),
    "tex": ("pgfplots", "LaTeX figure that compiles as it is"),
    "svg-column": ("SVG, one column", "3.5 inches wide, with 8-point labels"),
    "png-column": ("PNG, one column", "The same at 600 dots an inch"),
    "tex-column": ("pgfplots, one column", "8.6 cm wide, for a two-column paper"),
    "csv": ("CSV", "Every point, with units and its full scenario"),
    "py": ("Python", "Script that recomputes and draws the figure"),
}
_PNG_SCALES = {"png": 2, "png-column": 600 / 96}


def download(scene: Scene, errors: Errors) -> dict[str, Any] | None:
    """The file's text or, for a picture, the figure that the browser renders."""
    kind, _, plot = scene.request.export.partition(":")
    if kind not in FORMATS or plot not in scene.charts:
        errors["export"] = f"{quoted(scene.request.export)} cannot be exported from this view"
        return None
    try:
        chart = scene.charts[plot]().without(scene.request.hidden.get(plot, ()))
    except TooMuchWork:
        errors["export"] = TOO_MUCH
        return None
    ending, _, size = kind.partition("-")
    name = f"urllc_{plot.replace('-', '_')}"
    file = {"name": name, "format": ending}
    if ending == "csv":
        return file | {"text": chart_csv(chart)}
    if ending == "py":
        return file | {"text": python_snippet(chart, name)}
    if ending == "tex":
        return file | {"text": pgfplots_document(chart, column=bool(size))}
    return file | {"figure": picture(chart, column=bool(size)), "scale": _PNG_SCALES.get(kind, 1)}
