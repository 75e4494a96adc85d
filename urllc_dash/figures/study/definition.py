"""What a study asks, and the values that it takes when none are given."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from urllc_dash.analysis.design import SOLVE_FOR
from urllc_dash.analysis.grids import FIXED_BY_CODE
from urllc_dash.analysis.results import RESULTS
from urllc_dash.codes import CodeCurve
from urllc_dash.figures.sampling import field_range, samples
from urllc_dash.figures.theme import MOST_CURVES
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import CHOICES, NUMBERS, PARAMETERS
from urllc_dash.scenario.parameters import ParameterError

MOST_RESULTS, MOST_DESIGNS = 10_000, 400
_DESIGN = "design_"
QUANTITIES = {
    **{_DESIGN + field: label for field, label in SOLVE_FOR.options.items() if field in NUMBERS},
    **{name: quantity.label for name, quantity in RESULTS.items() if name != "stable"},
}
FIELDS = {name: p.label for name, p in PARAMETERS.items() if name in NUMBERS or name in CHOICES}
_POINTS, _DESIGN_POINTS = 40, 10


@dataclass(frozen=True)
class Study:
    """`quantity` against the field `x`, for each of the values `bys` of the field `by`, if any.

    A design takes `meet` and `joint`; everything takes the `code`, if there is one.
    """

    quantity: str
    x: str
    xs: tuple[Any, ...]
    by: str | None
    bys: tuple[Any, ...]
    as_map: bool = False
    meet: str = "delay"
    joint: bool = False
    code: CodeCurve | None = None

    def __post_init__(self) -> None:
        most, what = (MOST_DESIGNS, "designs") if self.solved else (MOST_RESULTS, "points")
        fixed = {self.solved or "": "is what the study solves for"}
        fixed |= dict.fromkeys(["n", "threshold"] * bool(self.solved and self.joint), "is chosen")
        fixed |= dict.fromkeys(FIXED_BY_CODE if self.code else (), "is fixed by the code")
        for field in filter(None, (self.x, self.by)):
            if field in fixed:
                raise ParameterError(f"{FIELDS[field]} {fixed[field]}, so it cannot be varied.")
        if (self.solved, self.meet) in (("deadline", "age"), ("age_limit", "delay")):
            raise ParameterError(f"{FIELDS[str(self.solved)]} has no bearing on this target.")
        if self.by == self.x:
            raise ParameterError("Choose two different fields.")
        if self.as_map and not self.by:
            raise ParameterError("A map needs a second field.")
        if self.size > most:
            raise ParameterError(
                f"A study on the page has at most {most:,} {what}, and this one has "
                f"{self.size:,}. The urllc-dash study command has no such limit."
            )
        if not self.as_map and len(self.bys) > MOST_CURVES:
            raise ParameterError(
                f"At most {MOST_CURVES} curves can be told apart, not {len(self.bys)}: draw a map."
            )
        if None in (*self.xs, *self.bys * self.as_map):
            raise ParameterError("The values along an axis must be numbers.")

    @property
    def solved(self) -> str | None:
        return solved_by(self.quantity)

    @property
    def size(self) -> int:
        return len(self.xs) * len(self.bys)


def solved_by(quantity: str) -> str | None:
    """The field that `quantity` solves for, if it is a design."""
    return quantity.removeprefix(_DESIGN) if quantity.startswith(_DESIGN) else None


def along_an_axis(scenario: Scenario, field: str, quantity: str, is_map: bool) -> tuple[Any, ...]:
    """Values over the range of the field's slider."""
    if field in CHOICES:
        return tuple(CHOICES[field].options)
    number, (low, high) = NUMBERS[field], field_range(scenario, field)
    if field in ("n", "deadline", "age_limit") and not (is_map or solved_by(quantity)):
        return samples(scenario, field, low, high, "age" if "age" in quantity else "delay")
    count = _DESIGN_POINTS if solved_by(quantity) else _POINTS
    if number.log:
        return tuple(float(f"{value:.3g}") for value in np.geomspace(low, high, count))
    step = _round_step((high - low) / count, number.whole)
    multiples = np.arange(math.ceil(low / step), math.floor(high / step) + 1)
    return tuple(number.check(round(value, 9)) for value in (step * multiples).tolist())


def for_curves(scenario: Scenario, field: str) -> tuple[Any, ...]:
    """Every choice, or the scenario's own value between two others."""
    if field in CHOICES:
        return tuple(CHOICES[field].options)
    number, now = NUMBERS[field], getattr(scenario, field)
    low, high = field_range(scenario, field)
    if number.unit == "dB":
        values = [now - 1, now, now + 1]
    elif now:
        factor = 3 if number.log else 2
        values = [now / factor, now, now * factor]
        values = values if values[0] >= number.limits[0] else [now, 2 * now, 4 * now]
    else:
        values = [high / 100, high / 10] if number.log else [low + (high - low) / 5, high / 2]
    values = [round(value) if number.whole else float(f"{value:.3g}") for value in values]
    inside = sorted({v for v in values if number.limits[0] <= v <= number.limits[1]})
    return tuple(inside if now or number.unit == "dB" else [now, *inside])


def _round_step(least: float, whole: bool) -> float:
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(digit * decade for digit in (1, 2, 5, 10) if digit * decade >= least)
    return max(step, 1) if whole else step
