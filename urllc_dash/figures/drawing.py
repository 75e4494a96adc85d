"""What every chart of a scenario has in common: axes, curves and pinned ghosts."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from urllc_dash.analysis.batch import Metric
from urllc_dash.analysis.evaluate import resolution
from urllc_dash.channel.bounds.kinds import Nature
from urllc_dash.figures.chart import Axis, Chart, Look, Rule, Series
from urllc_dash.figures.curve_cache import CurveCache, Varied
from urllc_dash.figures.sampling import field_range, samples
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS, in_labels
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scenario.units import Units
from urllc_dash.scheme import scheme_of
from urllc_dash.support.work_meter import TooMuchWork

MOST_PINS = 4
_RATES = ("max_throughput", "network_calculus_throughput")


def nature(scenario: Scenario) -> Nature:
    """What kind of result its curves are. The queue is exact; the scheme and the bound decide."""
    return scheme_of(scenario).nature(scenario)


def scheme_name(scenario: Scenario) -> str:
    return scheme_of(scenario).label


def covered(scenario: Scenario, **changes: Any) -> Scenario | None:
    """`scenario` with `changes`, if the model covers that."""
    try:
        return scenario.replace(**changes)
    except ParameterError:
        return None


@dataclass(frozen=True)
class Drawing:
    """The scenario to draw. `pins` are other scenarios, by name, to show as ghosts, and
    `extras` the optional layers that are switched on."""

    scenario: Scenario
    cache: CurveCache = field(default_factory=CurveCache)
    units: Units = field(default_factory=Units)
    pins: tuple[tuple[str, Scenario], ...] = ()
    extras: frozenset[str] = frozenset()

    def axis(self, name: str, span: tuple[float, float] | None = None) -> Axis:
        """The axis of a scenario field."""
        parameter = NUMBERS[name]
        low, high = span or field_range(self.scenario, name)
        factor, unit = self.units.of(parameter)
        title = f"{parameter.label} {parameter.symbol}".strip()
        return Axis(name, title, unit, 0 if parameter.whole else low, high, parameter.log, factor)

    def probability_axis(self, name: str, title: str, deepest: float = 1e-9) -> Axis:
        floor = resolution(self.scenario)
        # Curves stop where they are no longer resolved; they should leave the plot before that.
        deepest = deepest if deepest > floor else 1e-9
        low = min(deepest, 10.0 ** (3 * math.floor(math.log10(self.scenario.target) / 3) - 3))
        return Axis(name, title, "", max(low, floor), 2, log=True)

    def target(self) -> Rule:
        return Rule(self.scenario.target, "target")

    def curve(self, scenario: Scenario, axis: Axis, output: str, **style: Any) -> Series:
        """`output` of `scenario` along `axis`."""
        metric: Metric = "age" if output.startswith("age") else "delay"
        values = samples(scenario, axis.name, axis.low, axis.high, metric)
        return self.through(scenario, {axis.name: values}, output, **style)

    def through(self, scenario: Scenario, varied: Varied, output: str, **style: Any) -> Series:
        """`output` of `scenario` at given points; the first of `varied` is the x value."""
        name, *others = varied
        recipe = f"sweep(link, {name!r}, x).{output}"
        if others:
            (other,) = others
            changed = f"link.replace({name}=a, {other}=b)"
            points = f"zip(x, {list(varied[other])})"
            recipe = f"[sweep({changed}, 'n', [link.n]).{output}[0] for a, b in {points}]"
        y = self.cache.curve(scenario, varied, output)
        return _series(scenario, varied, y, output, recipe, style)

    def point(self, scenario: Scenario, axis: Axis, output: str, **style: Any) -> Series:
        """The marker of `scenario` itself, or of the threshold that it picks."""
        x = getattr(scenario, axis.name)
        varied = {axis.name: (self.cache.value(scenario, axis.name) if x is None else x,)}
        recipe = f"sweep(link, {axis.name!r}, x).{output}"
        style = {"name": "Current point", "look": "current"} | style
        return _series(
            scenario, varied, self.cache.curve(scenario, {}, output), output, recipe, style
        )

    def ghosts(
        self, chart: Chart, output: str, adapt: Callable[[Scenario], Scenario] | None = None
    ) -> None:
        """Add each pin's own curve."""
        for number, (name, pin) in enumerate(self.pins, start=1):
            with self.optional(chart, f"Pin {number}"):
                scenario = adapt(pin) if adapt else pin
                as_other = "" if scenario.scheme == pin.scheme else f", as {scheme_name(scenario)}"
                style = ghost_style(number, name + as_other)
                chart.series.append(self.curve(scenario, chart.x, output, **style))

    @contextmanager
    def optional(self, chart: Chart, name: str) -> Iterator[None]:
        """Leave out a side curve that is not covered or too dear, and say so."""
        try:
            yield
        except ParameterError as error:
            chart.caveat += f" {name} is not drawn: {in_labels(error)}."
        except TooMuchWork:
            chart.caveat += f" {name} is not drawn: too much work for one request."


def ghost_style(number: int, name: str) -> dict[str, Any]:
    return {"name": f"Pin {number}: {name}", "concept": f"pin-{number}"}


def _series(
    scenario: Scenario, varied: Varied, y: Any, output: str, recipe: str, style: dict[str, Any]
) -> Series:
    kind, detail, _ = nature(scenario)
    look: Look = "line"
    fields: dict[str, Any] = {
        "name": scheme_name(scenario),
        "concept": scenario.scheme,
        "look": look,
    }
    fields |= {"kind": kind, "detail": "" if "kind" in style else detail} | style
    x = np.array(next(iter(varied.values())), dtype=float)
    floor = 0 if output in _RATES else resolution(scenario)
    return Series(x=x, y=y, scenario=scenario, recipe=recipe, varied=varied, floor=floor, **fields)
