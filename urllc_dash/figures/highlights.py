"""What a chart points out: its optimum, what was left out, and why it may show little."""

import dataclasses

import numpy as np

from urllc_dash.figures.chart import Axis, Chart, Series, Shade
from urllc_dash.figures.drawing import Drawing
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.support.notation import plain_number, pretty_number

_CLOSER_POINTS = 13
_ASPECT, _CLOSE = 3, 0.025  # a small plot's width, and 3 pixels, over its height


def marker(curve: Series, index: int, name: str) -> Series:
    """One point of `curve`, as the optimum."""
    pick = slice(index, index + 1)
    varied = {key: values[pick] for key, values in curve.varied.items()}
    return dataclasses.replace(
        curve, name=name, x=curve.x[pick], y=curve.y[pick], varied=varied, look="best"
    )


def best_word(curve: Series, index: int, hopeless: float) -> str:
    """Something better may lie beyond an end of the curve, unless it is `hopeless` there."""
    cut_short = curve.x[0] > 1 and curve.y[0] != hopeless
    return "best shown:" if cut_short or index == len(curve.x) - 1 else "best"


def mark_optimum(draw: Drawing, chart: Chart, curve: Series) -> None:
    """Mark the least violation or, on a one-sided curve, how far the target lets one go."""
    axis, met = chart.x, np.flatnonzero(curve.y <= draw.scenario.target)
    if axis.name == "n" or not len(met):
        index = int(curve.y.argmin())
        words = best_word(curve, index, hopeless=1)
    elif met[0] > 0:
        words, (curve, index) = "met from", _edge(draw, chart, curve, met[0], met[0] - 1)
    elif met[-1] < len(curve.y) - 1:
        words, (curve, index) = "met up to", _edge(draw, chart, curve, met[-1], met[-1] + 1)
    else:
        return
    if chart.y.low <= curve.y[index] < 0.999:
        name = f"{words} {_amount(axis, curve.x[index])}"
        chart.series.append(marker(curve, index, name))


def _amount(axis: Axis, value: float) -> str:
    """A value on the x axis, with its symbol."""
    symbol, is_exact = NUMBERS[axis.name].symbol, axis.factor == 1 and not axis.log
    number = pretty_number(value * axis.factor, 7 if is_exact else 2 if axis.log else 3)
    sign = f"{symbol} {'=' if is_exact else '≈'} " if symbol else "" if is_exact else "≈ "
    return sign + number


def coincide(chart: Chart, curves: list[Series]) -> bool:
    """Whether, wherever one is on the plot, the others lie within a line's width or two."""
    first, *others = curves
    across, up = chart.x.shares(first.x), chart.y.shares(first.y)
    if len(across) < 2 or not (up > 0).any():
        return False
    stretch = np.hypot(1, np.gradient(up, across) / _ASPECT)
    for other in others:
        height = np.interp(across, chart.x.shares(other.x), chart.y.shares(other.y))
        if (np.abs(np.maximum(height, 0) - np.maximum(up, 0)) > _CLOSE * stretch).any():
            return False
    return True


def _edge(draw: Drawing, chart: Chart, curve: Series, met: int, missed: int) -> tuple[Series, int]:
    """The last point that meets the target on a closer look between two samples."""
    field, between = chart.x.name, np.linspace(curve.x[met], curve.x[missed], _CLOSER_POINTS)
    if not chart.x.log:
        between = between.round(0 if NUMBERS[field].whole else 1)
    values = tuple(dict.fromkeys(NUMBERS[field].check(float(f"{x:.6g}")) or 0 for x in between))
    style = {"concept": curve.concept, "detail": curve.detail}
    closer = draw.through(curve.scenario, {field: values}, chart.y.name, **style)
    return closer, int(np.flatnonzero(closer.y <= draw.scenario.target).max(initial=0))


def shade_unstable(draw: Drawing, chart: Chart, curve: Series) -> None:
    load = draw.cache.curve(curve.scenario, curve.varied, "load")
    assert load is not None
    chart.shade(curve.x, load >= 1, "unstable")


def shade_left_out(chart: Chart, curve: Series) -> None:
    """Frames so short that the time limit spans hundreds of them are too dear to sweep."""
    if chart.x.name == "n" and curve.x[0] > 0.04 * chart.x.high:
        chart.shades.append(Shade(0, float(curve.x[0]), "not computed"))


def explain_if_empty(
    draw: Drawing, chart: Chart, curve: Series, here: Series, remedies: tuple[str, ...]
) -> None:
    """No plot is blank without a reason. `here` is the current point."""
    target = draw.scenario.target
    if min(curve.y.min(), here.y[0]) > target:
        rivals = [one for one in chart.series if one.look == "line" and one.kind == curve.kind]
        better = [one.name for one in rivals if one.y.min() <= target and not one.pin]
        if draw.scenario.snr_db >= NUMBERS["snr_db"].limits[1]:
            remedies = tuple(remedy for remedy in remedies if "SNR" not in remedy)
        advice = f"{better[0]} does." if better else f"Try {' or '.join(remedies[:2])}."
        chart.note = f"{curve.name} meets the target nowhere on this axis. {advice}"
    elif curve.y.max() < chart.y.low:
        floor = plain_number(chart.y.low)
        chart.note = f"The violation is < {floor} everywhere here. Ask more of the link."
