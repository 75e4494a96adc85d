"""Workbooks are read as they look, and cannot exhaust the server."""

import datetime
import io
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from urllc_dash.codes import MOST_BYTES, CodeCurveError, read_code_curve, read_code_curves

ROWS = [["Eb/N0", "FER"], [1, 0.4], [2.5, 0.0123456789], [3, 1e-3]]
TITLE = [["LDPC (128, 64)"], []]
POINTS = ((1, 2.5, 3), (0.4, 0.0123456789, 1e-3))
SHEET = "xl/worksheets/sheet1.xml"


def workbook(number_format=None, **sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in sheet["B"] if number_format else ():
            cell.number_format = number_format
    book.save(stream)
    return stream.getvalue()


def edited(old, new, rows=ROWS, part=SHEET, encoding="utf-8"):
    source, stream = zipfile.ZipFile(io.BytesIO(workbook(A=TITLE + rows))), io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            text = source.read(name).decode()
            assert name != part or old in text
            target.writestr(name, text.replace(old, new).encode(encoding) if name == part else text)
    assert len(stream.getvalue()) < MOST_BYTES
    return stream.getvalue()


SAME = {
    "plain": lambda: workbook(A=TITLE + ROWS),
    "indented": lambda: workbook(A=[[None, None, *row] for row in [[], *TITLE, *ROWS]]),
    "sizes on another sheet": lambda: workbook(Setup=[["n", 128], ["k", 64]], A=ROWS, Empty=[]),
    "numbers as text": lambda: workbook(A=TITLE + [[str(cell) for cell in row] for row in ROWS]),
    "unsplit CSV": lambda: workbook(A=TITLE + [[f"{snr},{error}"] for snr, error in ROWS]),
    "across": lambda: workbook(A=TITLE + list(zip(*ROWS, strict=True))),
    "shown rounded": lambda: workbook("0.0", A=TITLE + ROWS),
    "shown in percent": lambda: workbook("0%", A=[*TITLE, ["Eb/N0", "FER (%)"], *ROWS[1:]]),
    "typed in percent": lambda: workbook(
        '0.0"%"', A=[*TITLE, ROWS[0], [1, 40], [2.5, 1.23456789], [3, 0.1]]
    ),
    "saved formula": lambda: edited("<v>0.4</v>", "<f>2/5</f><v>0.4</v>"),
    "wrong extent": lambda: edited('ref="A1:B6"', 'ref="A1:A4"'),
}


@pytest.mark.parametrize("variant", SAME)
def test_a_variant_gives_the_same_curve(variant):
    curve = read_code_curve(SAME[variant]())
    assert (curve.n, curve.k, curve.snr_db, curve.frame_error) == (128, 64, *POINTS)
    assert "Read from the sheet 'A'." in curve.notes


def test_each_sheet_is_a_curve_with_its_own_sizes_and_channel():
    data = workbook(BP=TITLE + ROWS, Rayleigh=TITLE + ROWS, Short=[["(64, 32)"], *ROWS])
    assert [(curve.name, curve.n) for curve in read_code_curves(data)] == [
        ("BP", 128),
        ("Short", 64),
    ]


ENTITY = '<!DOCTYPE worksheet [<!ENTITY a "text">]><worksheet'
REFUSED = {
    "row 7: 'formula without": lambda: workbook(A=[*TITLE, *ROWS, [4, "=1/1000"]]),
    "'formula without .* 'Eb/N0'": lambda: workbook(A=[*TITLE, *ROWS, ["=A6+1", 1e-4]]),
    "row 7: '2026-05-04": lambda: workbook(A=[*TITLE, *ROWS, [datetime.date(2026, 5, 4), 1e-4]]),
    "row 7: '#DIV/0!'": lambda: workbook(A=[*TITLE, *ROWS, [4, "#DIV/0!"]]),
    "empty": lambda: workbook(A=[]),
    "no intact .xlsx": lambda: workbook(A=ROWS)[:-50],
    "no intact": lambda: edited("</sheetData>", ""),
    "XML document type": lambda: edited("<worksheet", ENTITY),
    "document type": lambda: edited("<worksheet", ENTITY, encoding="utf-16"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(CodeCurveError, match=cause):
        read_code_curve(REFUSED[cause]())


LISTED = '<sheet name="S{}" sheetId="1" r:id="rId1" xmlns:r="{}"/>'
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
LARGE = {
    "bytes": lambda: edited("<sheetData>", "<sheetData>" + " " * 20 * MOST_BYTES),
    "elements": lambda: edited("<sheetData>", "<sheetData>" + "<a/>" * 200_000),
    "far row": lambda: edited("</sheetData>", '<row r="999999999"/></sheetData>'),
    "text": lambda: workbook(A=[["x" * 30_000]] * 40),
    "one part as many sheets": lambda: edited(
        "</sheets>",
        "".join(LISTED.format(number, RELATIONS) for number in range(200)) + "</sheets>",
        rows=ROWS * 100,
        part="xl/workbook.xml",
    ),
}


@pytest.mark.parametrize("kind", LARGE)
def test_a_small_file_cannot_unpack_into_a_large_one(kind):
    with pytest.raises(CodeCurveError, match="too large once unpacked"):
        read_code_curve(LARGE[kind]())


def test_openpyxl_is_not_imported_until_needed():
    code = (
        "import sys, urllc_dash.codes as c; c.sample_curve(); sys.exit('openpyxl' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
