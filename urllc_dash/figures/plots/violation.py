"""Delay violation against frame size, deadline, SNR or arrival rate."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from urllc_dash.analysis.estimates import NEEDS_FOR_CALCULUS, has_network_calculus, has_saddlepoint
from urllc_dash.figures.chart import Axis, Chart, Series
from urllc_dash.figures.curve_cache import Wanted
from urllc_dash.figures.drawing import Drawing, along
from urllc_dash.figures.highlights import (
    explain_if_empty,
    mark_optimum,
    shade_left_out,
    shade_unstable,
)
from urllc_dash.figures.plots.assurance import mark_unassured
from urllc_dash.figures.plots.base import PLOTS, Plot
from urllc_dash.protocol.clock import Clock
from urllc_dash.protocol.feedback import can_erase
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scheme import SCHEMES, Scheme, scheme_of
from urllc_dash.scheme.arq import ARQ

_OUTPUT = "delay_violation"
_FAR_OFF = 10
_SUBTITLES = {
    "n": "Short frames fail; long ones leave fewer tries.",
    "deadline": "Exact queue beside two large-deviation estimates.",
    "snr_db": "A better channel cannot remove the wait in the queue.",
    "arrival_rate": "More traffic, longer queue.",
}
_REMEDIES = {
    "n": ("a higher SNR", "a longer deadline", "a lower arrival rate"),
    "deadline": ("a higher SNR", "another frame size", "a lower arrival rate"),
    "snr_db": ("a shorter frame", "a longer deadline"),
    "arrival_rate": ("a higher SNR", "a longer deadline", "another frame size"),
}


def violation_chart(draw: Drawing, x: str = "n", band: bool = False) -> Chart:
    """With `band`, the space between what some ARQ code achieves and what none can is shaded.

    The scheme's rival is drawn beside it or, with "schemes" among the extras, every other scheme.
    """
    scenario = draw.scenario
    y = draw.probability_axis(_OUTPUT, "Delay violation")
    chart = Chart("Delay violation", _SUBTITLES[x], draw.axis(x), y, rules=[draw.target()])
    scheme = scheme_of(scenario)
    if scheme.known_error(scenario) is not None and x in ("n", "snr_db"):
        chart.caveat = f"{scheme.label} keeps your known frame error along this axis."
    main = draw.curve(scenario, chart.x, _OUTPUT, look="strong")
    chart.series.append(main)
    if x == "deadline":
        add_estimates(draw, chart, main)
    mark_unassured(draw, chart, main)
    for rival in _rivals(draw, x):
        _add_rival(draw, chart, rival)
    if band:
        with draw.optional(chart, "The band"):
            _add_band(draw, chart)
    shade_unstable(draw, chart, main)
    draw.ghosts(chart, _OUTPUT)
    shade_left_out(chart, main)
    mark_optimum(draw, chart, main)
    chart.series.append(here := draw.point(scenario, chart.x, _OUTPUT))
    explain_if_empty(draw, chart, main, here, _REMEDIES[x])
    return chart


def saddlepoint_curve(draw: Drawing, exact: Series, **style: Any) -> Series:
    is_whole = not (scheme_of(exact.scenario).can_be_wrong or can_erase(exact.scenario))
    name = "Saddlepoint" if is_whole else "Saddlepoint, tail only"
    style = {"name": name, "concept": "saddlepoint", "kind": "approximation"} | style
    return draw.through(exact.scenario, exact.varied, "saddlepoint", **style)


def _rivals(draw: Drawing, x: str) -> list[Scheme]:
    scheme = scheme_of(draw.scenario)
    if "schemes" in draw.extras:
        return [other for other in SCHEMES.values() if other is not scheme]
    return [] if x == "deadline" else [SCHEMES[scheme.rival]]


def _rival_curve(draw: Drawing, axis: Axis, scheme: Scheme) -> Wanted:
    curve = along(scheme.adopt(draw.scenario), axis, _OUTPUT)
    if axis.name == "n" and scheme.costly and len(sizes := curve.varied["n"]) > 1:
        return curve._replace(varied={"n": sizes[1:]})  # the shortest frame is the dearest
    return curve


def _add_rival(draw: Drawing, chart: Chart, scheme: Scheme) -> None:
    with draw.optional(chart, scheme.label):
        chart.series.append(curve := draw.through(*_rival_curve(draw, chart.x, scheme)))
        mark_unassured(draw, chart, curve)


def add_estimates(draw: Drawing, chart: Chart, exact: Series) -> None:
    if not has_saddlepoint(exact.scenario):
        chart.subtitle = "The paper's two estimates do not cover this feedback or traffic."
        return
    chart.series.append(saddlepoint := saddlepoint_curve(draw, exact))
    _shade_far_off(draw, chart, saddlepoint)
    if not has_network_calculus(exact.scenario):
        chart.caveat = NEEDS_FOR_CALCULUS
        if Clock.for_delay(exact.scenario).counts_from_arrival:
            chart.caveat += " The saddlepoint smooths over the steps."
        return
    style = {"name": "Network calculus", "concept": "calculus", "kind": "approximation"}
    estimate = draw.through(exact.scenario, exact.varied, "network_calculus", **style)
    chart.series.append(estimate)
    too_low = (estimate.y < exact.y * (1 - 1e-6)) & (exact.y >= chart.y.low)
    chart.shade(exact.x, too_low, "network calculus too low")


def _shade_far_off(draw: Drawing, chart: Chart, saddlepoint: Series) -> None:
    """The formula smooths the law of the delay, so it fails where that has steep steps."""
    tail = draw.cache.curve(saddlepoint.scenario, saddlepoint.varied, "delay_tail")
    assert tail is not None
    # What lies below the plot counts as its lower edge.
    ratio = saddlepoint.y.clip(chart.y.low) / tail.clip(chart.y.low)
    far_off = (ratio > _FAR_OFF) | (ratio < 1 / _FAR_OFF)
    chart.shade(saddlepoint.x, far_off, f"saddlepoint over {_FAR_OFF}× off")


def _add_band(draw: Drawing, chart: Chart) -> None:
    arq = ARQ.adopt(draw.scenario).replace(frame_error=None)
    edges = []
    for bound, name in (("metaconverse", "No ARQ code below"), ("rcus", "Some ARQ code")):
        edge = draw.curve(arq.replace(bound=bound), chart.x, _OUTPUT, name=name, look="faint")
        edges.append(edge)
    drawn = [series.scenario for series in chart.series]
    chart.series += [edge for edge in edges if edge.scenario not in drawn]
    chart.bands.append((edges[0], edges[1]))


class Violation(Plot):
    name = "violation"
    label = "Delay violation"
    x_fields = tuple(_SUBTITLES)
    outputs = (_OUTPUT, "mean_delay")
    method = "delay"

    def chart(self, draw: Drawing, x: str) -> Chart:
        return violation_chart(draw, x, band="band" in draw.extras)

    def dear_curves(self, draw: Drawing, x: str) -> Iterator[Wanted]:
        yield along(draw.scenario, axis := draw.axis(x), _OUTPUT)
        for scheme in _rivals(draw, x):
            with suppress(ParameterError):
                yield _rival_curve(draw, axis, scheme)


PLOTS.add(Violation())
