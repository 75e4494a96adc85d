"""From the text of command-line flags to scenarios and sweep values."""

import math
from argparse import Namespace
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from urllc_dash.codes import CodeCurve, load_code_curve
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS, PARAMETERS
from urllc_dash.scenario.presets import PRESETS, preset_use_rate
from urllc_dash.scenario.units import USE_RATE, Units
from urllc_dash.scheme import SCHEMES
from urllc_dash.scheme.arq import ARQ
from urllc_dash.support.notation import parse_number, quoted

MOST_SWEEP_POINTS = 100_000


@dataclass(frozen=True)
class Flags:
    fields: dict[str, Any]
    units: Units
    code: CodeCurve | None

    @classmethod
    def read(cls, options: Namespace) -> Self:
        preset = PRESETS.get(options.preset)
        channel = PARAMETERS["channel"].parse(options.channel or PARAMETERS["channel"].default)
        rate = preset_use_rate(channel) if preset else None
        units = Units(USE_RATE.parse(options.use_rate) if options.use_rate else rate)
        texts = {name: getattr(options, name) for name in PARAMETERS}
        given = {
            name: _value(name, text, units) for name, text in texts.items() if text is not None
        }
        code = None
        if options.code_curve:
            scheme = SCHEMES[given.get("scheme", ARQ.name)]
            if scheme is not ARQ or given.get("frame_error") is not None:
                raise ValueError(
                    "--code-curve sets an ARQ frame error: drop --scheme and --frame-error"
                )
            code = load_code_curve(options.code_curve, n=given.get("n"), k=given.get("k"))
        return cls((preset.fields(channel, units.use_rate) if preset else {}) | given, units, code)

    def scenario(self, **changes: Any) -> Scenario:
        if self.code and (fixed := changes.keys() & {"n", "k", "frame_error", "scheme"}):
            raise ValueError(f"a code curve fixes {min(fixed)}, so it cannot be swept")
        scenario = Scenario(**(self.fields | changes))
        return self.code.apply(scenario) if self.code else scenario


def _value(field: str, text: str, units: Units) -> Any:
    """A bare number is in the model's units; "1ms", "32B" or "100/s" names another."""
    if field in NUMBERS:
        return units.parse(NUMBERS[field], text, bare_is_shown=False)
    return PARAMETERS[field].parse(text)


def sweep_values(field: str, words: list[str], units: Units) -> list[Any]:
    """The values that `words` list. A range includes both ends.

    >>> sweep_values("snr_db", ["−2", "0:1:0.5"], Units())
    [-2.0, 0.0, 0.5, 1.0]
    """
    if field not in PARAMETERS:
        raise ValueError(f"field must be one of {', '.join(PARAMETERS)}, not {quoted(field)}")
    values: list[Any] = []
    for word in words:
        values += _range(field, word, units) if ":" in word else [_value(field, word, units)]
    return values


def _step(field: str, text: str, units: Units) -> float:
    """A step need not lie within the field's limits, unless it names a unit."""
    try:
        return parse_number(text)
    except ValueError:
        return float(_value(field, text, units) or 0)


def _range(field: str, word: str, units: Units) -> list[float]:
    first, last, *rest = word.split(":")
    low, high = _value(field, first, units), _value(field, last, units)
    if field not in NUMBERS or len(rest) > 1 or None in (low, high) or low > high:
        raise ValueError(
            f"a range must be FIRST:LAST[:STEP] with rising numbers, not {quoted(word)}"
        )
    log = bool(rest) and rest[0].startswith("log")
    size = _step(field, rest[0].removeprefix("log"), units) if rest else 1
    count = size if log else (high - low) / size + 1 + 1e-9 if size > 0 else 0
    if not 1 <= count <= MOST_SWEEP_POINTS or (log and low <= 0):
        raise ValueError(
            f"a range must have 1 to {MOST_SWEEP_POINTS} points, all positive if logarithmic, "
            f"not {quoted(word)}"
        )
    count = math.floor(count)
    points = np.geomspace(low, high, count) if log else np.round(low + size * np.arange(count), 14)
    if log and NUMBERS[field].whole:
        points = np.unique(points.round())
    return [PARAMETERS[field].check(float(f"{point:.12g}")) for point in points]
