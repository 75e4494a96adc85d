"""A `Chart` as a Plotly figure, in plain dicts: they are a hundred times faster to build."""

import html
import math
from typing import Any

from urllc_dash.figures.chart import IN_LEGEND, Axis, Chart, Series
from urllc_dash.figures.decorations import decorations
from urllc_dash.figures.heatmap import heatmap_trace
from urllc_dash.figures.theme import WIDTHS, Theme, dash_pattern
from urllc_dash.support.arrays import Floats

_FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif"
_MARKERS = {"points": ("circle-open", 6), "current": ("circle", 10), "best": ("diamond-open", 12)}


def plotly_figure(chart: Chart, theme: Theme, *, standalone: bool = False) -> dict[str, Any]:
    """A `standalone` figure carries its own title and background, as a file or notebook needs."""
    zoom, background = theme.zoom, theme.paper if standalone else "rgba(0,0,0,0)"
    traces = [_trace(chart, one, theme) for one in chart.series if one.look != "heat"]
    if chart.z:
        traces.insert(0, heatmap_trace(chart, chart.z, theme))
    legend = {
        "orientation": "h",
        "xanchor": "left",
        "x": -0.09,
        "y": 1.025,  # clear of a tick label at the top
        "yanchor": "bottom",
        "font": {"size": 10 * zoom, "color": theme.ink},
        "bgcolor": "rgba(0,0,0,0)",
        "itemwidth": 30 * zoom,
    }
    if chart.has_pins:
        # Their names are long. Plotly wraps entries into columns as wide as the widest, but lets
        # groups flow like words.
        legend |= {"traceorder": "grouped", "tracegroupgap": 0}
        if not chart.y.log:  # beside short tick labels, a squeezed axis's title reaches the legend
            legend["x"] = -0.05
        traces = [one | {"legendgroup": str(number)} for number, one in enumerate(traces)]
    # A power of ten hangs low, and the lowest would touch the x axis's first label.
    lift = {"ticklabelshift": -round(2 * zoom)} if chart.y.log else {}
    layout = {
        "template": {},
        "font": {"family": _FONT, "size": 11 * zoom, "color": theme.muted},
        "paper_bgcolor": background,
        "plot_bgcolor": background,
        "margin": {"l": 54 * zoom, "r": 14 * zoom, "t": 24 * zoom, "b": 42 * zoom},
        "xaxis": _axis(chart.x, theme) | {"ticklabelstandoff": round(4 * zoom)},
        "yaxis": _axis(chart.y, theme) | {"ticklabelstandoff": round(2 * zoom)} | lift,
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


def _trace_name(series: Series) -> str:
    """Plotly reads tags, and with MathJax loaded also formulas between dollars."""
    return html.escape(series.label, quote=False).replace("$", "&#36;")


def pen(series: Series, theme: Theme) -> dict[str, Any]:
    """How its trace is drawn, for those who draw it without Plotly."""
    colour = {"colour": theme.colour(series)}
    if series.look in _MARKERS:
        return colour | {"radius": _MARKERS[series.look][1] * theme.zoom / 2}
    dash = dash_pattern(series, theme.zoom)
    return colour | {"width": WIDTHS[series.look] * theme.zoom, "dash": dash}


def _trace(chart: Chart, series: Series, theme: Theme) -> dict[str, Any]:
    x, y = chart.shown(series)
    colour = theme.colour(series)
    trace = {
        "type": "scatter",
        "name": _trace_name(series),
        "meta": series.label,
        "x": x.tolist(),
        "y": _numbers(y),
        "showlegend": series.look in IN_LEGEND,
        "hovertemplate": f"%{{fullData.name}}<br>{chart.x.title}: %{{x:{_format(chart.x)}}}<br>"
        f"{chart.y.title}: %{{y:{_format(chart.y)}}}<extra></extra>",
    }
    if series.look in _MARKERS:
        symbol, size = _MARKERS[series.look]
        outline = {"width": 1.6 * theme.zoom, "color": theme.paper}
        marker = {"symbol": symbol, "size": size * theme.zoom, "color": colour, "line": outline}
        return trace | {"mode": "markers", "marker": marker}
    width = WIDTHS[series.look] * theme.zoom
    line = {"color": colour, "width": width, "dash": dash_pattern(series, theme.zoom)}
    return trace | {"mode": "lines", "line": line}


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
    if axis.ticks:
        layout |= {"tickvals": list(range(len(axis.ticks))), "ticktext": list(axis.ticks)}
    if not axis.log:
        return layout | {"type": "linear", "exponentformat": "none"}
    # Plotly enlarges powers of ten by a quarter.
    ticks = {"exponentformat": "power", "minexponent": 0, "tickfont": {"size": 9.5 * theme.zoom}}
    return layout | ticks | {"type": "log", "minorloglabels": "none"}
