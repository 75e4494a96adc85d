"""What every chart of a scenario has in common: axes, curves and pinned ghosts."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from urllc_dash.analysis.batch import Metric
from urllc_dash.analysis.evaluate import resolution
from urllc_dash.analysis.results import RESULTS
from urllc_dash.channel.bounds.kinds import Nature
from urllc_dash.codes import CodeCurve, CodeCurveError
from urllc_dash.figures.chart import Axis, Chart, Look, Rule, Series
from urllc_dash.figures.curve_cache import CurveCache, Varied, Wanted, ignored_by
from urllc_dash.figures.pins import Pin, differing, with_differences
from urllc_dash.figures.sampling import field_range, samples
from urllc_dash.queueing import POLICIES
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS, in_labels
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scenario.units import Units
from urllc_dash.scheme import scheme_of
from urllc_dash.support.work_meter import TooMuchWork

_RATES = ("max_throughput", "network_calculus_throughput")
_FOLLOW_ALLOCATION = ("n", "overhead", "feedback_delay", "processing_time")
_MOST_CODE_POINTS = 100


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
    """The scenario to draw. `pins` are other scenarios to show as ghosts, and
    `extras` the optional layers that are switched on. `origin` is as for a pin."""

    scenario: Scenario
    cache: CurveCache = field(default_factory=CurveCache)
    units: Units = field(default_factory=Units)
    pins: tuple[Pin, ...] = ()
    extras: frozenset[str] = frozenset()
    origin: str = ""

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
        return self.through(*along(scenario, axis, output), **style)

    def through(self, scenario: Scenario, varied: Varied, output: str, **style: Any) -> Series:
        """`output` of `scenario` at given points; the first of `varied` is the x value."""
        name, *others = varied
        recipe = f"sweep(link, {name!r}, x).{output}"
        if others:
            changed = ", ".join(f"{other}={list(varied[other])}[i]" for other in others)
            recipe = (
                f"[sweep(link.replace({changed}), {name!r}, [x[i]]).{output}[0] "
                "for i in range(len(x))]"
            )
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

    def of_code(
        self, code: CodeCurve, scenario: Scenario, axis: Axis, output: str, **style: Any
    ) -> Series:
        """`output` with a real code: against SNR, only where the code was observed; against the
        frame size, at its own."""
        style = {"detail": ""} | style
        if axis.name == "n":
            return self.point(code.apply(scenario), axis, output, **style | {"look": "points"})
        if axis.name != "snr_db":
            return self.curve(code.apply(scenario), axis, output, **style)
        first, last = max(code.snr_db[0], axis.low), min(code.snr_db[-1], axis.high)
        # The code's own points, where they are few enough, so that its curve passes through them.
        own = np.linspace(first, last, _MOST_CODE_POINTS).round(2).tolist()
        own = code.snr_db if len(code.snr_db) <= _MOST_CODE_POINTS else own
        grid = samples(scenario, "snr_db", axis.low, axis.high, metric=None)
        snrs = sorted(snr for snr in {*own, *grid, first, last} if first <= snr <= last)
        if not snrs:
            raise CodeCurveError("the code was observed at other SNRs")
        points = [vars(code.apply(scenario.replace(snr_db=snr))) for snr in snrs]
        changing = [name for name, v in points[0].items() if any(p[name] != v for p in points)]
        varied = {name: tuple(p[name] for p in points) for name in ("snr_db", *changing)}
        return self.through(Scenario(**points[0]), varied, output, **style)

    def ghosts(
        self, chart: Chart, output: str, adapt: Callable[[Scenario], Scenario] | None = None
    ) -> None:
        """Add each pin's own curve, and name it and the live one by what differs."""
        if not self.pins:
            return
        links = [
            (self.scenario, self.units),
            *((p.scenario, p.units(self.units)) for p in self.pins),
        ]
        of_codes = ("n", "k", "frame_error") if any(pin.code for pin in self.pins) else ()
        idle = ignored_by(output)
        fields = differing(links, {chart.x.name, *idle, *of_codes})
        by_origin = len({self.origin, *(pin.origin for pin in self.pins)} - {""}) > 1
        if by_origin:  # which says it better than the sizes that follow from it
            fields = [field for field in fields if field not in _FOLLOW_ALLOCATION]
        lines = [one for one in chart.series if one.look in ("strong", "line")]
        for place, one in enumerate(chart.series):
            if one.look == "strong" or (one.look == "line" and len(lines) <= 2):
                name = one.name + f", {self.origin}" * by_origin
                name = with_differences(name, one.scenario, fields, self.units)
                chart.series[place] = replace(one, name=name)
        for number, pin in enumerate(self.pins, start=1):
            with self.optional(chart, f"Pin {number}"):
                scenario = adapt(pin.scenario) if adapt else pin.scenario
                name = pin.code.name if pin.code else scheme_name(scenario)
                if not pin.code and any(one.concept in POLICIES for one in lines):
                    name = POLICIES[scenario.policy].label
                name += f", {pin.origin}" * (by_origin and bool(pin.origin))
                name = with_differences(name, scenario, fields, pin.units(self.units))
                if pin.is_named:
                    same = scenario.scheme == pin.scenario.scheme
                    name = pin.name if same else f"{pin.name}, as {scheme_name(scenario)}"
                style = ghost_style(number, name)
                chart.series.append(self._ghost(chart, pin, scenario, output, style))

    def _ghost(
        self, chart: Chart, pin: Pin, scenario: Scenario, output: str, style: dict[str, Any]
    ) -> Series:
        axis, own = chart.x, pin.units(self.units)
        across, up = (
            own.scale(dimension).factor / self.units.scale(dimension).factor
            for dimension in (NUMBERS[axis.name].dimension, RESULTS[output].dimension)
        )
        if across != 1:
            least, most = NUMBERS[axis.name].limits
            low, high = (min(max(end / across, least), most) for end in (axis.low, axis.high))
            axis = replace(axis, low=low, high=high)
        style |= {"scale": (across, up)}
        if pin.lacks_code and axis.name in ("n", "snr_db"):
            raise CodeCurveError("its code is no longer loaded")
        if (pin.code or pin.lacks_code) and not scheme_of(scenario).takes_code:
            raise CodeCurveError(f"a code curve does not apply to {scheme_name(scenario)}")
        if pin.code:
            return self.of_code(pin.code, scenario, axis, output, **style)
        return self.curve(scenario, axis, output, **style)

    @contextmanager
    def optional(self, chart: Chart, name: str) -> Iterator[None]:
        """Leave out a side curve that is not covered or too dear, and say so."""
        try:
            yield
        except (ParameterError, CodeCurveError) as error:
            chart.caveat += f" {name} is not drawn: {in_labels(error)}."
        except TooMuchWork:
            chart.caveat += f" {name} is not drawn: too much work for one request."


def along(scenario: Scenario, axis: Axis, output: str) -> Wanted:
    """The curve of `output` at the points that resolve it on `axis`."""
    metric: Metric = "age" if output.startswith("age") else "delay"
    values = samples(scenario, axis.name, axis.low, axis.high, metric)
    return Wanted(scenario, {axis.name: values}, output)


def ghost_style(number: int, name: str) -> dict[str, Any]:
    return {"name": f"Pin {number}: {name}", "concept": f"pin-{number}", "pin": number}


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
