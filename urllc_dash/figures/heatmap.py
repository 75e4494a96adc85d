"""The colours of a map, and its Plotly trace."""

import html
import math
from typing import Any

import numpy as np

from urllc_dash.figures.chart import Axis, Chart
from urllc_dash.figures.theme import Theme
from urllc_dash.support.arrays import Floats
from urllc_dash.support.notation import power_of_ten

_MOST_TICKS = 5


def colour_span(z: Axis) -> tuple[float, float]:
    """The ends of the colour bar: exponents on a log scale, where it stops at whole decades."""
    low, high = z.span
    if not z.log:
        return low, high
    top = 0 if z.is_probability else math.ceil(math.log10(high))
    return min(math.floor(math.log10(low)), top - 1), top


def colour_values(chart: Chart, z: Axis) -> Floats:
    """Each cell on the scale of `colour_span`; NaN where there is no finite value."""
    values = np.array([np.maximum(row.y, row.floor) for row in chart.rows]) * z.factor
    values = np.log10(np.maximum(values, 1e-300)) if z.log else values
    return np.where(np.isfinite(values), values, np.nan)


def colour_stops(chart: Chart, z: Axis, theme: Theme) -> list[tuple[float, str]]:
    """Colours at their places from 0 to 1. Two at one place make an edge."""
    if chart.passing is None:
        return [(place / (len(theme.heat) - 1), hue) for place, hue in enumerate(theme.heat)]
    low, high = colour_span(z)
    edge = (math.log10(chart.passing) - low) / (high - low)
    return list(zip((0, edge, edge, 1), theme.verdicts, strict=True))


def heatmap_trace(chart: Chart, z: Axis, theme: Theme) -> dict[str, Any]:
    rows, (low, high) = chart.rows, colour_span(z)
    bar = {
        "title": {"text": z.label, "side": "right", "font": {"size": 11 * theme.zoom}},
        "thickness": 12 * theme.zoom,
        "outlinewidth": 0,
    }
    if z.log:
        exponents = range(round(high), round(low) - 1, -math.ceil((high - low) / _MOST_TICKS))
        bar["tickvals"] = list(exponents)
        bar["ticktext"] = [power_of_ten(exponent) if exponent else "1" for exponent in exponents]
    where = f"{chart.x.label}: %{{x}}<br>{chart.y.label}: %{{y}}"
    return {
        "type": "heatmap",
        "name": f"{z.title} ({rows[0].detail or rows[0].kind})",
        "x": chart.shown(rows[0])[0].tolist(),
        "y": [row.level * chart.y.factor for row in rows],
        "z": [[None if v != v else v for v in row] for row in colour_values(chart, z).tolist()],
        "text": [[_cell(value, row.floor, z) for value in row.y.tolist()] for row in rows],
        "zmin": low,
        "zmax": high,
        "colorscale": [list(stop) for stop in colour_stops(chart, z, theme)],
        "colorbar": bar,
        "hoverongaps": False,
        "hovertemplate": where + "<br>%{text}<extra></extra>",
    }


def _cell(value: float, floor: float, z: Axis) -> str:
    if value < floor:
        return html.escape(f"< {floor:g}")
    return f"{value * z.factor:{'.2e' if z.log else '.4g'}} {z.unit}".strip()
