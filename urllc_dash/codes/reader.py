"""Reading a frame-error curve from a table or an AFF3CT trace."""

import os
from pathlib import Path

from urllc_dash.codes.aff3ct import check_channel, read_settings
from urllc_dash.codes.curve import LONGEST_NAME, MOST_POINTS, CodeCurve
from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.codes.points import read_errors, read_snrs
from urllc_dash.codes.sizes import find_sizes
from urllc_dash.codes.table import Table, find_table
from urllc_dash.codes.text import MOST_BYTES, read_lines
from urllc_dash.support.notation import quoted


def read_code_curve(
    data: bytes | str, *, name: str = "", n: int | None = None, k: int | None = None
) -> CodeCurve:
    """The curve in a file's content or in pasted text. `n` and `k` override the file's.

    >>> curve = read_code_curve("Golay (24, 12)\\nEb/N0;FER\\n4;0,002\\n2;0,05\\n9;0")
    >>> curve.n, curve.k, curve.snr_db, curve.frame_error
    (24, 12, (2.0, 4.0), (0.05, 0.002))
    """
    table = find_table(read_lines(data))
    if len(table.rows) > MOST_POINTS:
        raise CodeCurveError(f"the table has {len(table.rows)} rows: keep at most {MOST_POINTS}")
    settings = read_settings(table.prose)
    check_channel(settings)
    errors, error_note = read_errors(table)
    if not any(errors.values()):
        raise CodeCurveError("every frame error is 0 or blank, which means not observed")
    sizes, size_note = find_sizes(table, settings, {"n": n, "k": k})
    snrs, snr_note = read_snrs(table, **sizes)
    points = _observed(snrs, errors)
    span = f"Points read: {len(points)}, from ρ = {min(points):.2f} to {max(points):.2f} dB."
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    return CodeCurve(
        name=printable.strip()[:LONGEST_NAME] or "Code ({n}, {k})".format(**sizes),
        n=sizes["n"],
        k=sizes["k"],
        snr_db=tuple(points),
        frame_error=tuple(points.values()),
        notes=(span, snr_note, error_note, size_note, *_left_out(table, errors)),
    )


def load_code_curve(
    path: str | os.PathLike[str], *, n: int | None = None, k: int | None = None
) -> CodeCurve:
    """`read_code_curve` for a file on disk, named after it."""
    file = Path(path)
    try:
        with file.open("rb") as stream:
            data = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise CodeCurveError(f"cannot read {quoted(str(file), 200)}: {error.strerror}") from None
    return read_code_curve(data, name=file.stem, n=n, k=k)


def _observed(snrs: dict[int, float], errors: dict[int, float]) -> dict[float, float]:
    """Frame errors above 0 by increasing SNR. A repeated row counts once."""
    lines: dict[float, int] = {}
    for line in filter(errors.get, errors):
        first = lines.setdefault(snrs[line], line)
        if errors[first] != errors[line]:
            raise CodeCurveError(
                f"lines {first} and {line} give different frame errors at the same SNR: keep one"
            )
    return {snr: errors[lines[snr]] for snr in sorted(lines)}


def _left_out(table: Table, errors: dict[int, float]) -> list[str]:
    skipped = {
        "Not observed (0 or blank), so left out": [line for line in errors if not errors[line]],
        "No SNR, so left out": table.skipped,
    }
    return [f"{why}: {_listed(lines)}." for why, lines in skipped.items() if lines]


def _listed(lines: list[int], most: int = 8) -> str:
    more = f" and {len(lines) - most} more" if len(lines) > most else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:most]))}{more}"
