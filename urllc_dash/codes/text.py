"""From a file's bytes to lines, cells and numbers, however it was saved."""

import codecs
import csv
import re
from typing import NamedTuple

from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.support.notation import parse_number

MOST_BYTES = 2**20
_MOST_LINES = 10_000
_LONGEST_LINE = 10_000
_LONGEST_NUMBER = 64

# The likeliest first: a comma may be a decimal mark, and one space may stand within a name.
SPACES = ("  ", " ")
DELIMITERS = ("\t", ";", "|", ",", *SPACES)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PACKED = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF", b"\x89PNG", b"MATLAB 5")
_INVISIBLE = str.maketrans(dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a"))
_COMMENT = re.compile(r"\s*\"?(#|%|//)")
_UNIT_AHEAD = r"(?![\s(\[%]|(?:in +)?db\b)"


class Line(NamedTuple):
    """A line that is not blank. `number` counts from 1, as an editor does."""

    number: int
    text: str
    is_comment: bool


def read_lines(data: bytes | str) -> list[Line]:
    """The lines of a file or of pasted text, without blank ones and comment signs."""
    if not isinstance(data, bytes | bytearray | str):
        raise CodeCurveError(f"a code curve is read from bytes or text, not {type(data).__name__}")
    if len(data) > MOST_BYTES:
        raise CodeCurveError("the file is larger than 1 MB: keep only the SNR and error columns")
    text = data if isinstance(data, str) else _decode(bytes(data))
    if "\0" in text:
        raise CodeCurveError("the file is not text: save the table as CSV")
    lines = []
    for number, line in enumerate(text.translate(_INVISIBLE).splitlines(), start=1):
        if len(line) > _LONGEST_LINE:
            raise CodeCurveError(f"line {number} is longer than {_LONGEST_LINE} characters")
        if any(map(str.isalnum, line)) or "%" in line[1:]:
            comment = _COMMENT.match(line)
            content = line.replace(comment[1], "", 1) if comment else line
            lines.append(Line(number, content, bool(comment)))
        if len(lines) > _MOST_LINES:
            raise CodeCurveError(f"the file has more than {_MOST_LINES} lines")
    if not lines:
        raise CodeCurveError("the file is empty")
    return lines


def _decode(data: bytes) -> str:
    if data.startswith(_PACKED):
        raise CodeCurveError("the file is a workbook or another binary file: save it as CSV")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data.count(0) > len(data) / 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        # Numbers and column names are ASCII, so a wrong code page can only garble a title.
        return data.decode("cp1252", errors="replace")


def split_cells(text: str, delimiter: str) -> list[str]:
    """The cells of a line. Between spaces, a unit stays with what it follows.

    >>> split_cells("Eb/N0 (dB) FER", " "), split_cells('"1,5", 0.1', ",")
    (['Eb/N0 (dB)', 'FER'], ['1,5', '0.1'])
    """
    if delimiter in SPACES:
        cells = re.split(rf"(?i)(?<!\s)\s{{{len(delimiter)},}}{_UNIT_AHEAD}", text.strip())
    elif delimiter == "|":
        cells = re.split(r"\|+", text)
    else:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    return [" ".join(cell.split()).strip("\"'“”‘’") for cell in cells]


def cell_number(cell: str, *, grouping: bool = False) -> float | None:
    """The number in a cell, without its unit, or None.

    >>> cell_number("−1,5 dB"), cell_number("12 %"), cell_number("n/a")
    (-1.5, 12.0, None)
    """
    if len(cell) > _LONGEST_NUMBER:
        return None
    bare = cell.lower().strip('="').removesuffix("db").removesuffix("%")
    # Spaces may group digits, but must not glue two numbers together.
    if not grouping and re.search(r"\d\s+\d", bare):
        return None
    try:
        return parse_number(bare, grouping=grouping)
    except ValueError:
        return None
