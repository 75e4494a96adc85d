"""A `Chart` as a Plotly figure, in plain dicts: they are a hundred times faster to build."""

import html
import math
from typing import Any

import numpy as np

from urllc_dash.figures.chart import Axis, Chart, Series
from urllc_dash.figures.decorations import decorations
from urllc_dash.figures.theme import WIDTHS, Theme, dash_of
from urllc_dash.support.arrays import Floats
from urllc_dash.support.notation import power_of_ten

_FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif"
_MARKERS = {"points": ("circle-open", 6), "current": ("circle", 10), "best": ("diamond-open", 12)}
_IN_LEGEND = ("strong", "line", "faint", "points")


def plotly_figure(chart: Chart, theme: Theme, *, standalone: bool = False) -> dict[str, Any]:
    """A `standalone` figure carries its own title and background, as a file or notebook needs."""
    zoom, background = theme.zoom, theme.paper if standalone else "rgba(0,0,0,0)"
    traces = [_trace(chart, one, theme) for one in chart.series if one.look != "heat"]
    if chart.z:
        traces.insert(0, _heatmap(chart, chart.z, theme))
    legend = {
        "orientation": "h",
        "xanchor": "left",
        "x": -0.09,
        "y": 1,
        "yanchor": "bottom",
        "font": {"size": 10 * zoom, "color": theme.ink},
        "bgcolor": "rgba(0,0,0,0)",
        "itemwidth": 30 * zoom,
    }
    layout = {
        "template": {},
        "font": {"family": _FONT, "size": 11 * zoom, "color": theme.muted},
        "paper_bgcolor": background,
        "plot_bgcolor": background,
        "margin": {"l": 52 * zoom, "r": 14 * zoom, "t": 24 * zoom, "b": 38 * zoom},
        "xaxis": _axis(chart.x, theme),
        "yaxis": _axis(chart.y, theme),
        "showlegend": True,
        "legend": legend,
        "hovermode": "closest",
        "hoverdistance": 40,
        "hoverlabel": {"bgcolor": theme.paper, "font": {"color": theme.ink, "family": _FONT}},
        "modebar": {"bgcolor": theme.paper, "color": theme.muted, "orientation": "v"},
        "uirevision": f"{chart.x.label}|{chart.y.label}",
        **decorations(chart, theme, standalone),
    }
    if standalone:
        title = {"text": chart.title, "font": {"size": 16, "color": theme.ink}}
        layout["title"] = title | {"x": 0.02, "y": 1, "yanchor": "top", "pad": {"t": 14}}
        layout["margin"] = {"l": 64, "r": 24, "t": 48, "b": 52}
        layout["legend"] = legend | {"x": 0, "y": -0.16, "yanchor": "top"}
    return {"data": traces, "layout": layout}


def _numbers(values: Floats) -> list[Any]:
    return [None if value != value else value for value in values.tolist()]


def _format(axis: Axis) -> str:
    return ".3~e" if axis.log else ".5~g"


def _trace(chart: Chart, series: Series, theme: Theme) -> dict[str, Any]:
    x, y = chart.shown(series)
    colour = theme.colour(series)
    trace = {
        "type": "scatter",
        # Plotly reads tags, and with MathJax loaded also formulas between dollars.
        "name": html.escape(series.label, quote=False).replace("$", "&#36;"),
        "x": x.tolist(),
        "y": _numbers(y),
        "showlegend": series.look in _IN_LEGEND,
        "hovertemplate": f"%{{fullData.name}}<br>{chart.x.title}: %{{x:{_format(chart.x)}}}<br>"
        f"{chart.y.title}: %{{y:{_format(chart.y)}}}<extra></extra>",
    }
    if series.look in _MARKERS:
        symbol, size = _MARKERS[series.look]
        outline = {"width": 1.6 * theme.zoom, "color": theme.paper}
        marker = {"symbol": symbol, "size": size * theme.zoom, "color": colour, "line": outline}
        return trace | {"mode": "markers", "marker": marker}
    width = WIDTHS[series.look] * theme.zoom
    line = {"color": colour, "width": width, "dash": _dash(dash_of(series), theme.zoom)}
    return trace | {"mode": "lines", "line": line}


def _dash(name: str, zoom: float) -> str:
    """Shorter patterns than Plotly's own, so that a legend swatch shows a whole one."""
    lengths = {"dot": (2, 3), "dash": (5, 3), "longdash": (9, 3), "dashdot": (7, 3, 2, 3)}.get(name)
    return ",".join(f"{length * zoom:g}px" for length in lengths) if lengths else name


def _heatmap(chart: Chart, z: Axis, theme: Theme) -> dict[str, Any]:
    rows = [one for one in chart.series if one.look == "heat"]
    exponents = range(0, round(math.log10(z.low)) - 1, -3)
    floor = rows[0].floor
    return {
        "type": "heatmap",
        "name": f"{z.title} ({rows[0].detail})",
        "x": chart.shown(rows[0])[0].tolist(),
        "y": [row.scenario.snr_db for row in rows],
        "z": np.log10(np.maximum([row.y for row in rows], floor)).tolist(),
        "text": [[f"{v:.2e}" if v >= floor else f"&lt; {floor:g}" for v in row.y] for row in rows],
        "zmin": math.log10(z.low),
        "zmax": 0,
        "colorscale": [[i / (len(theme.heat) - 1), colour] for i, colour in enumerate(theme.heat)],
        "colorbar": {
            "title": {"text": z.title, "side": "right"},
            "tickvals": list(exponents),
            "ticktext": [power_of_ten(e) if e else "1" for e in exponents],
            "thickness": 12 * theme.zoom,
            "outlinewidth": 0,
        },
        "hovertemplate": "n = %{x}, %{y} dB<br>%{text}<extra></extra>",
    }


def _axis(axis: Axis, theme: Theme) -> dict[str, Any]:
    low, high = map(math.log10, axis.span) if axis.log else axis.span
    layout = {
        "title": {
            "text": axis.label,
            "standoff": 5 * theme.zoom,
            "font": {"size": 11.5 * theme.zoom},
        },
        "gridcolor": theme.grid,
        "zeroline": False,
        "range": [low, high],
    }
    if not axis.log:
        return layout | {"type": "linear", "exponentformat": "none"}
    # Plotly enlarges powers of ten by a quarter.
    ticks = {"exponentformat": "power", "minexponent": 0, "tickfont": {"size": 9.5 * theme.zoom}}
    return layout | ticks | {"type": "log", "minorloglabels": "none"}
