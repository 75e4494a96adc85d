"""Seconds, packets per second and bytes, on top of a model that counts channel uses."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from urllc_dash.scenario.parameters import Choice, Number, ParameterError
from urllc_dash.scenario.parts import REGISTRIES
from urllc_dash.support.notation import parse_number, plain_number, pretty_number, quoted

USE_RATE = Number(
    name="use_rate",
    label="Use rate",
    unit="uses/s",
    default=None,
    limits=(1, 1e12),
    slider=(1e5, 1e8, 0.05),
    log=True,
    unset="off",
    help="Channel uses per second: real ones on bi-AWGN, complex ones elsewhere.",
)
SPACING = Choice(
    name="spacing",
    label="Subcarrier spacing (kHz)",
    default="30",
    options={str(15 << mu): str(15 << mu) for mu in range(5)},
    help="5G NR: a slot of 14 symbols lasts 1 ms at 15 kHz, half that per doubling.",
)
RESOURCE_BLOCKS = Number(
    name="resource_blocks",
    label="Resource blocks",
    default=4,
    limits=(1, 275),
    slider=(1, 100, 1),
    whole=True,
    help="5G NR: 12 subcarriers each.",
)
IDEAL_LINK = (
    "The presets describe the ideal link: feedback is instant and perfect, and processing takes "
    "no time, until you set them."
)

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6}
_WITH_UNIT = re.compile(r"(.*?[\d.⁰¹²³⁴⁵⁶⁷⁸⁹])\s*([^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹][a-z /]*|/s)", re.IGNORECASE)


def nr_use_rate(spacing_khz: int, resource_blocks: int, *, real: bool) -> float:
    """Channel uses per second of a 5G NR allocation, with no symbols set aside.

    The rate alone describes the ideal link. `NrLink` adds processing, feedback and overhead.

    Args:
        spacing_khz: the subcarrier spacing: 15, 30, 60, 120 or 240.
        resource_blocks: of 12 subcarriers each.
        real: count a resource element as two real uses (the I and Q of QPSK), as bi-AWGN does,
            and not as one complex use.

    >>> nr_use_rate(15, 1, real=False), nr_use_rate(30, 4, real=True)
    (168000.0, 2688000.0)
    """
    slots_per_second = 1000 * int(SPACING.check(str(spacing_khz).removesuffix(".0"))) / 15
    blocks = RESOURCE_BLOCKS.check(resource_blocks) or 0
    return 12 * blocks * 14 * slots_per_second * (2 if real else 1)


def whole_uses(time: float) -> int:
    """A delay is a whole number of uses, so it reaches x exactly when it reaches ⌈x⌉. The margin
    is for a time that was shown to seven digits."""
    return math.ceil(time * (1 - 1e-6))


def check_like_uses(channels: Iterable[str]) -> None:
    """One use rate cannot serve channels that count their uses differently."""
    if len({REGISTRIES["channel"][name].real_uses for name in channels}) > 1:
        raise ParameterError(
            "with real units, real and complex channel uses cannot be mixed: start from a complex "
            "channel and leave out bi-AWGN, which is the same link as AWGN with QPSK",
            "channel",
        )


class Scale(NamedTuple):
    """A model value times `factor` is in `unit`."""

    factor: float
    unit: str


@dataclass(frozen=True)
class Units:
    """How values are shown and read. Without a `use_rate`, everything stays in channel uses.

    >>> from urllc_dash.scenario.fields import NUMBERS
    >>> Units(2e6).parse(NUMBERS["deadline"], "250 µs")
    500
    """

    use_rate: float | None = None
    time_unit: str = "ms"

    def scale(self, dimension: str, unit: str = "") -> Scale:
        """For "time", "rate", "bits" or "throughput"; anything else keeps its `unit`."""
        if not self.use_rate:
            return Scale(1, unit)
        time_unit = self.time_unit.replace("u", "µ")
        return {
            "time": Scale(1 / (self.use_rate * _SECONDS[time_unit]), time_unit),
            "rate": Scale(self.use_rate, "packets/s"),
            "bits": Scale(1 / 8, "bytes"),
            "throughput": Scale(self.use_rate, "bit/s"),
        }.get(dimension, Scale(1, unit))

    def of(self, parameter: Number) -> Scale:
        return self.scale(parameter.dimension, parameter.unit)

    def text(self, parameter: Number, value: float | None) -> str:
        """What the parameter's text box shows."""
        factor = self.of(parameter).factor
        if value is None or factor == 1:
            return parameter.text(value)
        return plain_number(value * factor, 4 if parameter.dimension == "rate" else 7)

    def pretty(self, value: float, dimension: str, unit: str, digits: int = 3) -> str:
        """A value with its unit, set for reading."""
        factor, unit = self.scale(dimension, unit)
        value *= factor
        if unit == "bit/s":
            size = min(int(math.log10(max(value, 1)) // 3), 3)
            value, unit = value / 1000**size, ("", "k", "M", "G")[size] + unit
        return f"{pretty_number(value, digits)} {unit}".strip()

    def parse(self, parameter: Number, text: str, *, bare_is_shown: bool = True) -> float | None:
        """Read a value that may carry a unit ("1 ms", "32 bytes", "100/s").

        A bare number is in the unit shown, or with `bare_is_shown=False` in the model's.
        """
        factor, unit = self.of(parameter) if bare_is_shown else (1, "")
        number = text
        if (match := _WITH_UNIT.fullmatch(text.strip())) and (
            named := self._factor(parameter, match[2].strip())
        ):
            number, factor, unit = match[1], named, match[2]
        if factor == 1:
            return parameter.parse(number)
        try:
            value = parse_number(number, grouping=parameter.dimension != "time") / factor
            if parameter.dimension == "time":
                value = whole_uses(value)
            return parameter.check(float(f"{value:.12g}"))
        except (ValueError, OverflowError):
            low, high = (plain_number(limit * factor, 4) for limit in parameter.limits)
            whole = " in whole bits" if parameter.dimension == "bits" else ""
            message = f"{parameter.name} must be from {low} to {high} {unit}{whole}"
            raise ParameterError(f"{message}, not {quoted(text)}", parameter.name) from None

    def amount(self, parameter: Number, text: str) -> tuple[float, bool]:
        """`text` in the model's units, neither rounded nor checked, and whether it named a unit."""
        match = _WITH_UNIT.fullmatch(text.strip())
        if match and (factor := self._factor(parameter, match[2].strip())):
            return parse_number(match[1]) / factor, factor != 1
        return parse_number(text, grouping=parameter.whole), False

    def _factor(self, parameter: Number, unit: str) -> float | None:
        word, dimension = unit.lower(), parameter.dimension
        if word == parameter.unit.lower() or (dimension, word) in (
            ("time", "uses"),
            ("bits", "bit"),
        ):
            return 1
        if dimension == "bits" and (unit == "B" or word in ("byte", "bytes")):
            return 1 / 8
        per_second = dimension == "rate" and word in ("/s", "packets/s", "hz")
        if not (per_second or (dimension == "time" and word in _SECONDS)):
            return None
        if not self.use_rate:
            message = f"{parameter.name} in {unit} needs a use rate (use_rate), in uses per second"
            raise ParameterError(message, parameter.name)
        return self.use_rate if per_second else 1 / (self.use_rate * _SECONDS[word])
