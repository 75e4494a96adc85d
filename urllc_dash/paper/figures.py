"""The paper's five result figures, numbered as in arXiv 1806.09396.

Its text gives only some of their settings. Others were *inferred* by fitting the numbers that it
prints, and the rest are *chosen*.
"""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from urllc_dash.figures.chart import Axis, Chart
from urllc_dash.figures.drawing import Drawing
from urllc_dash.figures.plots.age import policy_curve
from urllc_dash.figures.plots.threshold import threshold_chart
from urllc_dash.figures.plots.throughput import calculus_curve, peak, throughput_axis
from urllc_dash.figures.plots.violation import saddlepoint_curve, violation_chart
from urllc_dash.figures.theme import pen_of
from urllc_dash.queueing import POLICIES
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.support.notation import pretty_number

Origin = Literal["stated", "inferred", "chosen"]
_SNRS = (-2, 0, 2)


class Setting(NamedTuple):
    field: str
    values: tuple[float, ...]
    origin: Origin

    @property
    def text(self) -> str:
        values = ", ".join(pretty_number(value, 4) for value in self.values)
        return f"{NUMBERS[self.field].label}: {values} {NUMBERS[self.field].unit}".strip()


@dataclass(frozen=True)
class PaperFigure:
    """`scenario` takes the first value of each setting; `method` names its page."""

    number: int
    subject: str
    settings: tuple[Setting, ...]
    build: Callable[[Drawing], Chart]
    method: str
    scheme: str = "arq"

    @property
    def title(self) -> str:
        return f"Fig. {self.number}: {self.subject}"

    @property
    def scenario(self) -> Scenario:
        fields = {setting.field: setting.values[0] for setting in reversed(self.settings)}
        return Scenario(scheme=self.scheme).replace(**fields)

    def chart(self, draw: Drawing) -> Chart:
        chart = self.build(dataclasses.replace(draw, scenario=self.scenario))
        chart.series = [series for series in chart.series if series.look != "current"]
        chart.title = self.title
        return chart


def _levels(draw: Drawing) -> list[tuple[Scenario, str, str]]:
    return [
        (draw.scenario.replace(snr_db=snr), f"{pretty_number(snr)} dB", f"curve-{place}")
        for place, snr in enumerate(_SNRS, start=1)
    ]


def _against_deadline(draw: Drawing) -> Chart:
    y = draw.probability_axis("delay_violation", "Delay violation")
    chart = Chart("", "ARQ, with the saddlepoint.", draw.axis("deadline", (1, 1500)), y)
    for scenario, name, concept in _levels(draw):
        exact = draw.curve(scenario, chart.x, y.name, name=name, concept=concept, dash="solid")
        style = {
            "name": f"{name}, saddlepoint",
            "concept": concept,
            "dash": "dot",
            "look": "strong",
        }
        chart.series += [exact, saddlepoint_curve(draw, exact, **style)]
    draw.ghosts(chart, y.name)
    return chart


def _throughput(draw: Drawing) -> Chart:
    chart = Chart("", "ARQ, with network calculus.", draw.axis("n"), throughput_axis(draw, []))
    for scenario, name, concept in _levels(draw):
        exact = draw.curve(
            scenario, chart.x, chart.y.name, name=name, concept=concept, look="strong"
        )
        style = {"name": f"{name}, network calculus", "concept": concept, "dash": "dash"}
        chart.series += [exact, calculus_curve(draw, exact, **style), peak(exact)]
    draw.ghosts(chart, chart.y.name)
    chart.y = dataclasses.replace(chart.y, high=0.3)
    return chart


def _peak_age(draw: Drawing) -> Chart:
    y = Axis("age_violation", "Peak-age violation", "", 1e-9, 2, log=True)
    subtitle = "ARQ; thick lines for k = 25, thin ones for k = 30."
    chart = Chart("", subtitle, draw.axis("arrival_rate", (1e-3, 1)), y)
    for k, look in ((25, "strong"), (30, "line")):
        for policy in POLICIES:
            scenario, name = (
                draw.scenario.replace(k=k, policy=policy),
                f"{POLICIES[policy].label}, k = {k}",
            )
            curve = policy_curve(draw, chart, scenario, name=name, look=look)
            chart.series.append(dataclasses.replace(curve, dash=pen_of(policy).dash))
    draw.ghosts(chart, y.name)
    return chart


def _settings(origin: Origin, **fields: float | tuple[float, ...]) -> tuple[Setting, ...]:
    return tuple(
        Setting(name, value if isinstance(value, tuple) else (value,), origin)
        for name, value in fields.items()
    )


FIGURES = {
    "deadline": PaperFigure(
        4,
        "Violation against deadline",
        _settings("stated", k=30, n=100, arrival_rate=1e-3)
        + _settings("chosen", snr_db=(0, -2, 2)),
        _against_deadline,
        "delay",
    ),
    "throughput": PaperFigure(
        5,
        "Throughput against frame size",
        _settings("stated", k=30, deadline=500, target=1e-3, snr_db=0)
        + _settings("chosen", snr_db=(-2, 2)),
        _throughput,
        "throughput",
    ),
    "threshold": PaperFigure(
        6,
        "Threshold trade-off",
        _settings("stated", k=30)
        + _settings("chosen", snr_db=1, n=20, arrival_rate=1e-3, deadline=300),
        threshold_chart,
        "threshold",
        scheme="vlsf",
    ),
    "schemes": PaperFigure(
        7,
        "ARQ against VLSF",
        _settings("stated", k=30)
        + _settings("inferred", snr_db=1, arrival_rate=1e-3, deadline=300),
        violation_chart,
        "delay",
    ),
    "age": PaperFigure(
        8,
        "Peak age against arrival rate",
        _settings("stated", k=(25, 30)) + _settings("inferred", snr_db=1, n=50, age_limit=1000),
        _peak_age,
        "age",
    ),
}
