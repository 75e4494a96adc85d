"""Where loaded code curves live. A small one stands in the link. Of a large one the link has the
checksum, and the browser's tab sends the curve along."""

import contextlib
from collections.abc import Mapping
from functools import cache
from typing import Any

from urllc_dash.codes import CodeCurve, CodeCurveError, sample_curve
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.web.state.options import CODE_NUMBERS, LONGEST_CODE, SAMPLE_NUMBER

_IN_TAB = "tab~"
# Of all curves in one link, which gunicorn and nginx take up to 8190 characters long.
_MOST_CHARACTERS = 2400
_MOST_KEPT = 16
_sample = cache(sample_curve)


def checksum(code: CodeCurve) -> str:
    return code.to_text().rpartition("~")[2]


def check_slot(text: str) -> None:
    try:
        if text and not text.startswith(_IN_TAB):
            CodeCurve.from_text(text)
    except CodeCurveError as error:
        raise ParameterError(f"A code in the link was ignored: {error}") from None


def kept_curves(data: Mapping[str, Any]) -> dict[str, CodeCurve]:
    """The intact curves that the tab has sent, by their checksums."""
    sent, curves = data.get("curves"), {}
    for one in sent[:_MOST_KEPT] if isinstance(sent, list) else ():
        with contextlib.suppress(CodeCurveError):  # its slot then says that it is missing
            code = CodeCurve.from_dict(one)
            curves[checksum(code)] = code
    return curves


def loaded(
    options: Mapping[str, Any], kept: Mapping[str, CodeCurve]
) -> dict[int, CodeCurve | None]:
    """The curve in each slot that is in use; None for one that is not in this tab."""
    curves = {}
    for number in CODE_NUMBERS:
        if text := options[f"code{number}"]:
            in_link = None if text.startswith(_IN_TAB) else CodeCurve.from_text(text)
            curves[number] = kept.get(text.rpartition("~")[2], in_link)  # which has its notes
    return curves | ({SAMPLE_NUMBER: _sample()} if options["code"] == "sample" else {})


def stays_in_tab(options: Mapping[str, Any], number: int) -> bool:
    return bool(options.get(f"code{number}", "").startswith(_IN_TAB))


def with_curves(
    options: Mapping[str, Any], new: list[CodeCurve], replaced: list[Any]
) -> dict[str, Any]:
    """The keys that load the `new` curves, in place of those with the `replaced` checksums."""
    slots = {number: options[f"code{number}"] for number in CODE_NUMBERS}
    gone = [*replaced, *map(checksum, new)]
    slots = {k: "" if text.rpartition("~")[2] in gone else text for k, text in slots.items()}
    free = [number for number, text in slots.items() if not text]
    if len(new) > len(free):
        listed = ", ".join(f"{place} {code.name}" for place, code in enumerate(new[:12], 1))
        advice = f"type up to {len(free)} numbers under Curves: {listed}{', …' * (len(new) > 12)}"
        raise CodeCurveError(
            f"{len(slots)} codes fit, and this would make {len(slots) - len(free) + len(new)}. "
            + ("Remove one first" if len(new) == 1 or not free else f"Remove some, or {advice}")
        )
    for number, code in zip(free, new, strict=False):
        room = min(LONGEST_CODE, _MOST_CHARACTERS - sum(map(len, slots.values())))
        slots[number] = text if len(text := code.to_text()) <= room else _IN_TAB + checksum(code)
    keys = {f"code{number}": text for number, text in slots.items()}
    return keys | {"code": "own", "code_chosen": free[0], "with_code": "on"}
