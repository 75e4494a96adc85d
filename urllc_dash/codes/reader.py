"""Reading frame-error curves from tables, workbooks, AFF3CT traces and Sionna's output."""

import os
from dataclasses import replace
from numbers import Integral
from pathlib import Path

from urllc_dash.codes.curve import LONGEST_NAME, LONGEST_NOTE, CodeCurve
from urllc_dash.codes.errors import CodeCurveError, NotCoveredError, SeveralCurvesError
from urllc_dash.codes.layout.formats import NoTableError, find_series
from urllc_dash.codes.layout.series import Series
from urllc_dash.codes.layout.text import MOST_BYTES
from urllc_dash.codes.meaning.channel import read_signalling
from urllc_dash.codes.meaning.interpret import heading_doubt, interpret
from urllc_dash.support.notation import quoted

_MOST_NAMED = 12  # curves in a message


def read_code_curve(
    data: bytes | str,
    *,
    name: str = "",
    n: int | None = None,
    k: int | None = None,
    curve: str | int | None = None,
) -> CodeCurve:
    """One curve from a file's content or from pasted text.

    Args:
        data: At most 1 MB. The format is told from the content.
        name: The file's name without its extension. It names a file's only curve; one of several
            keeps the name that it has in the file.
        n: Coded bits in a frame, in place of what the file says.
        k: Information bits in a frame, likewise.
        curve: Which of several curves: its name, or its number from 1, also as text.

    Returns:
        The curve, whose `notes` say what was read.

    Raises:
        SeveralCurvesError: If a choice is needed, or `curve` matches none.
        MissingSizeError: If n or k is needed.
        CodeCurveError: For any other refusal. The two above are kinds of it.

    >>> curve = read_code_curve("Golay (24, 12)\\nEb/N0;FER\\n4;0,002\\n2;0,05\\n9;0")
    >>> curve.n, curve.k, curve.snr_db, curve.frame_error
    (24, 12, (2.0, 4.0), (0.05, 0.002))
    """
    found = _find(data)
    index = _choose(found, curve, name)
    chosen = _read(found, index, name, n, k)
    if curve is None and (doubt := heading_doubt(found[index])):
        message = f"{doubt}: if it does not, head it FER or choose curve 1"
        raise SeveralCurvesError(message, chosen.name)
    return chosen


def read_code_curves(
    data: bytes | str, *, name: str = "", n: int | None = None, k: int | None = None
) -> list[CodeCurve]:
    """Every curve in a file's content or in pasted text.

    Args:
        data, name, n, k: As for `read_code_curve`. `n` and `k` hold for all the curves.

    Returns:
        One or more curves, in the file's order. Those that are not covered, such as one for
        16QAM or one without any error, are left out, and the notes of the others say so.

    Raises:
        CodeCurveError: If a curve is faulty or needs its size, or if none is covered.

    >>> text = "LDPC (128, 64)\\nEb/N0,BLER BP,BLER OSD\\n2,0.3,0.04\\n3,0.05,0.002"
    >>> [curve.name for curve in read_code_curves(text)]
    ['BP', 'OSD']
    """
    found, curves, refusals = _find(data), [], []
    for index in range(len(found)):
        try:
            curves.append(_read(found, index, name, n, k))
        except NotCoveredError as refusal:
            refusals.append(refusal)
    if not curves:
        raise refusals[0]
    if not refusals:
        return curves
    note = f"Warning: left out {len(refusals)} of {len(found)} curves. The first is {refusals[0]}."
    return [replace(curve, notes=(*curve.notes, note[:LONGEST_NOTE])) for curve in curves]


def load_code_curve(
    path: str | os.PathLike[str],
    *,
    n: int | None = None,
    k: int | None = None,
    curve: str | int | None = None,
) -> CodeCurve:
    """One curve from a file on disk.

    Args:
        path: The file, after which its only curve is named.
        n, k, curve: As for `read_code_curve`, whose result and errors this has too.
    """
    return read_code_curve(_content(path), name=Path(path).stem, n=n, k=k, curve=curve)


def load_code_curves(
    path: str | os.PathLike[str], *, n: int | None = None, k: int | None = None
) -> list[CodeCurve]:
    """Every curve in a file on disk, as a list.

    Args:
        path: The file, after which its only curve is named.
        n, k: As for `read_code_curves`, whose result and errors this has too.
    """
    return read_code_curves(_content(path), name=Path(path).stem, n=n, k=k)


def _content(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as stream:
            return stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise CodeCurveError(f"cannot read {quoted(str(path), 200)}: {error.strerror}") from None


def _find(data: bytes | str) -> list[Series]:
    try:
        return find_series(data)
    except NoTableError as error:
        cause = error
    # A table for an erasure channel has no SNR, and renaming a column would not mend it.
    read_signalling(list(cause.texts))
    raise CodeCurveError(str(cause))


def _choose(found: list[Series], choice: object, file: str) -> int:
    """The index of the chosen curve. A name wins over a number."""
    names = [series.label or file or "curve" for series in found]
    if choice is None and len(found) == 1:
        return 0
    if isinstance(choice, str | Integral) and not isinstance(choice, bool):
        wanted = " ".join(choice.split()).casefold() if isinstance(choice, str) else None
        if wanted in (folded := [name.casefold() for name in names]):
            return folded.index(str(wanted))
        for number in range(1, len(found) + 1):
            if wanted == str(number) or choice == number:
                return number - 1
    listed = [f"{i} {quoted(name, LONGEST_NAME)}" for i, name in enumerate(names[:_MOST_NAMED], 1)]
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    cause = f"holds {len(found)} curves" if choice is None else f"has no curve {quoted(choice)}"
    message = f"the file {cause}: choose by name or number from {', '.join(listed)}{more}"
    raise SeveralCurvesError(message, *names)


def _read(found: list[Series], index: int, file: str, n: int | None, k: int | None) -> CodeCurve:
    """One of the curves found. Among several, its notes and its errors say which it is."""
    series, given = found[index], {"n": n, "k": k}
    if len(found) == 1:
        return interpret(series, file or series.label, file, given)
    label = quoted(series.label, LONGEST_NAME)
    note = f"This is curve {index + 1} of {len(found)} in the file, {label}."
    try:
        return interpret(replace(series, notes=[note, *series.notes]), series.label, file, given)
    except CodeCurveError as error:
        error.args = (f"curve {label}: {error}",)
        raise
