"""An .xlsx workbook as tab-separated text, read within fixed limits of memory and time."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.codes.layout.table import UNSAVED
from urllc_dash.codes.layout.text import MOST_BYTES

ZIP_MARK = b"PK\x03\x04"
_MOST_UNPACKED = 8 * MOST_BYTES
_MOST_ELEMENTS = 100_000  # 2000 rows of 20 numbers take 82,000
_MOST_CELLS = 500_000  # with the empty ones between
_MOST_PASSES = 8  # over the unpacked bytes; each sheet is read for its size, values and formulas
_LITERAL = re.compile(r'"[^"]*"|\\.')
_TOO_LARGE = "the workbook is too large once unpacked: keep only the sheets with curves"


def read_sheets(data: bytes) -> dict[str, str]:
    """The text of each sheet, by its name. A row of the sheet is a line of the text."""
    import openpyxl  # slow to import, and seldom needed

    try:
        checked = _repacked(data)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # on styles and extensions
            values, formulas = (
                openpyxl.load_workbook(
                    _Metered(checked), read_only=True, data_only=saved, keep_links=False
                )
                for saved in (True, False)
            )
            return _texts(values.worksheets, formulas.worksheets)
    except CodeCurveError:
        raise
    except Exception as error:  # a damaged part can raise nearly anything in openpyxl
        if isinstance(error.__cause__, CodeCurveError):
            raise error.__cause__ from None
        message = "the file is an archive but no intact .xlsx workbook: save it as CSV or .xlsx"
        raise CodeCurveError(message) from error


def _repacked(data: bytes) -> bytes:
    """The archive's well-formed XML parts, uncompressed. Declared sizes are not trusted."""
    room, elements, packed = _MOST_UNPACKED, 0, io.BytesIO()

    def count(*_: object) -> None:
        nonlocal elements
        if (elements := elements + 1) > _MOST_ELEMENTS:
            raise CodeCurveError(_TOO_LARGE)

    def refuse(*_: object) -> None:
        raise CodeCurveError("the workbook declares an XML document type, as no spreadsheet does")

    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w") as target:
        for name in dict.fromkeys(source.namelist()):
            # Only these methods unpack no more than is asked for.
            if source.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile(name)
            with source.open(name) as stream:
                part = stream.read(room + 1)
            if (room := room - len(part)) < 0:
                raise CodeCurveError(_TOO_LARGE)
            parser = expat.ParserCreate()
            # Entities can be declared only in a document type, so none is ever expanded.
            parser.StartElementHandler, parser.StartDoctypeDeclHandler = count, refuse
            try:
                parser.Parse(part, True)
            except expat.ExpatError:
                if name.endswith((".xml", ".rels")):
                    raise
            else:
                target.writestr(name, part)
    return packed.getvalue()


class _Metered(io.BytesIO):
    """Bytes that can be read only a few times over, since many sheets may name one large part."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._room = _MOST_PASSES * len(data)

    def read(self, size: int | None = -1) -> bytes:
        data = super().read(size)
        self._room -= len(data)
        if self._room < 0:
            raise CodeCurveError(_TOO_LARGE)
        return data


def _texts(values: list[Any], formulas: list[Any]) -> dict[str, str]:
    texts, cells, characters = {}, 0, 0
    for saved, typed in zip(values, formulas, strict=True):
        lines = []
        for row, sources in zip(_rows(saved), _rows(typed), strict=True):
            if (cells := cells + len(row) + 1) > _MOST_CELLS:
                raise CodeCurveError(_TOO_LARGE)
            shown = []
            for cell, source in zip(row, sources, strict=True):
                shown.append(_shown(cell, source))
                if (characters := characters + len(shown[-1])) > MOST_BYTES:
                    raise CodeCurveError(_TOO_LARGE)
            lines.append(shown)
        width = max((i for line in lines for i, text in enumerate(line, 1) if text), default=0)
        if width * sum(map(any, lines)) > _MOST_CELLS:
            raise CodeCurveError(_TOO_LARGE)
        padded = ((line + [""] * width)[:width] if any(line) else [] for line in lines)
        texts[saved.title] = "\n".join(map("\t".join, padded))
    return texts


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs declare a wrong extent, which would cut rows off
    return iter(sheet.iter_rows())


def _shown(cell: Any, source: Any) -> str:
    """A cell's full value, as a percentage if the sheet shows it as one."""
    value = cell.value
    if value is None:
        return UNSAVED if source.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, int | float) and "%" in cell.number_format:
        scaled = "%" in _LITERAL.sub("", cell.number_format)
        return f"{value * (100 if scaled else 1):.15g}%"
    return " ".join(str(value).split()).replace('"', "'")
