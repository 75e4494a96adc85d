"""A chart as a Plotly figure of a fixed size, for the browser to save as a picture."""

import math
from typing import Any

from urllc_dash.figures.chart import IN_LEGEND, Chart
from urllc_dash.figures.render import plotly_figure
from urllc_dash.figures.theme import Theme

# Pixels, at 96 to the inch. A journal's column is 3.5 inches, and its labels are set at 8 points.
_WIDE = (900, 560)
_COLUMN, _COLUMN_PLOT, _LEFT = 336, 200, 54
_TYPE, _LEGEND_LINE, _AXIS_LABELS = 10, 19, 41
_LEGEND_LETTERS = 21  # of an entry, if two are to stand side by side in a column


def picture(chart: Chart, *, column: bool = False) -> dict[str, Any]:
    """With `column`, the figure fits one column of a journal, and its caption is its title."""
    right = 78 if chart.z else 16
    theme = Theme(room=(_COLUMN - _LEFT - right, _COLUMN_PLOT)) if column else Theme()
    figure = plotly_figure(chart := chart.for_print(), theme, standalone=True)
    layout = figure["layout"]
    if not column:
        layout["width"], layout["height"] = _WIDE
        return figure
    labels = [len(series.label) for series in chart.series if series.look in IN_LEGEND]
    lines = math.ceil(len(labels) / (2 if max(labels, default=0) <= _LEGEND_LETTERS else 1))
    below = _AXIS_LABELS + _LEGEND_LINE * lines + 8
    del layout["title"]
    layout |= {"width": _COLUMN, "height": _COLUMN_PLOT + below + 6}
    layout["margin"] = {
        "l": _LEFT,
        "r": right,
        "t": 6,
        "b": below,
        "autoexpand": False,
    }
    layout["font"] |= {"size": _TYPE, "color": Theme().ink}
    layout["legend"] |= {"x": -0.16, "y": -_AXIS_LABELS / _COLUMN_PLOT, "maxheight": 1000}
    layout["legend"]["orientation"] = "h" if lines < len(labels) else "v"
    for axis in ("xaxis", "yaxis"):
        layout[axis]["title"]["font"] = {"size": _TYPE + 0.5}
        layout[axis] |= {"showline": True, "mirror": True, "linecolor": Theme().muted}
        layout[axis] |= {"ticks": "outside", "ticklen": 2}
    for label in layout["annotations"]:
        label["font"]["size"] = _TYPE - 1
    for trace in figure["data"]:
        if "line" in trace:
            trace["line"]["width"] = min(trace["line"]["width"], 1.8)
    return figure
