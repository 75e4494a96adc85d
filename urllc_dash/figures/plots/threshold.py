"""The trade-off that the VLSF threshold makes: late against wrong."""

import dataclasses

import numpy as np

from urllc_dash.figures.chart import Chart, Series
from urllc_dash.figures.curve_cache import scenario_key
from urllc_dash.figures.drawing import Drawing
from urllc_dash.figures.highlights import shade_unstable
from urllc_dash.figures.plots.assurance import mark_unassured
from urllc_dash.figures.plots.base import PLOTS, Plot
from urllc_dash.figures.plots.simulated import estimate_series
from urllc_dash.figures.sampling import field_range
from urllc_dash.protocol.feedback import can_erase
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS, in_labels
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scheme import Scheme, scheme_of
from urllc_dash.scheme.vlsf import VLSF
from urllc_dash.simulation import undetected_errors

_OUTPUT = "delay_violation"


def threshold_scheme(scenario: Scenario) -> Scheme:
    """The scheme whose threshold is shown: the scenario's own, if it has one."""
    return scheme_of(scenario) if scheme_of(scenario).has_threshold else VLSF


def threshold_chart(draw: Drawing, overlay: bool = False) -> Chart:
    """With `overlay`, a simulation of the paper's own undetected-error term is added."""
    scenario = draw.scenario
    low, high = field_range(scenario, "threshold")
    if scenario.threshold and not low <= scenario.threshold <= high:
        low, high = max(min(low, scenario.threshold - 2), 0), max(high, scenario.threshold + 2)
    axis = draw.axis("threshold", (low, high))
    y = draw.probability_axis("probability", "Probability")
    own = scheme_of(scenario)
    tuned = threshold_scheme(scenario)
    title = "Threshold trade-off" + ("" if own is tuned else f": what {tuned.label} would achieve")
    chart = Chart(
        title, "A hasty receiver is wrong; a careful one is late.", axis, y, rules=[draw.target()]
    )
    if own is not tuned:
        chart.series.append(_own_level(draw, chart))
    try:
        vlsf = tuned.adopt(scenario)
    except ParameterError as error:
        chart.note = f"{in_labels(error)}."
        return chart

    total = draw.curve(vlsf, axis, _OUTPUT, name="Sum", look="strong")
    parts = [("delay_tail", "Late", "late"), ("undetected_error", "Wrong", "wrong")]
    if can_erase(scenario):
        parts.append(("erasure", "Erased", "erased"))
    chart.series[:0] = [
        draw.through(vlsf, total.varied, output, name=name, concept=concept)
        for output, name, concept in parts
    ] + [total]
    if overlay:
        _add_simulation(draw, chart, vlsf, total)
    mark_unassured(draw, chart, total)
    shade_unstable(draw, chart, total)
    draw.ghosts(chart, _OUTPUT, tuned.adopt)
    best = draw.point(vlsf.replace(threshold=None), axis, _OUTPUT, look="best")
    if best.y[0] < 1:
        name = f"best γ = {best.x[0]:.1f}"
        chart.series.append(dataclasses.replace(best, name=name))
    chart.series.append(draw.point(vlsf, axis, _OUTPUT))
    if best.y[0] > 0.5:
        chart.note = "No threshold helps here. Raise the SNR or the deadline, or lighten the load."
    return chart


def _own_level(draw: Drawing, chart: Chart) -> Series:
    least, most = NUMBERS["threshold"].limits
    ends = (max(chart.x.low, least), min(chart.x.high, most))
    level = draw.point(
        draw.scenario,
        draw.axis("n"),
        _OUTPUT,
        name=scheme_of(draw.scenario).label,
        look="line",
        detail="",
    )
    recipe = f"[evaluate(link).{_OUTPUT}] * 2"
    return dataclasses.replace(
        level, x=np.array(ends, dtype=float), y=level.y.repeat(2), varied={}, recipe=recipe
    )


def _add_simulation(draw: Drawing, chart: Chart, scenario: Scenario, total: Series) -> None:
    thresholds = total.varied["threshold"][:: max(len(total.x) // 12, 1)]
    unused = ("threshold", "arrival_rate", "deadline", "age_limit", "target", "policy")
    key = "undetected", scenario_key(scenario, *unused), thresholds
    found = draw.cache.remember(key, lambda: undetected_errors(scenario, thresholds))
    value, low, high = estimate_series(
        "Paper's error term",
        scenario,
        {"threshold": thresholds},
        {end: [getattr(one, end) for one in found] for end in ("value", "low", "high")},
        recipe="[one.{end} for one in undetected_errors(link, x)]",
        setup="from urllc_dash import undetected_errors",
    )
    chart.series += [value, low, high]
    chart.bands.append((low, high))


class Threshold(Plot):
    name = "threshold"
    label = "Threshold trade-off"
    x_fields = ("threshold",)
    outputs = (_OUTPUT,)
    method = "threshold"

    def chart(self, draw: Drawing, x: str) -> Chart:
        return threshold_chart(draw, overlay="overlay" in draw.extras)


PLOTS.add(Threshold())
