"""The shapes and labels of a Plotly figure: shades, bands, levels and marker captions."""

import html
import math
import textwrap
from typing import Any

from urllc_dash.figures.chart import Axis, Chart, Series
from urllc_dash.figures.theme import Theme
from urllc_dash.support.notation import pretty_probability

_WIDEST_LETTER = 0.011  # of the plot's width, on a laptop


def decorations(chart: Chart, theme: Theme, standalone: bool) -> dict[str, list[dict[str, Any]]]:
    shapes, labels = [], []
    fill = {"layer": "below", "line": {"width": 0}}
    for shade in chart.shades:
        start, stop = shade.start * chart.x.factor, shade.stop * chart.x.factor
        box = {"type": "rect", "yref": "paper", "x0": start, "x1": stop, "y0": 0, "y1": 1}
        shapes.append(box | fill | {"fillcolor": theme.muted, "opacity": 0.11})
    for label in dict.fromkeys(shade.label for shade in chart.shades):
        spans = [
            (_share(chart.x, s.start), _share(chart.x, s.stop))
            for s in chart.shades
            if s.label == label
        ]
        start, stop = max(spans, key=lambda span: span[1] - span[0])
        if stop - start > 0.035:
            angle = 0 if stop - start > len(label) * _WIDEST_LETTER else -90
            place = {
                "x": _at_share(chart.x, (start + stop) / 2),
                "yref": "paper",
                "textangle": angle,
            }
            # Violations lie high and throughputs low where there is something to explain.
            place |= (
                {"y": 0.02, "yanchor": "bottom"} if chart.y.log else {"y": 0.98, "yanchor": "top"}
            )
            labels.append(_label(label, theme.muted, theme) | place)
    for lower, upper in chart.bands:
        path = "M" + "L".join(f"{x:.6g},{y:.6g}" for x, y in chart.outline(lower, upper)) + "Z"
        paint = {"fillcolor": theme.colour(upper), "opacity": 0.16}
        shapes.append({"type": "path", "path": path} | fill | paint)
    for rule in chart.rules:
        level = rule.value * chart.y.factor
        line = {"color": theme.muted, "width": theme.zoom, "dash": "3px,3px"}
        ends = {"xref": "paper", "x0": 0, "x1": 1, "y0": level, "y1": level}
        shapes.append({"type": "line", "line": line} | ends)
        place = {"xref": "paper", "x": 1, "xanchor": "right", "yanchor": "bottom"}
        labels.append(
            _label(rule.label, theme.muted, theme) | place | {"y": _position(chart.y, rule.value)}
        )
    labels += filter(None, (_caption(chart, series, theme) for series in chart.series))
    if standalone and chart.note:
        text = "<br>".join(textwrap.wrap(html.escape(chart.note, quote=False), 60))
        place = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.1, "bgcolor": theme.paper}
        labels.append(_label(text, theme.ink, theme) | place)
    return {"shapes": shapes, "annotations": labels}


def _caption(chart: Chart, series: Series, theme: Theme) -> dict[str, Any] | None:
    """The optimum's name, or a pointer to a marker that lies below the plot."""
    if series.look not in ("best", "current"):
        return None
    x, y = float(series.x[0]), float(series.y[0])
    across = _share(chart.x, x)
    anchor = "left" if across < 0.15 else "right" if across > 0.85 else "center"
    place = {"x": _position(chart.x, x), "xanchor": anchor}
    if chart.y.log and y < chart.y.low:
        text = series.name if series.look == "best" else pretty_probability(y, series.floor)
        place |= {"yref": "paper", "y": 0, "yanchor": "bottom"}
        place["yshift"] = 14 * theme.zoom * (series.look == "best")
        return _label(f"▼ {html.escape(text)}", theme.colour(series), theme) | place
    if series.look == "current":
        return None
    height = _share(chart.y, y)
    # Keep clear of the curve: under a minimum or a slope, over a peak or a valley's floor.
    beside = series.name.startswith("met")
    under = beside or chart.z is not None or (chart.y.log and chart.x.name == "n")
    above = height < 0.12 or (not under and height < 0.9)
    if beside and anchor == "center":
        falling = series.name.startswith("met from")
        place |= {"xanchor": "right" if falling else "left", "xshift": -6 if falling else 6}
    place |= {
        "y": _position(chart.y, y),
        "yshift": (22 if chart.x.name == "threshold" and above else 15 if above else -15)
        * theme.zoom,
    }
    backing = theme.pick("rgba(255,255,255,0.8)", "rgba(26,32,43,0.8)")
    return _label(series.name, theme.ink, theme) | place | {"bgcolor": backing, "borderpad": 0}


def _label(text: str, colour: str, theme: Theme) -> dict[str, Any]:
    return {"text": text, "showarrow": False, "font": {"size": 11 * theme.zoom, "color": colour}}


def _position(axis: Axis, value: float) -> float:
    """Annotations, unlike shapes, are placed by the exponent on a log axis."""
    return math.log10(value * axis.factor) if axis.log else value * axis.factor


def _share(axis: Axis, value: float) -> float:
    low, high = _position(axis, axis.low), _position(axis, axis.high)
    return (_position(axis, value) - low) / (high - low)


def _at_share(axis: Axis, share: float) -> float:
    return (1 - share) * _position(axis, axis.low) + share * _position(axis, axis.high)
