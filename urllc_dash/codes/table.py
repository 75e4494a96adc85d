"""Finding the table among titles, comments and footers."""

from bisect import bisect
from dataclasses import dataclass
from itertools import accumulate, zip_longest

from urllc_dash.codes.columns import SNR_KINDS, Column, is_unit, recognise
from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.codes.text import DELIMITERS, SPACES, Line, cell_number, split_cells
from urllc_dash.support.notation import quoted

_CHARACTERS_SEARCHED = 30_000  # for the header and the first row
_HEADER_REACH = 6  # lines of units, rules and comments between a header and its first row


@dataclass(frozen=True)
class Table:
    """`rows` maps line numbers to cells. `prose` is every other line, such as a title;
    `skipped` numbers those below the header that are neither comments nor units."""

    columns: list[Column]
    rows: dict[int, list[str]]
    prose: list[Line]
    skipped: list[int]


def find_table(lines: list[Line]) -> Table:
    """The first table that has an SNR column and a column of error rates."""
    headers: list[tuple[int, list[str], str]] = []
    top = lines[: bisect(list(accumulate(len(line.text) for line in lines)), _CHARACTERS_SEARCHED)]
    for index, line in enumerate(top):
        # A title can look like a header, so the one nearest to the numbers is tried first.
        headers = [header for header in headers if index - header[0] <= _HEADER_REACH]
        for above, headings, own in [] if line.is_comment else headers:
            for delimiter in dict.fromkeys((own, *DELIMITERS)):
                cells = split_cells(line.text, delimiter)
                fits = len(cells) == len(headings) or (delimiter == own and own not in SPACES)
                if fits and _is_row(cells, recognise(headings)):
                    return _read(lines, *_with_units(lines, above, headings, own), delimiter)
        splits = ((index, split_cells(line.text, delimiter), delimiter) for delimiter in DELIMITERS)
        headers[:0] = [split for split in splits if _is_header(recognise(split[1]))]
    raise CodeCurveError(_why_no_table(top))


def _is_header(columns: list[Column]) -> bool:
    kinds = {column.kind for column in columns}
    return bool(kinds & {*SNR_KINDS} and kinds & {"error", "ber"})


def _is_row(cells: list[str], columns: list[Column]) -> bool:
    """Whether there is a number under the SNR, or a mistyped one beside an error rate."""
    wanted = [column for column in columns if column.position < len(cells)]
    snrs = [cells[column.position] for column in wanted if column.kind in SNR_KINDS]
    errors = [cells[column.position] for column in wanted if column.kind == "error"]
    if any(cell_number(cell) is not None for cell in snrs):
        return True
    mistyped = any(map(str.isdigit, "".join(snrs)))
    return mistyped and any(cell_number(cell) is not None for cell in errors)


def _with_units(
    lines: list[Line], header: int, headings: list[str], delimiter: str
) -> tuple[int, list[str]]:
    """Where the body starts, and the headings joined with a row of units below them."""
    units = split_cells(lines[header + 1].text, delimiter)
    if len(units) > len(headings) or not all(map(is_unit, units)):
        return header + 1, headings
    pairs = zip_longest(headings, units, fillvalue="")
    return header + 2, [" ".join(pair).strip() for pair in pairs]


def _read(lines: list[Line], first: int, headings: list[str], delimiter: str) -> Table:
    columns, rows, prose = recognise(headings), {}, lines[:first]
    for line in lines[first:]:
        cells = split_cells(line.text, delimiter)
        if line.is_comment or not _is_row(cells, columns):
            _refuse_other_header(line, recognise(cells), columns)
            prose.append(line)
            continue
        surplus = any(cell_number(cell) is not None for cell in cells[len(headings) :])
        # Between spaces an empty cell leaves no trace, so its neighbours would shift.
        shifted = delimiter in SPACES and 1 < len(cells) < len(headings)
        if surplus or shifted:
            hint = ": with decimal commas, separate the cells by semicolons"
            raise CodeCurveError(
                f"line {line.number} has {len(cells)} cells under {len(headings)} headings"
                + (hint if delimiter == "," else "")
            )
        rows[line.number] = cells + [""] * (len(headings) - len(cells))
    skipped = [line.number for line in prose[first:] if not line.is_comment]
    return Table(columns, rows, prose, skipped)


def _refuse_other_header(line: Line, found: list[Column], columns: list[Column]) -> None:
    layouts = [[(column.position, column.kind) for column in each] for each in (found, columns)]
    if _is_header(found) and all(column.plain for column in found) and layouts[0] != layouts[1]:
        raise CodeCurveError(f"line {line.number} starts a second table: keep one table in a file")


def _why_no_table(lines: list[Line]) -> str:
    for line in reversed(lines):
        if any(_is_header(recognise(split_cells(line.text, each))) for each in DELIMITERS):
            return (
                f"no row of numbers fits the header {quoted(line.text.strip())} "
                f"on line {line.number}"
            )
    kinds = {c.kind for line in lines for c in recognise(split_cells(line.text, " "))}
    kinds |= {c.kind for line in lines for c in recognise(split_cells(line.text, ","))}
    has_snr, has_error = bool(kinds & {*SNR_KINDS}), "error" in kinds
    if has_snr and not has_error:
        return "no frame-error column was found: head it FER, BLER or PER"
    if has_error and not has_snr:
        return "no SNR column was found: head it snr_db, Es/N0 or Eb/N0"
    return (
        "no header row was found: above the numbers, name the SNR column (snr_db, Es/N0 or Eb/N0) "
        "and the error column (FER, BLER or PER)"
    )
