"""Violation over frame size and SNR, with the contour on which the target is just met."""

import numpy as np

from urllc_dash.figures.chart import Chart, Look, Series
from urllc_dash.figures.drawing import Drawing, ghost_style, nature, scheme_name
from urllc_dash.figures.pins import automatic_name
from urllc_dash.figures.plots.base import PLOTS, Plot
from urllc_dash.figures.sampling import samples
from urllc_dash.scenario import Scenario
from urllc_dash.scheme.base import is_costly

_CONTOUR_RECIPE = (
    "[np.interp(-np.log(link.target), np.maximum.accumulate(-np.log(np.maximum(column, 1e-300))), "
    "snrs, np.nan, np.nan) for column in rows.T]"
)


def design_map(draw: Drawing, metric: str = "delay", answer: Scenario | None = None) -> Chart:
    """The map of the "delay" or "age" violation; `answer` is marked as the design."""
    scenario, output = draw.scenario, f"{metric}_violation"
    words = "Delay" if metric == "delay" else "Peak-age"
    subtitle = f"{scheme_name(scenario)} ({nature(scenario).detail}). Click a point to apply it."
    snrs = [scenario.snr_db, *([answer.snr_db] if answer else [])]
    y = draw.axis("snr_db", (-5 if min(snrs) >= -5 else -10, 10 if max(snrs) <= 10 else 20))
    z = draw.probability_axis(output, f"{words} violation")
    chart = Chart(f"{words} violation map", subtitle, draw.axis("n"), y, z=z)
    levels = samples(scenario, "snr_db", y.low, y.high, metric=None)
    if is_costly(scenario):
        levels = levels[::2]
    rows = [
        draw.curve(
            scenario.replace(snr_db=snr),
            chart.x,
            output,
            name=f"{snr:g} dB",
            look="heat",
            level=snr,
        )
        for snr in levels
    ]
    contour = _contour(scenario, rows, output)
    chart.series += [*rows, contour]
    if np.isnan(contour.y).all():
        everywhere = min(row.y.min() for row in rows) <= scenario.target
        chart.note = (
            "The target's contour lies below this map: the target is met at the lowest SNR."
            if everywhere
            else "No point on this map meets the target. Relax the time limit or change the load."
        )
    for number, pin in enumerate(draw.pins, start=1):
        name = pin.name or automatic_name(pin.scenario)
        chart.series.append(_place(pin.scenario, look="points", **ghost_style(number, name)))
    if answer:
        chart.series.append(_place(answer, "design", "marker", "best"))
    chart.series.append(_place(scenario, "Current point", "marker", "current"))
    return chart


def _contour(scenario: Scenario, rows: list[Series], output: str) -> Series:
    """For each frame size, the lowest SNR that meets the target, interpolated between rows."""
    snrs = [row.scenario.snr_db for row in rows]
    nines = np.maximum.accumulate(-np.log(np.maximum([row.y for row in rows], 1e-300)))
    lowest = [
        np.interp(-np.log(scenario.target), column, snrs, np.nan, np.nan) for column in nines.T
    ]
    setup = (
        f"snrs = {snrs}\n"
        f"rows = np.array([sweep(link.replace(snr_db=snr), 'n', x).{output} for snr in snrs])"
    )
    return Series(
        name="Target just met",
        kind="approximation",
        concept="contour",
        x=rows[0].x,
        y=np.array(lowest),
        scenario=scenario,
        recipe=_CONTOUR_RECIPE,
        varied=rows[0].varied,
        look="strong",
        floor=-np.inf,
        setup=setup,
    )


def _place(scenario: Scenario, name: str, concept: str, look: Look, pin: int = 0) -> Series:
    x, y = np.array([float(scenario.n)]), np.array([scenario.snr_db])
    return Series(
        name, "exact", concept, x, y, scenario, "[link.snr_db]", look=look, floor=-np.inf, pin=pin
    )


class DesignMap(Plot):
    name = "map"
    label = "Violation map"
    x_fields = ("n",)
    outputs = ("delay_violation",)
    method = "design"

    def chart(self, draw: Drawing, x: str) -> Chart:
        return design_map(draw)


PLOTS.add(DesignMap())
