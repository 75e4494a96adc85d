"""Telling a file's format from its content, and listing its curves."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from urllc_dash.codes.curve import LONGEST_NAME
from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.codes.layout.headings import of_kind
from urllc_dash.codes.layout.series import MOST_CURVES, Series, joined_label
from urllc_dash.codes.layout.sionna import read_sionna
from urllc_dash.codes.layout.splitting import split_table
from urllc_dash.codes.layout.table import find_tables, why_no_table
from urllc_dash.codes.layout.text import (
    MOST_BYTES,
    MOST_LINES,
    Line,
    encoding_notes,
    read_lines,
    read_text,
    tidy,
)
from urllc_dash.codes.layout.titles import titled_tables
from urllc_dash.codes.layout.transposed import turn_upright
from urllc_dash.codes.layout.workbook import ZIP_MARK, read_sheets

# What all curves together may hold. Text that they share counts for each, as it is read for each.
_MOST_POINTS = 2 * MOST_LINES
_MOST_TEXT = MOST_BYTES // 2


class NoTableError(CodeCurveError):
    """No curve was found. `texts` is what the file says, which may explain why."""

    def __init__(self, message: str, *texts: str) -> None:
        super().__init__(message)
        self.texts = texts


def find_series(data: bytes | str) -> list[Series]:
    """Every curve in a file. If there are several, each has a label of its own."""
    if not isinstance(data, bytes | bytearray | str):
        raise CodeCurveError(f"a code curve is read from bytes or text, not {type(data).__name__}")
    if len(data) > MOST_BYTES:
        raise CodeCurveError("the file is larger than 1 MB: keep only the SNR and error columns")
    found, points, characters = [], 0, 0
    for series in _by_format(data if isinstance(data, str) else bytes(data)):
        found.append(series)
        points += len(series.rows)
        characters += sum(map(len, series.own + series.shared + series.nearby))
        if len(found) > MOST_CURVES or points > _MOST_POINTS:
            raise CodeCurveError(
                f"the file has more than {MOST_CURVES} curves or {_MOST_POINTS} points: split it"
            )
        if characters > _MOST_TEXT:
            raise CodeCurveError("the file has too much text around its tables: keep the titles")
    if not found:
        raise CodeCurveError("the file holds no curve")
    found = [each for each in found if of_kind(each.columns, "error", "failures")] or found[:1]
    labels = [tidy(series.label)[:LONGEST_NAME].strip() for series in found]
    counts = Counter(label.casefold() for label in labels)
    for index, label in enumerate(labels):
        if len(found) > 1 and (not label or counts[label.casefold()] > 1):
            suffix = f" #{index + 1}"
            labels[index] = (label or "curve")[: LONGEST_NAME - len(suffix)] + suffix
    return [replace(series, label=label) for series, label in zip(found, labels, strict=True)]


def _by_format(data: bytes | str) -> Iterator[Series]:
    if isinstance(data, bytes) and data.startswith(ZIP_MARK):
        return _from_sheets({name: read_lines(t, "row") for name, t in read_sheets(data).items()})
    text = read_text(data)
    if text.lstrip().startswith("{") or ('"CBS"' in text and '"SNR_db":' in text):
        return read_sionna(text)
    return _from_sheets({"": read_lines(text)}, encoding_notes(data))


def _from_sheets(sheets: dict[str, list[Line]], notes: Sequence[str] = ()) -> Iterator[Series]:
    """A sheet without a table is taken to describe the others. A text file is one sheet."""
    if sum(map(len, sheets.values())) > MOST_LINES:
        raise CodeCurveError(f"the workbook has more than {MOST_LINES} rows")
    tables = {name: _tables(lines) for name, lines in sheets.items()}
    rest = [line for name, lines in sheets.items() if not tables[name] for line in lines]
    texts = [line.text for line in rest]
    if not any(tables.values()):
        raise NoTableError(why_no_table(rest), *texts)
    several = sum(map(bool, tables.values())) > 1
    for name, found in tables.items():
        for table in found:
            yield from split_table(
                replace(
                    table,
                    label=joined_label(name if several else "", table.label),
                    own=[*table.own, name],
                    shared=table.shared + texts,
                    notes=[f"Read from the sheet {tidy(name)!r}."] if name else list(notes),
                )
            )


def _tables(lines: list[Line]) -> list[Series]:
    tables, footer = find_tables(lines)
    if not tables:
        tables, footer = find_tables(turn_upright(lines))
    return titled_tables(tables, footer) if tables else []
