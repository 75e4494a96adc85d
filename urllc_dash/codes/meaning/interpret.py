"""One series as a `CodeCurve`, with notes on every step that was taken."""

from urllc_dash.codes.curve import LONGEST_NAME, LONGEST_NOTE, MOST_POINTS, CodeCurve
from urllc_dash.codes.errors import CodeCurveError, MissingSizeError, NotCoveredError
from urllc_dash.codes.layout.headings import SNR_KINDS, of_kind
from urllc_dash.codes.layout.series import Series
from urllc_dash.codes.layout.table import Row
from urllc_dash.codes.layout.text import Line
from urllc_dash.codes.meaning.channel import read_signalling
from urllc_dash.codes.meaning.plausibility import Points, implausibility, rises
from urllc_dash.codes.meaning.points import read_errors, read_snrs
from urllc_dash.codes.meaning.sizes import find_sizes
from urllc_dash.support.notation import quoted

_MOST_LISTED = 8


def interpret(series: Series, name: str, file: str, given: dict[str, int | None]) -> CodeCurve:
    """The curve called `name`. The name of its `file` may state a channel, but never a size."""
    if series.refusal:
        raise NotCoveredError(series.refusal)
    if len(series.rows) > MOST_POINTS:
        raise CodeCurveError(f"the table has {len(series.rows)} rows: keep at most {MOST_POINTS}")
    own = series.own + [column.heading for column in of_kind(series.columns, *SNR_KINDS)]
    modulation, channel_notes = read_signalling(own, series.shared, series.nearby, [file])
    errors, (error_note, *error_notes) = read_errors(series)
    if not any(errors):
        raise NotCoveredError("every frame error is 0 or blank, which means not observed")
    n, k, inferred, size_notes = find_sizes(series, given, modulation)
    snrs, (snr_note, *snr_notes) = read_snrs(series, n, k, modulation)
    points = _observed(series.rows, snrs, errors)
    if (doubt := implausibility(points, n, k)) and inferred:
        message = f"{doubt}: check the SNR's heading, or supply {' and '.join(inferred)}"
        raise MissingSizeError(message, *inferred)
    notes = [
        f"Points read: {len(points)}, from ρ = {min(points):.2f} to {max(points):.2f} dB.",
        snr_note,
        error_note,
        *size_notes,
        *series.notes,
        *channel_notes,
        *_left_out(series, errors),
        *snr_notes,
        *error_notes,
        *([f"Warning: {heading_doubt(series)}."] if heading_doubt(series) else []),
        *rises(points),
        *([f"Warning: {doubt}. Check the sizes and the SNR's heading."] if doubt else []),
    ]
    return CodeCurve(
        name=_printable(name, LONGEST_NAME) or f"Code ({n}, {k})",
        n=n,
        k=k,
        snr_db=tuple(points),
        frame_error=tuple(points.values()),
        notes=tuple(_printable(note, LONGEST_NOTE) for note in notes),
    )


def heading_doubt(series: Series) -> str:
    """What is unclear about the only error column of a file, if anything."""
    doubtful = [column for column in of_kind(series.columns, "error") if column.is_doubtful]
    if series.label or not doubtful:
        return ""
    return f"the heading {quoted(doubtful[0].heading)} may mean something else than the frame error"


def _printable(text: str, longest: int) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text).strip()[:longest]


def _observed(rows: list[Row], snrs: list[float], errors: list[float]) -> Points:
    """Frame errors above 0 by increasing SNR. A repeated row counts once."""
    found: dict[float, tuple[Line, float]] = {}
    for (line, _), snr, error in zip(rows, snrs, errors, strict=True):
        if error and found.setdefault(snr, (line, error))[1] != error:
            raise CodeCurveError(
                f"{line.noun}s {found[snr][0].number} and {line.number} give different frame "
                "errors at the same SNR: keep one, or add a column that names each curve"
            )
    return {snr: found[snr][1] for snr in sorted(found)}


def _left_out(series: Series, errors: list[float]) -> list[str]:
    unseen = [row.line for row, error in zip(series.rows, errors, strict=True) if not error]
    skipped = {
        "Not observed (0 or blank), so left out": unseen,
        "No SNR, so left out": series.skipped,
    }
    return [f"{why}: {_listed(lines)}." for why, lines in skipped.items() if lines]


def _listed(lines: list[Line]) -> str:
    numbers = ", ".join(str(line.number) for line in lines[:_MOST_LISTED])
    more = f" and {len(lines) - _MOST_LISTED} more" if len(lines) > _MOST_LISTED else ""
    return f"{lines[0].noun}{'s' * (len(lines) > 1)} {numbers}{more}"
