"""Finding the tables among titles, comments and footers."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.codes.layout.headings import (
    RATE_KINDS,
    SNR_KINDS,
    Column,
    is_header,
    is_unit,
    may_name_snr,
    of_kind,
    recognise,
)
from urllc_dash.codes.layout.text import DELIMITERS, SPACES, Line, cell_number, split_cells
from urllc_dash.support.notation import quoted

UNSAVED = "formula without a saved value"  # stands in a workbook's cell
_HEADER_REACH = 6  # lines of units, rules and comments between a header and its first row
_MOST_COLUMNS = 200
_MOST_CELLS = 100_000
_MOST_PROSE = 150_000  # characters; an AFF3CT trace has some 4000
_CHARACTERS_SEARCHED = 30_000  # in lines that may be headers, which are slow to examine
_COMMENTED_ROW = re.compile(r"[\s|]*[-+]?\.?\d[\d.]*\s*[\s,;|]\s*[-+]?\.?\d")
_SUMMARY = re.compile(r"(?i)((grand |sub)?totals?|sum|mean|average):?")
_SIGN_OFF = re.compile(r"\s*(Simulation stopped as|End of the simulation)")


class Row(NamedTuple):
    line: Line
    cells: list[str]


@dataclass
class Table:
    """Rows with no text between them. `title` is the text since the rows before, and `below`
    the part of it that follows the header. `repeats` says that the header is the last table's."""

    columns: list[Column]
    delimiter: str
    title: list[Line]
    below: list[Line]
    repeats: bool
    rows: list[Row] = field(default_factory=list)


class _Header(NamedTuple):
    position: int  # among the lines of text since the last row
    columns: list[Column]
    delimiter: str


def find_tables(lines: list[Line]) -> tuple[list[Table], list[Line]]:
    """Every table that has an SNR and an error rate, and the text after the last."""
    tables: list[Table] = []
    prose: list[Line] = []
    headers: list[_Header] = []
    current: Table | None = None
    searched = skipped = size = 0
    for line in lines:
        if _SIGN_OFF.match(line.text) or (line.is_comment and _COMMENTED_ROW.match(line.text)):
            continue
        headers = [header for header in headers if len(prose) - header.position <= _HEADER_REACH]
        if not line.is_comment and (started := _start(line, headers, prose)):
            current, prose, headers = started, [], []
            tables.append(current)
        cells = split_cells(line.text, current.delimiter) if current else []
        if current and not line.is_comment and _is_row(cells, current.columns):
            if prose:
                current = Table(current.columns, current.delimiter, prose, prose, repeats=True)
                prose, headers = [], []
                tables.append(current)
            if (size := size + len(current.columns)) > _MOST_CELLS:
                raise CodeCurveError(f"the tables have more than {_MOST_CELLS} cells: keep fewer")
            current.rows.append(_row(line, cells, current))
            continue
        skipped += len(line.text)
        searched += len(line.text) if (promising := may_name_snr(line.text)) else 0
        if skipped > _MOST_PROSE or searched > _CHARACTERS_SEARCHED:
            raise CodeCurveError(
                f"up to {line.place}, too much is not in a table headed by an SNR and a frame error"
            )
        if promising:
            found = _headers(line, len(prose))
            # A title can look like a header, so the one nearest to the numbers is tried first.
            headers[:0] = found
            if current and not found and _heads_other_table(cells, current.columns):
                current = None
        prose.append(line)
    return tables, prose


def _headers(line: Line, index: int) -> list[_Header]:
    splits = ((split_cells(line.text, delimiter), delimiter) for delimiter in DELIMITERS)
    found = (_Header(index, recognise(cells), delimiter) for cells, delimiter in splits)
    return [header for header in found if is_header(header.columns)]


def _heads_other_table(cells: list[str], columns: list[Column]) -> bool:
    """As "SNR, throughput" does: the numbers below it are no error rates."""
    snrs = [column for column in of_kind(recognise(cells), *SNR_KINDS) if not column.rest]
    names = [cell for cell in cells if cell and not any(map(str.isdigit, cell[:1]))]
    return bool(snrs) and 1 < len(names) == len(cells) <= len(columns)


def _start(line: Line, headers: list[_Header], prose: list[Line]) -> Table | None:
    """The table whose first row is `line`, if it fits one of the headers."""
    splits = {each: split_cells(line.text, each) for each in DELIMITERS} if headers else {}
    for index, columns, own in headers:
        for delimiter in dict.fromkeys((own, *DELIMITERS)):
            cells = splits[delimiter]
            fits = len(cells) == len(columns) and bool(cells[-1])
            if (fits or (delimiter == own and own not in SPACES)) and _is_row(cells, columns):
                if len(columns) > _MOST_COLUMNS:
                    raise CodeCurveError(f"the table has more than {_MOST_COLUMNS} columns")
                below = prose[index + 1 :]
                if below and (joined := _with_second_row(columns, below[0], own)):
                    columns, below = joined, below[1:]
                return Table(columns, delimiter, prose[:index] + below, below, repeats=False)
    return None


def _with_second_row(columns: list[Column], line: Line, delimiter: str) -> list[Column] | None:
    """The columns, if `line` adds units to their headings, or names under a merged heading."""
    cells = split_cells(line.text, delimiter)
    headings = [column.heading for column in columns]
    if len(cells) > len(headings) or not all(map(is_unit, cells)):
        under_snr = [cells[c.position : c.position + 1] for c in of_kind(columns, *SNR_KINDS)]
        names = [cell for cell in cells if not is_unit(cell)]
        beside = all(cell and is_unit(cell[0]) for cell in under_snr)
        headings += [""] * (len(cells) - len(headings))
        merged = any(cell and not heading for heading, cell in zip(headings, cells, strict=False))
        # A row that lacks its SNR is no heading; list sizes under a merged "FER" are.
        named = all(cell_number(name) is None or (merged and name.isdigit()) for name in names)
        if delimiter in SPACES or not beside or not named or len(names) < 2:
            return None
        for position in range(1, len(cells)):
            if cells[position] and not headings[position]:
                headings[position] = headings[position - 1]
    return recognise(
        [" ".join(pair).strip() for pair in zip_longest(headings, cells, fillvalue="")]
    )


def _is_row(cells: list[str], columns: list[Column]) -> bool:
    """Whether there is a number under the SNR, or a mistyped one beside an error rate."""
    if _SUMMARY.fullmatch(next(filter(None, cells), "")):
        return False
    snrs = [cells[column.position] for column in of_kind(columns[: len(cells)], *SNR_KINDS)]
    if any(cell == UNSAVED or cell_number(cell) is not None for cell in snrs):
        return True
    rates = (cells[column.position] for column in of_kind(columns[: len(cells)], *RATE_KINDS))
    mistyped = any(map(str.isdigit, "".join(snrs)))
    return mistyped and any(cell_number(cell) is not None for cell in rates)


def _row(line: Line, cells: list[str], table: Table) -> Row:
    width = len(table.columns)
    surplus = any(cell_number(cell) is not None for cell in cells[width:])
    # Between spaces an empty cell leaves no trace, so its neighbours would shift.
    shifted = table.delimiter in SPACES and 1 < len(cells) < width
    if surplus or shifted:
        hint = ": with decimal commas, separate the cells by semicolons"
        raise CodeCurveError(
            f"{line.place} has {len(cells)} cells under {width} headings"
            + (hint if table.delimiter == "," else "")
        )
    return Row(line, cells[:width] + [""] * (width - len(cells)))


def why_no_table(lines: list[Line]) -> str:
    """What is missing from lines in which `find_tables` found nothing."""
    if not lines:
        return "the file is empty"
    with_snr = [line for line in lines if may_name_snr(line.text)]
    for line in reversed(with_snr):
        if _headers(line, 0):
            return f"no row of numbers fits the header {quoted(line.text.strip())} on {line.place}"
    text = " ".join(line.text for line in lines)[:_CHARACTERS_SEARCHED]
    has_error = of_kind(recognise(re.split(r"[,;|\s]+", text) + text.split(",")), "error")
    has_snr = any(
        of_kind(recognise(re.split("[,;|\t]", line.text)), *SNR_KINDS) for line in with_snr
    )
    if has_snr and not has_error:
        return "no frame-error column was found: head it FER, BLER or PER"
    if has_error and not has_snr:
        return "no SNR column was found: head it snr_db, Es/N0 or Eb/N0"
    return (
        "no header row was found: above the numbers, name the SNR column (snr_db, Es/N0 or Eb/N0) "
        "and the error column (FER, BLER or PER)"
    )
