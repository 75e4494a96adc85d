"""Peak-age violation under the four policies."""

import math
from typing import Any

from urllc_dash.figures.chart import Chart, Series
from urllc_dash.figures.drawing import Drawing, nature, scheme_name
from urllc_dash.figures.highlights import coincide, explain_if_empty, mark_optimum, shade_left_out
from urllc_dash.figures.plots.assurance import mark_unassured
from urllc_dash.figures.plots.base import PLOTS, Plot
from urllc_dash.figures.sampling import field_range
from urllc_dash.protocol.clock import Clock
from urllc_dash.queueing import POLICIES, TRAFFIC
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS

_OUTPUT = "age_violation"
# With fewer random updates in an age limit it is nearly always reached; with more, e^(−count) is
# far below the plot, and only the service counts.
_UPDATES_IN_LIMIT = (0.5, 60)
_REMEDIES = {
    "arrival_rate": ("a higher age limit", "a higher SNR"),
    "age_limit": ("a higher arrival rate", "a higher SNR"),
    "n": ("a higher arrival rate", "a higher age limit"),
}


def age_chart(draw: Drawing, x: str = "arrival_rate") -> Chart:
    scenario = draw.scenario
    span = field_range(scenario, x, scenario.age_limit)
    if x == "arrival_rate":
        span = _rate_span(scenario)
    subtitle = f"Four policies under {scheme_name(scenario)} ({nature(scenario).detail})."
    y = draw.probability_axis(_OUTPUT, "Peak-age violation", deepest=1e-12)
    chart = Chart("Peak-age violation", subtitle, draw.axis(x, span), y, rules=[draw.target()])
    asked = TRAFFIC[scenario.traffic].period(scenario.arrival_rate, scenario.burst)
    if asked is not None and (used := Clock.for_age(scenario).on_grid(asked)) != asked:
        before, after = (draw.units.pretty(time, "time", "uses", 4) for time in (asked, used))
        chart.caveat = f"The period of {before} is rounded up to whole frames: {after}."
    curves = {
        policy: policy_curve(
            draw,
            chart,
            scenario.replace(policy=policy),
            look="strong" if policy == scenario.policy else "line",
        )
        for policy in POLICIES
    }
    chart.series += curves.values()
    draw.ghosts(chart, _OUTPUT)
    main = curves[scenario.policy]
    if coincide(chart, [main, *(one for one in curves.values() if one is not main)]):
        chart.remark = "all policies nearly coincide"
    mark_unassured(draw, chart, main, "age_threshold")
    shade_left_out(chart, main)
    mark_optimum(draw, chart, main)
    chart.series.append(here := draw.point(scenario, chart.x, _OUTPUT, concept=scenario.policy))
    explain_if_empty(draw, chart, main, here, _REMEDIES[x])
    return chart


def _rate_span(scenario: Scenario) -> tuple[float, float]:
    """Whole decades around the rates at which the curves fall. These queues never overflow."""
    fewest, most = (count * scenario.burst / scenario.age_limit for count in _UPDATES_IN_LIMIT)
    least, greatest = NUMBERS["arrival_rate"].limits
    low = 10.0 ** math.floor(math.log10(min(fewest, scenario.arrival_rate, greatest / 100)))
    high = 10.0 ** math.ceil(math.log10(max(most, scenario.arrival_rate)))
    return max(low, least), min(high, greatest)


def policy_curve(draw: Drawing, chart: Chart, scenario: Scenario, **style: Any) -> Series:
    name = POLICIES[scenario.policy].label
    style = {"name": name, "concept": scenario.policy, "detail": ""} | style
    return draw.curve(scenario, chart.x, _OUTPUT, **style)


class Age(Plot):
    name = "age"
    label = "Peak-age violation"
    x_fields = tuple(_REMEDIES)
    outputs = (_OUTPUT,)
    method = "age"

    def chart(self, draw: Drawing, x: str) -> Chart:
        return age_chart(draw, x)


PLOTS.add(Age())
