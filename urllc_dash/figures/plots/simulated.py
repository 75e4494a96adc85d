"""Simulated tails, with their 95 % bands, on the exact curves."""

from collections.abc import Mapping, Sequence

import numpy as np

from urllc_dash.figures.chart import Chart, Series
from urllc_dash.figures.curve_cache import Varied
from urllc_dash.figures.drawing import Drawing
from urllc_dash.scenario.definition import Scenario, longest_time
from urllc_dash.scheme import scheme_of
from urllc_dash.simulation import Simulation
from urllc_dash.simulation.counts import tail_levels

TAIL_PLOTS = {"delay-tail": "simulation", "age-tail": "simulation"}  # with their method pages
_NAMES = {"value": "{}", "low": "{}, lower 95 % limit", "high": "{}, upper 95 % limit"}
_NONE_SEEN = 1e-300


def tail_chart(draw: Drawing, metric: str, run: Simulation | None = None, seed: int = 0) -> Chart:
    """The tail of the "delay" or the "age", and a simulation of it if there is one."""
    field, words = ("deadline", "delay") if metric == "delay" else ("age_limit", "peak age")
    scenario, output = draw.scenario, f"{metric}_tail"
    levels = tail_levels(scenario)[metric != "delay"]
    longest = min(int(levels[-1]), longest_time(scenario.n), 200_000)
    y = draw.probability_axis(output, f"P[{words} ≥ limit]", deepest=1e-6)
    subtitle = "Run the simulation to see it converge."
    chart = Chart(f"Tail of the {words}", subtitle, draw.axis(field, (1, longest)), y)
    chart.rules.append(draw.target())
    if scheme_of(scenario).has_threshold:
        chosen = draw.cache.value(scenario, "threshold" if metric == "delay" else "age_threshold")
        scenario = scenario.replace(threshold=chosen)
    # The simulator is given the same frame error or threshold, so for it this curve is exact.
    style = {
        "name": "Computed",
        "kind": "exact",
        "concept": scenario.scheme if metric == "delay" else scenario.policy,
    }
    chart.series.append(draw.curve(scenario, chart.x, output, look="strong", **style))
    draw.ghosts(chart, output)
    if run:
        curve = getattr(run, f"{metric}_curve")
        count = sum(time <= longest for time in curve.times)
        value, low, high = estimate_series(
            "Observed",
            draw.scenario,
            {field: curve.times[:count]},
            {end: getattr(curve, end)[:count] for end in _NAMES},
            recipe=f"run.{metric}_curve.{{end}}[: len(x)]",
            setup="from urllc_dash import simulate\n"
            f"run = simulate(link, packets={run.packets}, seed={seed})",
        )
        chart.series += [value, low, high]
        chart.bands.append((low, high))
        chart.subtitle = f"{run.packets:,} packets, with a 95 % band."
    chart.series.append(
        draw.point(scenario, chart.x, output, **(style | {"name": "Current point"}))
    )
    return chart


def estimate_series(
    name: str,
    scenario: Scenario,
    varied: Varied,
    ends: Mapping[str, Sequence[float]],
    recipe: str,
    setup: str,
) -> list[Series]:
    """The value, lower limit and upper limit of simulated estimates; `recipe` names `{end}`."""
    (x,) = varied.values()
    return [
        Series(
            name=pattern.format(name),
            kind="simulation",
            concept="simulation",
            x=np.array(x, dtype=float),
            y=np.array(ends[end], dtype=float),
            scenario=scenario,
            recipe=recipe.format(end=end),
            varied=varied,
            look="points" if end == "value" else "limit",
            floor=_NONE_SEEN,
            setup=setup,
        )
        for end, pattern in _NAMES.items()
    ]
