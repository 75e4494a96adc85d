"""The error probability of one frame, and how far short frames stay from capacity."""

from urllc_dash.channel import channel_of
from urllc_dash.figures.chart import Chart, Shade
from urllc_dash.figures.drawing import Drawing, covered
from urllc_dash.figures.plots.base import PLOTS, Plot
from urllc_dash.scenario import Scenario
from urllc_dash.scheme.arq import ARQ

_OUTPUT = "frame_error"


def _on_its_bound(scenario: Scenario) -> Scenario:
    return ARQ.adopt(scenario).replace(frame_error=None)


def frame_error_chart(draw: Drawing) -> Chart:
    scenario = _on_its_bound(draw.scenario).replace(bound="rcus")
    y = draw.probability_axis(_OUTPUT, "Frame error")
    subtitle = "One attempt, with no queue and no retransmission."
    chart = Chart("Frame error", subtitle, draw.axis("n"), y, rules=[draw.target()])
    main = draw.curve(scenario, chart.x, _OUTPUT, name="Some code", look="strong")
    chart.series.append(main)
    if converse := covered(scenario, bound="metaconverse"):
        lower = draw.curve(converse, chart.x, _OUTPUT, name="No code below", look="faint")
        chart.series.append(lower)
        chart.bands.append((lower, main))
    if normal := covered(scenario, bound="normal"):
        chart.series.append(
            draw.curve(normal, chart.x, _OUTPUT, name="Estimate", concept="saddlepoint")
        )
    if draw.scenario.bound not in {series.scenario.bound for series in chart.series}:
        chosen = _on_its_bound(draw.scenario)
        chart.series.append(draw.curve(chosen, chart.x, _OUTPUT, name="Chosen", dash="dash"))
    shortest = scenario.k / channel_of(scenario).capacity() + scenario.overhead
    chart.shades.append(Shade(0, min(shortest, chart.x.high), "rate above capacity"))
    draw.ghosts(chart, _OUTPUT, _on_its_bound)
    chart.series.append(here := draw.point(scenario, chart.x, _OUTPUT))
    if min(main.y.min(), here.y[0]) > 0.999:
        chart.note = "Every frame fails here. Raise the SNR or send fewer bits."
    return chart


class FrameError(Plot):
    name = "frame-error"
    label = "Frame error"
    x_fields = ("n",)
    outputs = (_OUTPUT, "mean_delay")
    method = "frame-error"

    def chart(self, draw: Drawing, x: str) -> Chart:
        return frame_error_chart(draw)


PLOTS.add(FrameError())
