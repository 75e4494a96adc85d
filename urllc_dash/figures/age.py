"""Peak-age violation under the four policies."""

from typing import Any

from urllc_dash.figures.chart import Chart, Series
from urllc_dash.figures.drawing import Drawing, nature, scheme_name
from urllc_dash.parameters import CHOICES, POLICY_MEANING
from urllc_dash.scenario import Scenario

_OUTPUT = "age_violation"
_ADVICE = {
    "arrival_rate": "Raise the age limit or the SNR.",
    "age_limit": "Send more often, or raise the SNR.",
    "n": "Packets come too seldom: raise the arrival rate or the age limit.",
}
X_FIELDS = tuple(_ADVICE)


def age_chart(draw: Drawing, x: str = "arrival_rate") -> Chart:
    link = draw.link
    # These queues never overflow, so the axis can run to one packet in every channel use.
    span = (1e-7 if link.arrival_rate < 1e-5 else 1e-5, 1.0) if x == "arrival_rate" else None
    subtitle = f"Four policies under {scheme_name(link)} ({nature(link)[1]})."
    y = draw.probability_axis(_OUTPUT, "Peak-age violation", deepest=1e-12)
    chart = Chart("Peak-age violation", subtitle, draw.axis(x, span), y, rules=[draw.target()])
    curves = {
        policy: policy_curve(
            draw,
            chart,
            link.replace(policy=policy),
            look="strong" if policy == link.policy else "line",
        )
        for policy in POLICY_MEANING
    }
    chart.series += curves.values()
    draw.ghosts(chart, _OUTPUT)
    draw.mark_optimum(chart, curves[link.policy])
    chart.series.append(draw.point(link, chart.x, _OUTPUT, concept=link.policy))
    draw.explain_if_empty(chart, curves[link.policy], _ADVICE[x])
    return chart


def policy_curve(draw: Drawing, chart: Chart, link: Scenario, **style: Any) -> Series:
    name = CHOICES["policy"].options[link.policy]
    style = {"name": name, "concept": link.policy, "detail": ""} | style
    return draw.curve(link.replace(timing="sync"), chart.x, _OUTPUT, **style)
