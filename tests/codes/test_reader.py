"""Tables as people save them give the same curve; doubtful ones get a message."""

import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from urllc_dash.codes import (
    MOST_BYTES,
    CodeCurveError,
    MissingSizeError,
    load_code_curve,
    read_code_curve,
    read_code_curves,
)

CLEAN = "snr_db,fer\n-1.5,0.5\n2,0.125\n4.25,0.001\n"
POINTS = ((-1.5, 2, 4.25), (0.5, 0.125, 0.001))

SAME_TABLE = {
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page": ("Résultats\n" + CLEAN).encode("cp1252"),
    "old line ends": CLEAN.replace("\n", "\r"),
    "blank rows": "\n,\n" + CLEAN.replace("\n", "\r\n,,\r\n"),
    "upper case": CLEAN.upper(),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": '"snr_db","fer"\n"-1,5","0,5"\n"2","0,125"\n"4,25","0,001"',
    "title like a header": "FER, SNR and more\nBER against Eb/N0\n\n" + CLEAN,
    "footer": CLEAN + "Total,0.626\nEnd of report",
    "commented header": "# FER vs SNR\n# snr fer\n-1.5,0.5\n2,0.125\n4.25,0.001",
    "unsorted, repeated": "fer,snr_db\n1e-3,4.25\n.5,−1.5\nfer,snr_db\n0.125,+2\n0.125,2.0",
    "index column": ",SNR [dB],BER,BLER\n0,-1.5,.1,0.5\n1,2,.01,0.125\n2,4.25,0,0.001",
    "long names": "SNR (dB)   Block error rate\n-1.5 0.5\n2 0.125\n4.25 0.001",
    "percent heading": "SNR (dB) PER (%)\n-1.5 50\n2 12.5\n4.25 0.1",
    "units in cells": "snr_db;fer\n-1,5 dB;50 %\n2 dB;12,5%\n4,25dB;0,1%",
    "row of units": "SNR,FER\ndB,%\n-1.5,50\n2,12.5\n4.25,0.1",
    "markdown": "| SNR | FER |\n|---|---|\n| -1.5 | 0.5 |\n| 2 | 0.125 |\n| 4.25 | 10^-3 |",
    "interval columns": "snr,FER low,FER,bits per frame\n-1.5,0,.5,9\n2,0,.125,9\n4.25,0,.001,9",
    "closing semicolons": CLEAN.replace("\n", ";\n"),
    "closing semicolons, spaces": "SNR (dB) FER\n-1.5 0.5;\n2 0.125 ;\n4.25 0.001;",
    "closing semicolons, commas": "SNR FER\n-1.5, 0.5;\n2,   0.125;\n4.25, 0.001;",
    "closing semicolons, semicolons": CLEAN.replace(",", ";").replace("\n", ";\n"),
    "mixed line ends": "snr fer\n-1.5 0.5\r2 0.125\r\n4.25 0.001\n",
    "progress rows": "snr fer\n-1.5 0.4\r-1.5 0.5\r\n2 0\r2 0.1\r\x1b[K2 0.125\n4.25 0.001\r",
    "remark between rows": CLEAN.replace("2,0", "# restarted\n2,0"),
    "header on each page": CLEAN.replace("2,0", "snr_db,fer\n2,0"),
    "points added later": "snr,fer\n-1.5,0.5\n4.25,0.001\n2,0.125",
    "another table below": CLEAN + "\nSNR,throughput\n5,0.7\n6,0.9",
    "bit errors below": CLEAN + "\nSNR,BER\n5,0.07\n6,0.009",
    "counts": "snr,frames,frame errors\n-1.5,200,100\n2,800,100\n4.25,1e5,100\n5,1e6,0",
    "across": "SNR,-1.5,2,4.25,5\nFER,0.5,0.125,0.001,",
    "across, as code": "fer = [0.5 0.125 1e-3];\nsnr_db = [-1.5 2 4.25];",
    "across, decimal commas": "SNR (dB);-1,5;2;4,25\nFER (%);50;12,5;0,1",
    "across, quoted": '"SNR: -1.5";" 2";" 4.25";""\n"FER: 0.5";" 0.125";" 0.001";""',
    "across, padded": "SNR: -1.5 ; 2 ; 4.25 ;  \nFrame error rate: 0.5 0.125 0.001",
    "across, spaces": "SNR (dB): -1.5 2 4.25\nFER = 0.5 0.125 0.001",
    "across, with a parameter": "SNR,-1.5,2,4.25\nFER L=1,0.5,0.125,0.001",
    "heading on two lines": '"SNR\n(dB)","FER\n(%)"\n-1.5,50\n2,12.5\n4.25,0.1',
    "first SNR blank": "snr,fer,time\n,0.9,7\n-1.5,0.5,1\n2,0.125,2\n4.25,0.001,3",
    "total row": "code,snr,fer\nA,-1.5,.5\nA,2,.125\nA,4.25,.001\nTotal,4.75,0.626",
    "name typed twice": "code,snr,fer\nPolar,-1.5,.5\npolar.,2,.125\nPOLAR,4.25,.001",
    "name with a comma": "code,snr,fer\nBCH(63,30),-1.5,.5\nBCH(63,30),2,.125\n,4.25,.001",
    "not observed": CLEAN + "5,0\n6,\n7,NaN\n8,<1e-6\n9",
}

REFUSED = {
    "": "empty",
    "1,0.5\n2,0.1": "no header row",
    "snr_db,fer": "no row of numbers",
    "snr_db,ber\n1,0.1": "only a bit error rate",
    "snr_db,loss\n1,0.1": "no frame-error column",
    "power,fer\n1,0.1": "no SNR column",
    "snr_db,FER SC,FER SCL\n1,0.1,0.2": "2 curves: .* 1 'SC', 2 'SCL'",
    "Es/N0,Eb/N0,FER\n1,1,0.1": "'Es/N0' and 'Eb/N0' disagree by 3.22 dB",
    "snr_db,fer\n1,0.1\n1,0.2": "lines 2 and 3 give different",
    "snr_db,fer\n1,5,0,1": "line 2 has 4 cells .* decimal commas",
    "snr_db\tfer\n1\t0\t0.5": "line 2 has 3 cells",
    "snr_db ber fer\n1 0.1 0.5\n2 0.2": "line 3 has 2 cells",
    "snr_db,fer\n1,50": "line 2: '50' .* add %",
    "snr_db,fer\n1,-0.1": "not a probability",
    "snr_db,fer\n1,0.1\n2,O.1": "line 3: 'O.1' under 'fer' is not a number",
    "snr_db,fer\n(1.5),0.1\n2,0.1": "line 2: .* is not a number",
    "snr_db,fer\n1e9,0.1": "not a plausible SNR",
    "snr_db,fer\n1,0\n2,0": "not observed",
    "snr_db,fer,n\n1,0.1,63\n2,0.1,127": "both 63 and 127",
    "snr_db,fer\n1,0.1\nEb/N0,fer\n2,0.1": "holds 2 curves",
    "SNR in,SNR,SNR out,fer\n1,2,3,0.1": "ambiguous which column",
    "snr;frame errors;frames\n1;100;5.000": "'5.000' under 'frames' is not a count",
    "snr;frame errors;frames\n1;100;50": "more than the 50 frames",
    "snr;frame errors\n1;100": "none counts frames",
    "SNR: 1 2 3\nFER: 0.1 0.01": "line 2 has 2 values of 'FER' for 3 SNRs",
    "FER in percent\nsnr,fer\n1,0.5": "text says 'FER in percent', but the heading 'fer'",
    "SNR values are linear\nsnr,fer\n1,0.5": "add 'linear' or 'dB' to the heading",
    "design SNR,FER\n1,0.1": "no SNR column",
    b"\xd0\xcf\x11\xe0": "old or locked workbook",
    b"PK\x03\x04": "save it as CSV",
}


@pytest.mark.parametrize("variant", SAME_TABLE)
def test_a_variant_gives_the_same_points(variant):
    curve = read_code_curve(SAME_TABLE[variant], n=63, k=30)
    assert (curve.snr_db, curve.frame_error) == POINTS


@pytest.mark.parametrize("data", REFUSED)
def test_a_refusal_names_its_cause(data):
    with pytest.raises(CodeCurveError, match=REFUSED[data]):
        read_code_curve(data, n=63, k=30)


@pytest.mark.parametrize(
    ("headings", "snr_db"),
    [
        (["snr_db", "SNR", "SNRdB", "ρ (dB)"], 4),
        (["Es/N0", "EsN0_dB", "es_n0", "SNR (Es/No)", "Eₛ/N₀"], 4 + 10 * math.log10(2)),
        (["Eb/N0", "EbNo", "ebn0dB", "$E_b/N_0$", "SNR per bit"], 4 + 10 * math.log10(0.5)),
        (["SNR (linear)"], 10 * math.log10(4)),
    ],
)
def test_each_kind_of_snr_is_converted(headings, snr_db):
    for heading in headings:
        curve = read_code_curve(f"{heading},FER\n4,0.1", n=100, k=25)
        assert curve.snr_db == pytest.approx([snr_db])
        assert repr(heading) in curve.notes[1]


@pytest.mark.parametrize(
    "title",
    [
        "n=63, k=30",
        "# K: 30; N: 63",
        "n,63\nk,30",
        '"BCH(63, 30)",,',
        "[63,30,13] code, k/n = 1/2, n - k = 33",
        "(63, 54) with a CRC, k = 30",
    ],
)
def test_sizes_come_from_a_title(title):
    curve = read_code_curve(f"{title}\n{CLEAN}")
    assert (curve.n, curve.k) == (63, 30)


@pytest.mark.parametrize(
    ("title", "missing"),
    [
        ("", ("n", "k")),
        ("n = 63", ("k",)),
        ("(63, 30) and (64, 30)", ("n",)),
        ("n = 512, k = 32 bytes", ("k",)),
        ("n = 128, constraint length K = 7", ("k",)),
    ],
)
def test_missing_sizes_can_be_asked_for(title, missing):
    with pytest.raises(MissingSizeError) as refusal:
        read_code_curve(f"{title}\n{CLEAN}")
    assert refusal.value.missing == missing


def test_notes_show_what_was_overridden_and_left_out():
    notes = read_code_curve("(63, 30)\nsnr,fer\nNaN,0.9\n1,0.1\n2,0", k=24).notes
    assert notes[3:] == (
        "n = 63 from the title's (n, k); k = 24 as given (the file says 30).",
        "Not observed (0 or blank), so left out: line 5.",
        "No SNR, so left out: line 3.",
    )


def test_a_guessed_encoding_is_reported_and_spares_what_is_utf8():
    data = "snr,FER é,FER ü\n1,0.1,0.2\n".encode() + "Résumé".encode("cp1252")
    curve = read_code_curve(data, n=63, k=30, curve="ü")
    assert any("not UTF-8" in note for note in curve.notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN + "a remark\n" * 20_000, "more than 10000 lines"),
        (CLEAN + ("a remark " * 900 + "\n") * 20, "too much is not in a table"),
        ("snr,fer" + ",a" * 99 + "\n" + "1,0.1\n" * 1000, "more than 100000 cells"),
        (
            "code,snr,fer\n" + "".join(f"c{i},1,0.1\nc{i},2,0.01\n" for i in range(301)),
            "300 curves",
        ),
    ],
    ids=lambda value: value[:20],
)
def test_the_work_on_one_file_is_limited(text, cause):
    with pytest.raises(CodeCurveError, match=cause):
        read_code_curve(text, n=63, k=30)


def test_files_too_large_or_absent_are_refused(tmp_path):
    (tmp_path / "large.csv").write_text(CLEAN + " " * MOST_BYTES)
    with pytest.raises(CodeCurveError, match="larger than 1 MB"):
        load_code_curve(tmp_path / "large.csv")
    with pytest.raises(CodeCurveError, match="cannot read"):
        load_code_curve(tmp_path / "absent.csv")


PIECES = [
    "snr",
    "Eb/N0",
    "fer",
    "ber",
    "n",
    "k",
    "0",
    "1",
    "0.5",
    "1e999",
    "FER SC",
    "frames",
    "FE",
    "code",
    "QPSK",
    "\r",
    ":",
    "{",
    *'-%#",;|\t\n\n\n ()=',
]


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.sampled_from(["", "snr,fer\n", CLEAN]), st.lists(st.sampled_from(PIECES), max_size=30))
def test_damaged_text_raises_nothing_else(start, pieces):
    with contextlib.suppress(CodeCurveError):
        read_code_curves(start + "".join(pieces), n=63, k=30)
