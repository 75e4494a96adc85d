"""From a file's bytes to lines, cells and numbers, however it was saved."""

import codecs
import csv
import re
from typing import NamedTuple

from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.support.notation import parse_number

MOST_BYTES = 2**20
MOST_LINES = 10_000
_MOST_WITH_BLANKS = 100_000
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
_PACKED = (b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF", b"\x89PNG", b"MATLAB 5")
_INVISIBLE = str.maketrans(dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a"))
_STRAY = re.compile("[\udc80-\udcff]+")  # bytes that are not UTF-8
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^",;\t][^"]*$')
_CLOSING_QUOTE = re.compile(r'[^"]*[^",;\t]"(?:[,;\t]|$)')
_TERMINAL_CODE = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
_LEADING_NUMBER = re.compile(r" *(-?\d+(?:\.\d+)?)[ |]")
_COMMENT = re.compile(r"\s*\"?(#|%|//)")
_BRACKETED_CELLS = 4  # as in "(171,133,165,117)"
_UNIT_AHEAD = r"(?![\s(\[%]|(?:in +)?db\b)"


class Line(NamedTuple):
    """A line that is not blank. `number` counts from 1, in the `noun`s that its author sees."""

    number: int
    text: str
    is_comment: bool
    noun: str = "line"

    @property
    def place(self) -> str:
        return f"{self.noun} {self.number}"


def read_text(data: bytes | str) -> str:
    """A file or pasted text, decoded and without invisible characters."""
    text = data if isinstance(data, str) else _decode(data)
    if "\0" in text:
        raise CodeCurveError("the file is not text: save the table as CSV")
    return _TERMINAL_CODE.sub("", text.translate(_INVISIBLE))


def read_lines(text: str, noun: str = "line") -> list[Line]:
    """The lines of a text, without blank ones and comment signs."""
    if max(map(text.count, "\r\n")) > _MOST_WITH_BLANKS:
        raise CodeCurveError(f"the file has more than {_MOST_WITH_BLANKS} {noun}s, with blank ones")
    lines = []
    for number, line in enumerate(_with_cells_whole(_as_displayed(text).splitlines()), start=1):
        if len(line) > _LONGEST_LINE:
            raise CodeCurveError(f"{noun} {number} is longer than {_LONGEST_LINE} characters")
        if any(map(str.isalnum, line)) or "%" in line[1:]:
            comment = _COMMENT.match(line)
            content = line.replace(comment[1], "", 1) if comment else line
            lines.append(Line(number, content, bool(comment), noun))
        if len(lines) > MOST_LINES:
            raise CodeCurveError(f"the file has more than {MOST_LINES} {noun}s")
    return lines


def _with_cells_whole(lines: list[str]) -> list[str]:
    """A quoted cell with a line break in it moves onto its first line, and leaves a blank one."""
    start = 0
    for index in range(1, len(lines)):
        first, second = lines[start], lines[index]
        is_open = len(first) <= _LONGEST_LINE and first.count('"') % 2 and _OPEN_QUOTE.search(first)
        if is_open and _CLOSING_QUOTE.match(second):
            lines[start], lines[index] = f"{first} {second}", ""
        else:
            start = index
    return lines


def _as_displayed(text: str) -> str:
    """Without the progress rows that a terminal would have overwritten.

    A lone CR overwrites only a row that starts with the same number; elsewhere it ends a line.
    """
    if "\n" not in text or not re.search("\r[^\n]", text):
        return text
    lines = []
    for line in text.split("\n"):
        parts = [part for part in line.split("\r") if part.strip()]
        starts = [match and match[1] for match in map(_LEADING_NUMBER.match, parts)]
        following = zip(parts, starts, [*starts[1:], None], strict=False)
        lines += [part for part, start, then in following if not start or start != then] or [""]
    return "\n".join(lines)


def _decode(data: bytes) -> str:
    if data.startswith(_PACKED):
        raise CodeCurveError(
            "the file is an old or locked workbook, or another binary file: save it as CSV or .xlsx"
        )
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data.count(0) > len(data) / 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        # Numbers and column names are ASCII, so a wrong code page can only garble a name.
        return _STRAY.sub(_as_western, data.decode("utf-8", errors="surrogateescape"))


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def encoding_notes(data: bytes | str) -> list[str]:
    """A sentence if `read_text` has to guess the encoding."""
    if (
        isinstance(data, str)
        or 0 in data
        or not _STRAY.search(data.decode(errors="surrogateescape"))
    ):
        return []
    return ["The file is not UTF-8. It was read as Windows-1252, which may garble names only."]


def split_cells(text: str, delimiter: str) -> list[str]:
    """The cells of a line. A closing semicolon is dropped, and a unit stays with its heading.

    >>> split_cells("Eb/N0 (dB) FER", " "), split_cells('"1,5", 0.1', ",")
    (['Eb/N0 (dB)', 'FER'], ['1,5', '0.1'])
    """
    if delimiter != ";" and text.rstrip().endswith(";"):
        text = text.rstrip().rstrip(";")
    if delimiter in SPACES:
        cells = re.split(rf"(?i)(?<!\s),?\s{{{len(delimiter)},}}{_UNIT_AHEAD}", text.strip())
    elif delimiter == "|":
        cells = re.split(r"\|+", text)
    else:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
        cells = (
            _with_brackets_whole(cells, delimiter) if "(" in text and delimiter != "\t" else cells
        )
    return [" ".join(cell.split()).strip("\"'“”‘’") for cell in cells]


def _with_brackets_whole(cells: list[str], delimiter: str) -> list[str]:
    """An unquoted "BCH(63,30)" is one cell: split, it would shift the columns after it."""
    whole, start = [], 0
    while start < len(cells):
        end = start
        if cells[start].count("(") > cells[start].count(")"):
            ahead = range(start + 1, min(start + _BRACKETED_CELLS, len(cells)))
            end = next((i for i in ahead if cells[i].count(")") > cells[i].count("(")), start)
        whole.append(delimiter.join(cells[start : end + 1]))
        start = end + 1
    return whole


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


def tidy(text: str) -> str:
    """A title or a name on one printable line, without quotes, rules and empty cells around it."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(printable.split()).strip(" \"',;|:=*#_")
