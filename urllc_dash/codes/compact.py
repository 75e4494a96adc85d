"""A curve as text for a URL: `c1~name~n~k~SNRs~errors~checksum`.

The name is in URL-safe Base64, and numbers are joined by `_`. The checksum is the CRC-32 of all
before it: without one, a link cut short in its last number would still be a curve.
"""

import base64
import re
import zlib
from collections.abc import Iterable
from typing import Any

from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.support.notation import plain_number

_VERSION = "c1"
_LONGEST_TEXT = 2**17  # above the 101,000 characters of the largest curve
_NUMBERS = r"([-\d.e_]+)"
_FORM = re.compile(rf"{_VERSION}~([\w-]*)~(\d+)~(\d+)~{_NUMBERS}~{_NUMBERS}~[\da-f]{{8}}", re.ASCII)
_DAMAGED = "the text of the code curve is damaged or cut short"


def pack(name: str, n: int, k: int, snr_db: Iterable[float], frame_error: Iterable[float]) -> str:
    """The one text of a curve with these fields."""
    title = base64.urlsafe_b64encode(name.encode()).decode().rstrip("=")
    lists = ("_".join(map(plain_number, values)) for values in (snr_db, frame_error))
    body = "~".join((_VERSION, title, str(n), str(k), *lists))
    return f"{body}~{zlib.crc32(body.encode()):08x}"


def unpack(text: object) -> dict[str, Any]:
    """The fields that `pack` turns into exactly this text. Their ranges are not checked."""
    if not isinstance(text, str) or not text.startswith(f"{_VERSION}~"):
        raise CodeCurveError(f"the text of a code curve must start with '{_VERSION}~'")
    if len(text) > _LONGEST_TEXT or not (match := _FORM.fullmatch(text)):
        raise CodeCurveError(_DAMAGED)
    try:
        fields: dict[str, Any] = {
            "name": base64.urlsafe_b64decode(match[1] + "==").decode(),
            "n": int(match[2]),
            "k": int(match[3]),
            "snr_db": [float(number) for number in match[4].split("_")],
            "frame_error": [float(number) for number in match[5].split("_")],
        }
        intact = pack(**fields) == text
    except ValueError:
        intact = False
    if not intact:
        raise CodeCurveError(_DAMAGED)
    return fields
