"""The kinds of parameter: what each accepts, as a value and as text."""

import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from urllc_dash.support.notation import parse_number, plain_number, quoted

_REAL = (int, float, numbers.Real)  # the abstract class alone is slow to test
_UNSET_WORDS = ("", "none", "null", "best", "auto", "off")


class ParameterError(ValueError):
    """A refused value. `fields` names what to change, the most likely culprit first."""

    def __init__(self, message: str, *fields: str) -> None:
        super().__init__(message)
        self.fields = fields


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """What numbers and choices have in common. `section` is the part of the system that a field
    of the scenario belongs to."""

    name: str
    label: str
    default: Any
    help: str
    symbol: str = ""
    unit: str = ""
    section: str = ""

    @property
    def noun(self) -> str:
        """The label as it stands inside a sentence."""
        return self.label if self.label.isupper() else self.label.lower()

    @property
    def allowed(self) -> str:
        """The accepted values, in words."""
        raise NotImplementedError

    def check(self, value: object) -> Any:
        """The value in its canonical type, or a `ParameterError`."""
        raise NotImplementedError

    def parse(self, text: str) -> Any:
        """`check` for text from a box, a URL or a command line."""
        raise NotImplementedError

    def text(self, value: Any) -> str:
        """Text that `parse` reads back as `value`."""
        return str(value)

    def refusal(self, value: object) -> ParameterError:
        return ParameterError(f"{self.name} must be {self.allowed}, not {quoted(value)}", self.name)


@dataclass(frozen=True, kw_only=True)
class Number(Parameter):
    """A number within `limits`. A slider covers `slider` = (low, high, step); on a `log`
    slider the step is in decades. `unset` says what None means, where it is allowed,
    and `zero` names the 0 that a log slider cannot reach."""

    limits: tuple[float, float]
    slider: tuple[float, float, float]
    whole: bool = False
    log: bool = False
    unset: str = ""
    zero: str = ""
    dimension: Literal["", "time", "rate", "bits"] = ""

    @property
    def allowed(self) -> str:
        low, high = map(plain_number, self.limits)
        kind = "a whole number" if self.whole else "a number"
        unit = f" {self.unit}" if self.unit else ""
        unset = f", or None ({self.unset})" if self.unset else ""
        return f"{kind} from {low} to {high}{unit}{unset}"

    def check(self, value: object) -> float | int | None:
        if value is None and self.unset:
            return None
        if isinstance(value, bool) or not isinstance(value, _REAL):
            raise self.refusal(value)
        number: Any = value
        if not self.limits[0] <= number <= self.limits[1]:
            raise self.refusal(value)
        if self.whole and number != math.floor(number):
            raise self.refusal(value)
        return int(number) if self.whole else float(number) + 0.0

    def parse(self, text: str) -> float | int | None:
        if self.unset and text.strip().lower() in (*_UNSET_WORDS, self.unset):
            return None
        try:
            return self.check(parse_number(text, grouping=self.whole or self.limits[1] > 1e4))
        except ValueError:
            raise self.refusal(text) from None

    def text(self, value: float | None) -> str:
        return self.unset if value is None else plain_number(value)


@dataclass(frozen=True, kw_only=True)
class Probabilities(Parameter):
    """A tuple of up to `most` probabilities, or None, for which `unset` is the word."""

    most: int
    unset: str

    @property
    def allowed(self) -> str:
        return f"1 to {self.most} numbers from 0 to 1, joined by _ in text, or None ({self.unset})"

    def check(self, value: object) -> tuple[float, ...] | None:
        if value is None:
            return None
        items: Any = value.tolist() if hasattr(value, "tolist") else value
        if not isinstance(items, list | tuple) or not 1 <= len(items) <= self.most:
            raise self.refusal(value)
        if not all(isinstance(p, _REAL) and not isinstance(p, bool) for p in items):
            raise self.refusal(value)
        if not all(0 <= p <= 1 for p in items):
            raise self.refusal(value)
        return tuple(float(p) + 0.0 for p in items)

    def parse(self, text: str) -> tuple[float, ...] | None:
        if text.strip().lower() in (*_UNSET_WORDS, self.unset):
            return None
        try:
            return self.check([parse_number(part) for part in text.split("_")])
        except ValueError:
            raise self.refusal(text) from None

    def text(self, value: tuple[float, ...] | None) -> str:
        return self.unset if value is None else "_".join(map(plain_number, value))


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    """One of `options`, which maps each value to its label."""

    options: Mapping[str, str] = field(hash=False)

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)

    def check(self, value: object) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise self.refusal(value)
        return str(value)

    def parse(self, text: str) -> str:
        value = text.strip().lower()
        return self.check(value if value in self.options else text)
