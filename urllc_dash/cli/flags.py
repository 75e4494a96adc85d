"""From the text of command-line flags to scenarios and lists of values."""

from argparse import Namespace
from dataclasses import dataclass
from typing import Any, Self

from urllc_dash.analysis.grids import FIXED_BY_CODE
from urllc_dash.cli.printing import say
from urllc_dash.codes import CodeCurve, load_code_curve
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS, PARAMETERS
from urllc_dash.scenario.presets import PRESETS, preset_use_rate
from urllc_dash.scenario.ranges import listed_values
from urllc_dash.scenario.units import USE_RATE, Units, check_like_uses
from urllc_dash.scheme import SCHEMES
from urllc_dash.scheme.arq import ARQ
from urllc_dash.support.notation import plain_number, quoted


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
            _check_takes_code(given)
            sizes = {size: given.get(size) for size in ("n", "k")}
            code = report(load_code_curve(options.code_curve, **sizes, curve=options.curve))
        elif options.curve:
            raise ValueError("--curve chooses among the curves of a --code-curve file")
        return cls((preset.fields(channel, units.use_rate) if preset else {}) | given, units, code)

    def values(self, field: str, words: list[str]) -> list[Any]:
        values = field_values(field, words, self.units)
        if field == "channel" and self.units.use_rate:
            check_like_uses([self.fields.get(field, PARAMETERS[field].default), *values])
        return values

    def scenario(self, **changes: Any) -> Scenario:
        if self.code and (fixed := changes.keys() & {*FIXED_BY_CODE, "scheme"}):
            raise ValueError(f"a code curve fixes {min(fixed)}, so it cannot be swept")
        scenario = Scenario(**(self.fields | changes))
        return self.code.apply(scenario) if self.code else scenario


def _check_takes_code(given: dict[str, Any]) -> None:
    if not SCHEMES[given.get("scheme", ARQ.name)].takes_code or any(
        given.get(name) is not None for name in ("frame_error", "chase_errors")
    ):
        raise ValueError(
            "--code-curve sets the frame errors of ARQ or Chase combining: drop --scheme and "
            "--frame-error"
        )


def report(code: CodeCurve) -> CodeCurve:
    """Say what was read, where it does not mix with the results."""
    span = " to ".join(plain_number(code.snr_db[end], 4) for end in (0, -1))
    say(f"Read {code.name}: n = {code.n}, k = {code.k}, {len(code.snr_db)} points, {span} dB.")
    say(*(f"  {note}" for note in code.notes))
    return code


def _value(field: str, text: str, units: Units) -> Any:
    """A bare number is in the model's units; "1ms", "32B" or "100/s" names another."""
    if field in NUMBERS:
        return units.parse(NUMBERS[field], text, bare_is_shown=False)
    return PARAMETERS[field].parse(text)


def field_values(field: str, words: list[str], units: Units) -> list[Any]:
    if field not in PARAMETERS:
        raise ValueError(f"field must be one of {', '.join(PARAMETERS)}, not {quoted(field)}")
    return listed_values(PARAMETERS[field], words, units, say)
