"""Several curves in one file are told apart, named, and never merged."""

import numpy as np
import pytest

from urllc_dash.codes import (
    MissingSizeError,
    SeveralCurvesError,
    read_code_curve,
    read_code_curves,
)

# Together these would make one falling curve, so only the layout can tell them apart.
POINTS = [((1, 3), (0.5, 0.03)), ((2, 4), (0.2, 0.001))]
A, B, HEAD = "1,0.5\n3,0.03\n", "2,0.2\n4,0.001\n", "snr,fer\n"
NAMES = ["SC", "SCL"]

LAYOUTS = {
    "titled tables": (f"SC\n{HEAD}{A}\nSCL\n{HEAD}{B}", NAMES),
    "commented titles": (f"# SC\n# snr fer\n{A}# SCL\n# snr fer\n{B}", NAMES),
    "bare tables": (HEAD + A + HEAD + B, ["table 1", "table 2"]),
    "other headings": (f"{HEAD}{A}fer;snr\n0.2;2\n0.001;4", ["table 1", "table 2"]),
    "names under one header": (f"{HEAD}SC\n{A}SCL\n{B}", NAMES),
    "comments under one header": (f"{HEAD}# SC\n{A}\n\n# SCL\n{B}", NAMES),
    "columns": ("snr,FER (SC),SCL_FER\n1,.5,\n2,,.2\n3,.03,\n4,,.001", NAMES),
    "plain and named": ("snr,FER,FER SCL\n1,.5,\n2,,.2\n3,.03,\n4,,.001", ["FER", "SCL"]),
    "names below": ("snr,FER,\n,SC,SCL\n1,.5,\n2,,.2\n3,.03,\n4,,.001", NAMES),
    "numbers below": ("snr,FER L=,\n,1,8\n1,.5,\n2,,.2\n3,.03,\n4,,.001", ["L= 1", "L= 8"]),
    "side by side": ("SC,,,SCL,\nsnr,fer,,snr,fer\n1,.5,,2,.2\n3,.03,,4,.001", NAMES),
    "side by side, errors first": ("FER SC,snr,FER SCL,snr\n.5,1,.2,2\n.03,3,.001,4", NAMES),
    "side by side, unnamed": (
        "snr,fer,snr,fer\n1,.5,2,.2\n3,.03,4,.001\n5,0,,",
        ["fer in column 2", "fer in column 4"],
    ),
    "column of names": ("decoder,snr,fer\nSC,1,.5\nSCL,2,.2\nSC,3,.03\nSCL,4,.001", NAMES),
    "merged names": ("decoder,snr,fer\nSC,1,.5\n,3,.03\nSCL,2,.2\n,4,.001", NAMES),
    "unheaded names": (",snr,fer\nSC,1,.5\nSC,3,.03\nSCL,2,.2\nSCL,4,.001", NAMES),
    "column of numbers": ("L,snr,fer\n1,1,.5\n1,3,.03\n8,2,.2\n8,4,.001", ["L=1", "L=8"]),
    "blank line between": (f"{HEAD}{A}\n{B}", ["lines 3 to 4", "lines 6 to 7"]),
    "unknown numbers": ("it,snr,fer\n5,1,.5\n5,3,.03\n50,2,.2\n50,4,.001", ["it=5", "it=50"]),
    "numbered columns": ("snr,FER1,FER2\n1,.5,\n2,,.2\n3,.03,\n4,,.001", ["FER1", "FER2"]),
    "across": ("SC\nSNR: 1 3\nFER: .5 .03\nSCL\nSNR: 2 4\nFER: .2 .001", NAMES),
    "across, one SNR": ("snr,1,2,3,4\nFER SC,.5,,.03,\nFER SCL,,.2,,.001", NAMES),
    "across, errors first": (
        "FER: .5 .03\nSNR: 1 3\nFER: .2 .001\nSNR: 2 4",
        ["table 1", "table 2"],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_both_curves(layout):
    text, names = "Polar (128, 64)\n" + LAYOUTS[layout][0], LAYOUTS[layout][1]
    curves = read_code_curves(text)
    assert [(curve.snr_db, curve.frame_error) for curve in curves] == POINTS
    assert [curve.name for curve in curves] == names
    with pytest.raises(SeveralCurvesError) as refusal:
        read_code_curve(text)
    assert list(refusal.value.names) == names


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (f"{HEAD}{A}1,0.2\n3,0.001", ["lines 2 to 3", "lines 4 to 5"]),
        ("it,snr,fer\n5,1,.5\n50,1,.2\n5,3,.03\n50,3,.001", ["it=5", "it=50"]),
        (f"SC\n{HEAD}{A}SC\n{HEAD}{A}BP\n{HEAD}{B}", ["SC #1", "SC #2", "BP"]),
        (f"{HEAD}{A}{HEAD}4,0.2\n5,0.01", ["table 1", "table 2"]),
    ],
)
def test_the_numbers_can_show_that_there_are_several(text, names):
    assert [curve.name for curve in read_code_curves(text, n=128, k=64)] == names


@pytest.mark.parametrize("heading", ["status", "frame errors", "iterations", "Mb/s"])
@pytest.mark.parametrize("last", [0.001, 0.031])
def test_a_column_of_measurements_splits_nothing(heading, last):
    text = f"snr,fer,{heading}\n1,.5,100\n2,.2,101\n3,.03,100\n4,{last},101"
    assert read_code_curve(text, n=128, k=64).snr_db == (1, 2, 3, 4)


@pytest.mark.parametrize(
    "text",
    [
        f"LDPC (128,64)\n{HEAD}{A}LDPC (64,32)\n{HEAD}{B}",
        "snr,FER (128,64),FER (64,32)\n1,.5,.6\n3,.03,.1",
        "n,k,snr,fer\n128,64,1,.5\n128,64,3,.03\n64,32,1,.6\n64,32,3,.1",
        'code,snr,fer\n"(128,64)",1,.5\n"(128,64)",3,.03\n"(64,32)",1,.6\n"(64,32)",3,.1',
    ],
)
def test_each_curve_has_its_own_sizes(text):
    assert [(curve.n, curve.k) for curve in read_code_curves(text)] == [(128, 64), (64, 32)]


@pytest.mark.parametrize(
    "text",
    [
        f"LDPC (128,64)\n{HEAD}{A}Turbo\n{HEAD}{B}",
        f"{HEAD}{A}LDPC (128,64)\n{HEAD}{B}LDPC (64,32)",
    ],
)
def test_a_curve_does_not_take_its_neighbours_sizes(text):
    with pytest.raises(MissingSizeError, match=r"^curve '"):
        read_code_curve(text, curve=2)


TEXT = "(128, 64)\n" + LAYOUTS["titled tables"][0]


@pytest.mark.parametrize("choice", ["SCL", " scl ", 2, "2", np.int64(2)])
def test_a_curve_is_chosen_by_name_or_number(choice):
    curve = read_code_curve(TEXT, curve=choice)
    assert curve.name == "SCL" and "This is curve 2 of 2 in the file, 'SCL'." in curve.notes


@pytest.mark.parametrize("choice", ["S", "", 0, 3, -1, True, 1.5])
def test_another_choice_lists_the_curves(choice):
    with pytest.raises(SeveralCurvesError, match=r"has no curve .* 1 'SC', 2 'SCL'"):
        read_code_curve(TEXT, curve=choice)
