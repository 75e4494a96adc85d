"""What every chart of a scenario has in common: axes, curves and pinned ghosts."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from urllc_dash.analysis.evaluate import resolution
from urllc_dash.figures.chart import Axis, Chart, Kind, Look, Rule, Series
from urllc_dash.figures.sampling import field_range, samples
from urllc_dash.figures.source import Source, Varied
from urllc_dash.parameters import CHOICES, NUMBERS, ParameterError
from urllc_dash.scenario import Scenario
from urllc_dash.units import Units
from urllc_dash.work import TooMuchWork

_BOUNDS: dict[str, tuple[Kind, str]] = {
    "rcus": ("bound", "RCUs bound"),
    "normal": ("approximation", "normal approximation"),
    "metaconverse": ("bound", "converse bound"),
}
_RATES = ("max_throughput", "network_calculus_throughput")


def nature(link: Scenario) -> tuple[Kind, str]:
    """What kind of result the link's curves are. The queue is exact; the channel decides."""
    if link.scheme == "vlsf":
        return "bound", "bound"
    return ("exact", "exact") if link.frame_error is not None else _BOUNDS[link.bound]


def scheme_name(link: Scenario) -> str:
    return CHOICES["scheme"].options[link.scheme]


def as_vlsf(link: Scenario) -> Scenario:
    """The same link under VLSF; raises `ParameterError` where that is not covered."""
    return link.replace(scheme="vlsf", bound="rcus")


@dataclass(frozen=True)
class Drawing:
    """The scenario to draw. `pins` are other scenarios, by name, to show as ghosts."""

    link: Scenario
    source: Source = field(default_factory=Source)
    units: Units = field(default_factory=Units)
    pins: tuple[tuple[str, Scenario], ...] = ()

    def axis(self, name: str, span: tuple[float, float] | None = None) -> Axis:
        """The axis of a scenario field."""
        parameter = NUMBERS[name]
        low, high = span or field_range(self.link, name)
        factor, unit = self.units.of(parameter)
        title = f"{parameter.label} {parameter.symbol}".strip()
        return Axis(name, title, unit, 0 if parameter.whole else low, high, parameter.log, factor)

    def probability_axis(self, name: str, title: str, deepest: float = 1e-9) -> Axis:
        floor = resolution(self.link)
        # Curves stop where they are no longer resolved; they should leave the plot before that.
        deepest = deepest if deepest > floor else 1e-9
        low = min(deepest, 10.0 ** (3 * math.floor(math.log10(self.link.target) / 3) - 3))
        return Axis(name, title, "", max(low, floor), 2, log=True)

    def target(self) -> Rule:
        return Rule(self.link.target, "target")

    def curve(self, link: Scenario, axis: Axis, output: str, **style: Any) -> Series:
        """`output` of `link` along `axis`."""
        limit = link.age_limit if output.startswith("age") else link.deadline
        values = samples(link, axis.name, axis.low, axis.high, limit)
        return self.through(link, {axis.name: values}, output, **style)

    def through(self, link: Scenario, varied: Varied, output: str, **style: Any) -> Series:
        """`output` of `link` at given points; the first of `varied` is the x value."""
        name, *others = varied
        recipe = f"sweep(link, {name!r}, x).{output}"
        if others:
            (other,) = others
            changed = f"link.replace({name}=a, {other}=b)"
            points = f"zip(x, {list(varied[other])})"
            recipe = f"[sweep({changed}, 'n', [link.n]).{output}[0] for a, b in {points}]"
        y = self.source.curve(link, varied, output)
        return _series(link, varied, y, output, recipe, style)

    def point(self, link: Scenario, axis: Axis, output: str, **style: Any) -> Series:
        """The marker of `link` itself, or of the threshold that it picks."""
        x = getattr(link, axis.name)
        varied = {axis.name: (self.source.value(link, axis.name) if x is None else x,)}
        recipe = f"sweep(link, {axis.name!r}, x).{output}"
        style = {"name": "Current point", "look": "current"} | style
        return _series(link, varied, self.source.curve(link, {}, output), output, recipe, style)

    def ghosts(self, chart: Chart, output: str, fixed: Mapping[str, Any] | None = None) -> None:
        """Add each pin's own curve."""
        for number, (name, pin) in enumerate(self.pins, start=1):
            with self.optional(chart, f"Pin {number}"):
                link = pin.replace(**(fixed or {}))
                as_other = "" if link.scheme == pin.scheme else f", as {scheme_name(link)}"
                style = ghost_style(number, name + as_other)
                chart.series.append(self.curve(link, chart.x, output, **style))

    @contextmanager
    def optional(self, chart: Chart, name: str) -> Iterator[None]:
        """Leave out a side curve that is not covered or too dear, and say so."""
        try:
            yield
        except ParameterError as error:
            chart.caveat += f" {name} is not drawn: {error}."
        except TooMuchWork:
            chart.caveat += f" {name} is not drawn: too much work for one request."


def ghost_style(number: int, name: str) -> dict[str, Any]:
    return {"name": f"Pin {number}: {name}", "concept": f"pin-{number}"}


def _series(
    link: Scenario, varied: Varied, y: Any, output: str, recipe: str, style: dict[str, Any]
) -> Series:
    kind, detail = nature(link)
    look: Look = "line"
    fields: dict[str, Any] = {"name": scheme_name(link), "concept": link.scheme, "look": look}
    fields |= {"kind": kind, "detail": "" if "kind" in style else detail} | style
    x = np.array(next(iter(varied.values())), dtype=float)
    floor = 0 if output in _RATES else resolution(link)
    return Series(x=x, y=y, link=link, recipe=recipe, varied=varied, floor=floor, **fields)
