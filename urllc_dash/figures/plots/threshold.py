"""The trade-off that the VLSF threshold makes: late against wrong."""

import dataclasses

import numpy as np

from urllc_dash.figures.chart import Chart, Series
from urllc_dash.figures.curve_cache import scenario_key
from urllc_dash.figures.drawing import Drawing, as_vlsf
from urllc_dash.figures.highlights import shade_unstable
from urllc_dash.figures.plots.simulated import estimate_series
from urllc_dash.figures.sampling import field_range
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parameters import NUMBERS, ParameterError
from urllc_dash.simulation import undetected_errors

_OUTPUT = "delay_violation"


def threshold_chart(draw: Drawing, overlay: bool = False) -> Chart:
    """With `overlay`, a simulation of the paper's own undetected-error term is added."""
    scenario = draw.scenario
    low, high = field_range(scenario, "threshold")
    if scenario.threshold and not low <= scenario.threshold <= high:
        low, high = max(min(low, scenario.threshold - 2), 0), max(high, scenario.threshold + 2)
    axis = draw.axis("threshold", (low, high))
    y = draw.probability_axis("probability", "Probability")
    title = "Threshold trade-off" + (
        ": what VLSF would achieve" if scenario.scheme == "arq" else ""
    )
    chart = Chart(
        title, "A hasty receiver is wrong; a careful one is late.", axis, y, rules=[draw.target()]
    )
    if scenario.scheme == "arq":
        chart.series.append(_arq_level(draw, chart))
    try:
        vlsf = as_vlsf(scenario)
    except ParameterError:
        chart.note = "VLSF is not covered with pilots. Set pilots to 0 to see the trade-off."
        return chart

    total = draw.curve(vlsf, axis, _OUTPUT, name="Sum", look="strong")
    parts = [("delay_tail", "Late", "late"), ("undetected_error", "Wrong", "wrong")]
    if scenario.max_frames:
        parts.append(("erasure", "Erased", "erased"))
    chart.series[:0] = [
        draw.through(vlsf, total.varied, output, name=name, concept=concept)
        for output, name, concept in parts
    ] + [total]
    if overlay:
        _add_simulation(draw, chart, vlsf, total)
    shade_unstable(draw, chart, total)
    draw.ghosts(chart, _OUTPUT, {"scheme": "vlsf", "bound": "rcus"})
    best = draw.point(vlsf.replace(threshold=None), axis, _OUTPUT, look="best")
    if best.y[0] < 1:
        name = f"best γ = {best.x[0]:.1f}"
        chart.series.append(dataclasses.replace(best, name=name))
    chart.series.append(draw.point(vlsf, axis, _OUTPUT))
    if best.y[0] > 0.5:
        chart.note = "No threshold helps here. Raise the SNR or the deadline, or lighten the load."
    return chart


def _arq_level(draw: Drawing, chart: Chart) -> Series:
    least, most = NUMBERS["threshold"].limits
    ends = (max(chart.x.low, least), min(chart.x.high, most))
    level = draw.point(draw.scenario, draw.axis("n"), _OUTPUT, name="ARQ", look="line", detail="")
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
