"""Numbers as people type them and as they like to read them."""

import math
import re
import unicodedata
from typing import Any

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒", "-"))
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII)
_POWER_OF_TEN = re.compile(r"(?:(.+?)[x×*·])?10\^\(?([+-]?\d+)\)?")
_RAISED = re.compile("[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def parse_number(text: str, *, grouping: bool = False) -> float:
    """Read a finite number, with a decimal point or comma and any kind of minus.

    With `grouping`, for counts, "1,000" is a thousand; without, it is one.

    >>> [parse_number(text) for text in ("1e-3", "0,001", "−2", "2×10⁻³")]
    [0.001, 0.001, -2.0, 0.002]
    """
    plain = unicodedata.normalize("NFKC", _RAISED.sub(r"^\g<0>", text))
    plain = "".join(plain.translate(_DASHES).lower().split())
    plain = plain.replace(",", "" if grouping and _GROUPED.fullmatch(plain) else ".")
    if power := _POWER_OF_TEN.fullmatch(plain):
        plain = f"{power[1] or 1}e{power[2]}"
    if not _DECIMAL.fullmatch(plain) or not math.isfinite(number := float(plain)):
        raise ValueError(f"{quoted(text)} is not a number")
    return number


def quoted(value: object, longest: int = 40) -> str:
    """A value as an error message shows it: on one line, and not too long."""
    try:
        text = repr(value) if isinstance(value, str) else " ".join(str(value).split())
    except ValueError:  # an integer with more digits than Python will print
        return "a huge number"
    return text if len(text) <= longest else text[: longest - 1] + "…"


def plain_number(value: float, digits: int | None = None) -> str:
    """A short text that `parse_number` reads back, exactly unless `digits` rounds it.

    >>> plain_number(300.0), plain_number(0.001), plain_number(0.25), plain_number(1 / 3, 3)
    ('300', '1e-3', '0.25', '0.333')
    """
    number = float(f"{value:.{digits}g}" if digits else value) + 0.0
    if number == 0 or 0.01 <= abs(number) < 1e9:
        return repr(number).removesuffix(".0")
    texts = (f"{number:.{places}e}" for places in range(17))
    mantissa, exponent = next(text for text in texts if float(text) == number).split("e")
    return f"{mantissa}e{int(exponent)}"


def for_json(value: Any) -> Any:
    """Strict JSON has no infinity, so it becomes None, inside dicts too."""
    if isinstance(value, dict):
        return {key: for_json(item) for key, item in value.items()}
    return None if value == math.inf else value


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPT)


def pretty_number(value: float, digits: int = 3) -> str:
    """A number set for reading.

    >>> pretty_number(6.5641e-5), pretty_number(15234), pretty_number(-0.5), pretty_number(1e-3)
    ('6.56 × 10⁻⁵', '15,200', '−0.5', '10⁻³')
    """
    if math.isinf(value):
        return "∞"
    rounded = float(f"{value:.{digits}g}") + 0.0
    if rounded == 0 or 0.01 <= abs(rounded) < 1e7:
        text = f"{rounded:,.12g}"
    else:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        factor = "" if float(mantissa) == 1 else f"{float(mantissa):g} × "
        text = factor + power_of_ten(int(exponent))
    return text.replace("-", "−")


def pretty_probability(value: float, resolution: float) -> str:
    """A probability set for reading; below what its method resolves, only that fact.

    >>> pretty_probability(3e-25, resolution=1e-20)
    '< 1e-20'
    """
    return f"< {plain_number(resolution)}" if value < resolution else pretty_number(value)
