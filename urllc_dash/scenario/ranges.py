"""Lists and ranges of a field's values, as they are typed."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from urllc_dash.scenario.parameters import Number, Parameter, ParameterError
from urllc_dash.scenario.units import Units, whole_uses
from urllc_dash.support.notation import parse_number, quoted

MOST_POINTS = 100_000

_ROUNDING = 1e-9
_LONE_COMMA = re.compile(r"[^,]*\d,\d[^,]*|[1-9]\d{0,2}(,\d{3})+")


def words_of(text: str) -> list[str]:
    """The values and ranges in one line of text.

    >>> words_of("−2, 0 1 : 3; 1,2,3")
    ['−2', '0', '1:3', '1', '2', '3']
    """
    words = re.split(r"[\s;]+|,(?!\d)|(?<!\d),", re.sub(r"\s*:\s*", ":", text))
    if unclear := next((word for word in words if _LONE_COMMA.fullmatch(word)), None):
        raise ParameterError(
            f"{quoted(unclear)} may be one number or several: write decimals with a point, and "
            "put a space between values"
        )
    return [part for word in words for part in word.split(",") if part]


def listed_values(
    parameter: Parameter, words: Iterable[str], units: Units, warn: Callable[[str], object]
) -> list[Any]:
    """The values that `words` list. A range is FIRST:LAST[:STEP] or FIRST:LAST:logCOUNT.

    Args:
        units: for a value that names its unit. A bare one is in the model's.
        warn: is told of a range that would also make sense in MATLAB's order.

    >>> from urllc_dash.scenario.fields import PARAMETERS
    >>> snr = PARAMETERS["snr_db"]
    >>> listed_values(snr, ["−2", "0:1:0.5"], Units(), print)
    [-2.0, 0.0, 0.5, 1.0]
    """
    values: list[Any] = []
    for word in words:
        if ":" not in word:
            values.append(_value(parameter, word, units))
        elif isinstance(parameter, Number) and word.count(":") <= 2:
            values += _range(parameter, word, units, warn)
        else:
            raise _not_a_range(word)
    return values


def _not_a_range(word: str) -> ParameterError:
    return ParameterError(
        f"a range must be FIRST:LAST[:STEP] with rising numbers, not {quoted(word)}"
    )


def _value(parameter: Parameter, text: str, units: Units) -> Any:
    if isinstance(parameter, Number):
        return units.parse(parameter, text, bare_is_shown=False)
    return parameter.parse(text)


def _range(parameter: Number, word: str, units: Units, warn: Callable[[str], object]) -> list[Any]:
    first, last, *rest = word.split(":")
    log = bool(rest) and rest[0].startswith("log")
    if rest and not log:
        _check_order(word, warn)
    ends = [_value(parameter, end, units) for end in (first, last)]
    if None in ends or ends[0] > ends[1]:
        raise _not_a_range(word)
    # Times are rounded point by point, so that the rounding of a step does not add up.
    (low, _), (high, end_has_unit) = (units.amount(parameter, end) for end in (first, last))
    size, step_has_unit = units.amount(parameter, rest[0].removeprefix("log") if rest else "1")
    if end_has_unit and not (step_has_unit or log):
        warn(f"The step of {word} names no unit, so it is in {parameter.unit}.")
    count = size if log else (high - low) / size + 1 + _ROUNDING if size > 0 else 0
    if not 1 <= count <= MOST_POINTS or (log and low <= 0):
        raise ParameterError(
            f"a range must have 1 to {MOST_POINTS} points, all positive if logarithmic, "
            f"not {quoted(word)}"
        )
    count = math.floor(count)
    points: Any = (
        np.geomspace(low, high, count) if log else np.round(low + size * np.arange(count), 14)
    )
    if parameter.dimension == "time" and (end_has_unit or step_has_unit or low != ends[0]):
        points = np.unique([float(whole_uses(point)) for point in points])
    if log and parameter.whole:
        points = np.unique(points.round())
    return [parameter.check(float(f"{point:.12g}")) for point in points]


def _check_order(word: str, warn: Callable[[str], object]) -> None:
    """MATLAB writes FIRST:STEP:LAST. Refuse a range that makes sense only in that order."""
    texts = word.split(":")
    try:
        # With units, the numbers can be compared if all three have the same.
        (unit,) = {re.sub(r"^.*[\d.]\s*", "", text) for text in texts}
        first, second, third = (parse_number(text.removesuffix(unit)) for text in texts)
    except ValueError:
        return
    if second == third or not second or (third - first) / second < 1 - _ROUNDING:
        return
    spelling = f"{texts[0]}:{texts[2]}:{texts[1]}"
    if second < 0:
        spelling = f"{texts[2]}:{texts[0]}:{texts[1][1:]}"
    if third <= 0 or first + third > second + _ROUNDING * abs(second):
        raise ParameterError(
            f"a range is FIRST:LAST:STEP, not MATLAB's FIRST:STEP:LAST: for {quoted(word)}, "
            f"write {spelling}"
        )
    if second < third:
        reading = f"{word} runs to {texts[1]} in steps of {texts[2]}"
        warn(f"{reading}. To run to {texts[2]}, write {spelling}.")
