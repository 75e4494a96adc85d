"""Violation over frame size and SNR, with the contour on which the target is just met."""

import dataclasses
from typing import Any

import numpy as np

from urllc_dash.analysis.solving.goal import METRICS
from urllc_dash.figures.chart import Chart, Series
from urllc_dash.figures.curve_cache import Varied
from urllc_dash.figures.drawing import Drawing, ghost_style, nature, scheme_name
from urllc_dash.figures.pins import automatic_name, differing, with_differences
from urllc_dash.figures.plots.base import PLOTS, Plot
from urllc_dash.figures.sampling import field_range, first_at_least, samples
from urllc_dash.scenario import Scenario
from urllc_dash.scheme.base import is_costly

_CONTOUR_RECIPE = (
    "[np.interp(-np.log(link.target), np.maximum.accumulate(-np.log(np.fmax(column, {floor!r}))), "
    "snrs, np.nan, np.nan) for column in np.array([y for _, _, y in curves[: len(snrs)]]).T]"
)
_WORDS = {"delay": "Delay", "age": "Peak-age", "both": "Worse"}
_SNR_BOTTOMS, _SNR_TOPS = (-5, -10, -20), (10, 20, 40)


def design_map(draw: Drawing, meet: str = "delay", answer: Scenario | None = None) -> Chart:
    """The map of the "delay" or "age" violation, or the worse of "both".

    With an `answer`, all but the frame size and the SNR are the answer's, which is marked.
    """
    here = draw.scenario
    if answer:
        draw = dataclasses.replace(draw, scenario=_at(answer, here))
    scenario, outputs = draw.scenario, [f"{metric}_violation" for metric in METRICS[meet]]
    snrs = [here.snr_db, scenario.snr_db]
    low = next(bottom for bottom in _SNR_BOTTOMS if bottom <= min(snrs))
    y = draw.axis("snr_db", (low, first_at_least(_SNR_TOPS, max(snrs))))
    z = draw.probability_axis(outputs[0], f"{_WORDS[meet]} violation")
    sizes = field_range(scenario, "n"), field_range(here, "n")
    subtitle = f"{scheme_name(scenario)} ({nature(scenario).detail})"
    moved = differing([(here, draw.units), (scenario, draw.units)], ("n", "snr_db"))
    subtitle = with_differences(subtitle, scenario, moved, draw.units)
    chart = Chart(
        f"{_WORDS[meet]} violation map",
        f"{subtitle}. Blue meets the target. Click a point to apply it.",
        draw.axis("n", max(sizes)),
        y,
        z=z,
        passing=scenario.target,
    )
    levels = samples(scenario, "snr_db", y.low, y.high, metric=None)
    faintest = scenario.replace(snr_db=levels[0])  # it allows the fewest frame sizes
    columns = {"n": samples(faintest, "n", chart.x.low, chart.x.high, METRICS[meet][0])}
    for snr in levels[:: 2 if is_costly(scenario) else 1]:
        chart.series.append(_row(draw, columns, scenario.replace(snr_db=snr), outputs))
    add_contour(chart, is_answered=answer is not None)
    for number, pin in enumerate(draw.pins, start=1):
        style = ghost_style(number, pin.name or automatic_name(pin.scenario))
        chart.series.append(place(pin.scenario.n, pin.scenario, look="points", **style))
    if answer:
        chart.series.append(place(answer.n, answer, name="design", look="best"))
    chart.series.append(place(here.n, here, name="Current point", look="current"))
    return chart


def _at(answer: Scenario, here: Scenario) -> Scenario:
    """A threshold that the design settled on holds for its own point alone."""
    return answer.replace(threshold=here.threshold if here.n == answer.n else None)


def _row(draw: Drawing, columns: Varied, scenario: Scenario, outputs: list[str]) -> Series:
    style = {"name": f"{scenario.snr_db:g} dB", "look": "heat", "level": scenario.snr_db}
    row = draw.through(scenario, columns, outputs[0], **style)
    for output in outputs[1:]:
        other = draw.through(scenario, row.varied, output)
        recipe = f"np.maximum({row.recipe}, {other.recipe})"
        row = dataclasses.replace(row, y=np.maximum(row.y, other.y), recipe=recipe)
    return row


def add_contour(chart: Chart, *, is_answered: bool) -> None:
    """For each column, the lowest SNR that meets the target, interpolated between rows."""
    rows, target = chart.rows, chart.passing or 1
    snrs, values = [row.level for row in rows], np.maximum([row.y for row in rows], rows[0].floor)
    nines = np.maximum.accumulate(-np.log(values))
    lowest = np.array([np.interp(-np.log(target), one, snrs, np.nan, np.nan) for one in nines.T])
    chart.series.append(
        dataclasses.replace(
            rows[0],
            name="Target just met",
            kind="approximation",
            detail="",
            concept="contour",
            y=lowest,
            recipe=_CONTOUR_RECIPE.format(floor=rows[0].floor),
            varied={**rows[0].varied, "snr_db": tuple(lowest.tolist())},
            look="strong",
            floor=-np.inf,
            setup=f"snrs = {snrs}",
        )
    )
    if np.isnan(lowest).all() and values.min() <= target:
        chart.note = "The target's contour lies below this map: it is met at the lowest SNR."
    elif np.isnan(lowest).all() and not is_answered:
        chart.note = "No point on this map meets the target."


def place(across: float, scenario: Scenario, concept: str = "marker", **style: Any) -> Series:
    """A marker at the SNR of `scenario`."""
    x, y = np.array([float(across)]), np.array([scenario.snr_db])
    return Series(
        kind="exact", concept=concept, x=x, y=y, scenario=scenario, recipe="[link.snr_db]",
        floor=-np.inf, **style,
    )  # fmt: skip


class DesignMap(Plot):
    name = "map"
    label = "Violation map"
    x_fields = ("n",)
    outputs = ("delay_violation",)
    method = "design"

    def chart(self, draw: Drawing, x: str) -> Chart:
        return design_map(draw)


PLOTS.add(DesignMap())
