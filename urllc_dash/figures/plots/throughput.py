"""Maximum throughput under the delay target, against frame size."""

from collections.abc import Iterator
from typing import Any

from urllc_dash.analysis.estimates import NEEDS_FOR_CALCULUS, has_network_calculus
from urllc_dash.figures.chart import Axis, Chart, Rule, Series
from urllc_dash.figures.curve_cache import Wanted
from urllc_dash.figures.drawing import Drawing, along, scheme_name
from urllc_dash.figures.highlights import best_word, marker, shade_left_out
from urllc_dash.figures.plots.assurance import mark_unassured
from urllc_dash.figures.plots.base import PLOTS, Plot
from urllc_dash.figures.sampling import first_at_least

_TOPS = (0.025, 0.25, 1, 2, 10, 100, 2048, 12_000)
_STRICT_TARGET = 1e-5
_OUTPUT, _ESTIMATE = "max_throughput", "network_calculus_throughput"


def throughput_chart(draw: Drawing) -> Chart:
    scenario, axis = draw.scenario, draw.axis("n")
    main = draw.curve(
        scenario, axis, _OUTPUT, name=f"{scheme_name(scenario)}, exact queue", look="strong"
    )
    subtitle = "The most traffic that still meets the target."
    chart = Chart("Throughput", subtitle, axis, throughput_axis(draw, []), [main])
    if has_network_calculus(scenario):
        chart.series.append(calculus_curve(draw, main))
    else:
        chart.subtitle = NEEDS_FOR_CALCULUS
    mark_unassured(draw, chart, main, chosen="")
    draw.ghosts(chart, _OUTPUT)
    chart.rules.append(Rule(scenario.k * scenario.arrival_rate, "offered"))
    chart.shade(main.x, main.y == 0, "target out of reach")
    shade_left_out(chart, main)
    if main.y.any():
        chart.series.append(peak(main))
    else:
        chart.note = (
            "No frame size here meets the target, even with an empty queue. "
            "Raise the SNR or the deadline, or send fewer bits."
        )
    chart.series.append(draw.point(scenario, axis, _OUTPUT))
    chart.y = throughput_axis(draw, chart.series)
    return chart


def calculus_curve(draw: Drawing, exact: Series, **style: Any) -> Series:
    style = {"name": "Network calculus", "concept": "calculus", "kind": "approximation"} | style
    return draw.through(exact.scenario, exact.varied, _ESTIMATE, **style)


def peak(curve: Series) -> Series:
    index = int(curve.y.argmax())
    return marker(curve, index, f"{best_word(curve, index, hopeless=0)} n = {curve.x[index]:.0f}")


def throughput_axis(draw: Drawing, series: list[Series]) -> Axis:
    """The top moves in large steps, so that it seldom moves during a drag."""
    highest = max((float(one.y.max(initial=0)) for one in series), default=0)
    top = first_at_least(_TOPS if draw.scenario.target <= _STRICT_TARGET else _TOPS[1:], highest)
    factor, unit = draw.units.scale("throughput", "bits per use")
    if draw.units.use_rate:
        factor, unit = (factor / 1e6, "Mbit/s") if top * factor >= 1e6 else (factor / 1e3, "kbit/s")
    return Axis(_OUTPUT, "Throughput", unit, -0.03 * top, 1.04 * top, factor=factor)


class Throughput(Plot):
    name = "throughput"
    label = "Throughput"
    x_fields = ("n",)
    outputs = (_OUTPUT,)
    method = "throughput"

    def chart(self, draw: Drawing, x: str) -> Chart:
        return throughput_chart(draw)

    def dear_curves(self, draw: Drawing, x: str) -> Iterator[Wanted]:
        yield (exact := along(draw.scenario, draw.axis(x), _OUTPUT))
        if has_network_calculus(draw.scenario):
            yield exact._replace(output=_ESTIMATE)


PLOTS.add(Throughput())
