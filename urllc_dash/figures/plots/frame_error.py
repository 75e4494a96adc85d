"""The error probability of one frame, and how far short frames stay from capacity."""

from urllc_dash.channel import channel_of
from urllc_dash.figures.chart import Chart, Shade
from urllc_dash.figures.drawing import Drawing

_OUTPUT = "frame_error"
_AS_BOUND = {"scheme": "arq", "frame_error": None}


def frame_error_chart(draw: Drawing) -> Chart:
    scenario = draw.scenario.replace(**_AS_BOUND, bound="rcus")
    y = draw.probability_axis(_OUTPUT, "Frame error")
    subtitle = "One attempt, with no queue and no retransmission."
    chart = Chart("Frame error", subtitle, draw.axis("n"), y, rules=[draw.target()])
    main = draw.curve(scenario, chart.x, _OUTPUT, name="Some code", look="strong")
    chart.series.append(main)
    if scenario.channel == "biawgn":
        converse = scenario.replace(bound="metaconverse")
        lower = draw.curve(converse, chart.x, _OUTPUT, name="No code below", look="faint")
        normal = draw.curve(
            scenario.replace(bound="normal"),
            chart.x,
            _OUTPUT,
            name="Estimate",
            concept="saddlepoint",
        )
        chart.series += [lower, normal]
        chart.bands.append((lower, main))
    shortest = scenario.k / channel_of(scenario).capacity()
    chart.shades.append(Shade(0, min(shortest, chart.x.high), "rate above capacity"))
    draw.ghosts(chart, _OUTPUT, _AS_BOUND)
    chart.series.append(here := draw.point(scenario, chart.x, _OUTPUT))
    if min(main.y.min(), here.y[0]) > 0.999:
        chart.note = "Every frame fails here. Raise the SNR or send fewer bits."
    return chart
