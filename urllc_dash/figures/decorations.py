"""The shapes and labels of a Plotly figure: shades, bands, levels and marker captions."""

import html
import math
import textwrap
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from urllc_dash.figures.chart import Axis, Chart
from urllc_dash.figures.labels import Labeller, Place
from urllc_dash.figures.theme import Theme
from urllc_dash.support.arrays import Floats
from urllc_dash.support.notation import pretty_probability

Item = dict[str, Any]

_NARROWEST_SHADE = 0.035  # of the plot's width; a narrower one gets no label
_BESIDE, _FURTHER = 8, 24  # pixels from a marker's centre to its caption
_CURVE_STEP, _WEIGHTS = 0.008, {"strong": 4.0, "line": 1.0}


def decorations(chart: Chart, theme: Theme, standalone: bool) -> dict[str, list[Item]]:
    """Labels are placed in the order of their importance."""
    labeller = Labeller(theme, _curve_points(chart))
    labels = [
        *_captions(chart, labeller),
        *_rule_labels(chart, labeller),
        *_shade_labels(chart, labeller),
    ]
    corners = (
        Place(x, y, side, edge, 4 - 8 * x, 2 - 4 * y)
        for (x, side), (y, edge) in product(
            ((0, "left"), (1, "right")), ((0, "bottom"), (1, "top"))
        )
    )
    if chart.remark and (place := labeller.choose(chart.remark, corners)):
        labels.append(_on_paper(labeller.annotation(chart.remark, theme.muted, place), place))
    if standalone and chart.note:
        text = "<br>".join(
            textwrap.wrap(html.escape(chart.note, quote=False), int(theme.room[0] / 8))
        )
        place = Place(0.5, 0.1, yanchor="bottom")
        note = _on_paper(labeller.annotation(text, theme.ink, place), place)
        labels.append(note | {"bgcolor": theme.paper})
    return {"shapes": list(_shapes(chart, theme)), "annotations": labels}


def _shapes(chart: Chart, theme: Theme) -> Iterator[Item]:
    fill = {"layer": "below", "line": {"width": 0}}
    for shade in chart.shades:
        start, stop = shade.start * chart.x.factor, shade.stop * chart.x.factor
        box = {"type": "rect", "yref": "paper", "x0": start, "x1": stop, "y0": 0, "y1": 1}
        yield box | fill | {"fillcolor": theme.muted, "opacity": 0.11}
    for lower, upper in chart.bands:
        path = "M" + "L".join(f"{x:.6g},{y:.6g}" for x, y in chart.outline(lower, upper)) + "Z"
        paint = {"fillcolor": theme.colour(upper), "opacity": 0.16}
        yield {"type": "path", "path": path} | fill | paint
    for rule in chart.rules:
        level = rule.value * chart.y.factor
        line = {"color": theme.muted, "width": theme.zoom, "dash": "3px,3px"}
        yield {
            "type": "line",
            "line": line,
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "y0": level,
            "y1": level,
        }


def _captions(chart: Chart, labeller: Labeller) -> Iterator[Item]:
    """The optimum's name, or a pointer to a marker that lies below the plot."""
    theme = labeller.theme
    for series in (one for one in chart.series if one.look in ("best", "current")):
        x, y = float(series.x[0]), float(series.y[0])
        across, on_axis = float(_share(chart.x, x)), {"x": _position(chart.x, x)}
        if chart.y.log and y < chart.y.low:
            words = (
                chart.caption(series)
                if series.look == "best"
                else pretty_probability(y, series.floor)
            )
            places = (
                Place(across, 0, side, "bottom", yshift=lift)
                for lift in (0, 15, 30)
                for side in ("center", "left", "right")
            )
            if place := labeller.choose(text := f"▼ {words}", places):
                label = labeller.annotation(html.escape(text), theme.colour(series), place)
                yield label | on_axis | {"yref": "paper", "y": 0}
        elif series.look == "best":
            around = _around(across, float(_share(chart.y, y)), below=chart.y.log or bool(chart.z))
            if place := labeller.choose(text := chart.caption(series), around):
                backing = theme.pick("rgba(255,255,255,0.8)", "rgba(26,32,43,0.8)")
                label = labeller.annotation(html.escape(text), theme.ink, place)
                yield label | on_axis | {"y": _position(chart.y, y), "bgcolor": backing}


def _around(x: float, y: float, *, below: bool) -> Iterator[Place]:
    """Under a minimum and over a peak first, then beside it."""
    for distance, down in product((_BESIDE, _FURTHER), (below, not below)):
        for side, shift in (("center", 0), ("right", -4), ("left", 4)):
            edge, rise = ("top", -distance) if down else ("bottom", distance)
            yield Place(x, y, side, edge, shift, rise)
        if down != below:
            yield Place(x, y, "left", xshift=distance + 2)
            yield Place(x, y, "right", xshift=-distance - 2)


def _rule_labels(chart: Chart, labeller: Labeller) -> Iterator[Item]:
    for rule in chart.rules:
        height = float(_share(chart.y, rule.value))
        places = (
            Place(x, height, side, edge)
            for x, side in ((1, "right"), (0, "left"), (0.5, "center"))
            for edge in ("bottom", "top")
        )
        if place := labeller.choose(rule.label, places):
            label = labeller.annotation(rule.label, labeller.theme.muted, place)
            yield label | {"xref": "paper", "x": place.x, "y": _position(chart.y, rule.value)}


def _shade_labels(chart: Chart, labeller: Labeller) -> Iterator[Item]:
    """Each label stands in its widest shade: level if that is wide enough, else upright, and if
    the plot is too low for that, level and reaching out of the shade."""
    for text in dict.fromkeys(shade.label for shade in chart.shades):
        ends = (np.array([s.start, s.stop]) for s in chart.shades if s.label == text)
        start, stop = max((_share(chart.x, one).clip(0, 1) for one in ends), key=np.ptp).tolist()
        if stop - start <= _NARROWEST_SHADE:
            continue
        # Violations lie high and throughputs low where there is something to explain.
        levels = [(0, "bottom", 2), (1, "top", -2), (0, "bottom", 18), (1, "top", -18)]
        middle, upright = (start + stop) / 2, not labeller.fits_across(text, stop - start)
        ways = [(middle, "center", upright), (middle, "center", False)]
        ways += [(start, "left", False), (stop, "right", False)]
        for x, side, turned in ways:
            places = [Place(x, y, side, edge, 0, rise, turned) for y, edge, rise in levels]
            if place := labeller.choose(
                text, places if chart.y.log else [places[i] for i in (1, 0, 3, 2)]
            ):
                label = labeller.annotation(text, labeller.theme.muted, place)
                yield label | {"x": _at_share(chart.x, x), "yref": "paper", "y": place.y}
                break


def _curve_points(chart: Chart) -> Floats:
    """Points at even distances along each curve, as shares of the plot, and their weights."""
    points = [np.empty((0, 3))]
    for series in (one for one in chart.series if one.look in _WEIGHTS):
        x, y = _share(chart.x, series.x), _share(chart.y, series.y).clip(-0.1, 1.1)
        x, y = x[known := np.isfinite(x + y)], y[known]
        if len(x) > 1:
            along = np.concatenate([[0], np.hypot(np.diff(x), np.diff(y) / 3).cumsum()])
            even = np.arange(0, along[-1], _CURVE_STEP)
            weights = np.full(len(even), _WEIGHTS[series.look])
            points.append(
                np.column_stack([np.interp(even, along, x), np.interp(even, along, y), weights])
            )
    return np.vstack(points)


def _on_paper(label: Item, place: Place) -> Item:
    return label | {"xref": "paper", "yref": "paper", "x": place.x, "y": place.y}


def _position(axis: Axis, value: float) -> float:
    """Annotations, unlike shapes, are placed by the exponent on a log axis."""
    return math.log10(value * axis.factor) if axis.log else value * axis.factor


def _share(axis: Axis, values: Any) -> Floats:
    return axis.shares(np.asarray(values, dtype=float))


def _at_share(axis: Axis, share: float) -> float:
    return (1 - share) * _position(axis, axis.low) + share * _position(axis, axis.high)
