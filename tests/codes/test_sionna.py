"""Sionna's printed tables and its JSON, with invented numbers."""

import json

import pytest

from urllc_dash.codes import (
    CodeCurveError,
    MissingSizeError,
    NotCoveredError,
    read_code_curve,
    read_code_curves,
)

PRINTED = """\
EbNo [dB] |   BER |  BLER | bit errors | num bits | block errors | num blocks | runtime [s] | status
-------------------------------------------------------------------------------------------------
 1.0 | 5.0e-02 | 4.0e-01 | 3200 | 64000 | 400 | 1000 | 0.3 |reached target block errors
 2.0 | 1.0e-02 | 1.0e-01 | 1280 | 128000 | 200 | 2000 | 0.1 |reached max iterations
 3.0 | 1.0e-03 | 1.0e-02 | 1280 | 1280000 | 200 | 20000 | 0.3 |reached target block errors
 4.0 | 0.0e+00 | 0.0e+00 | 0 | 1280000 | 0 | 20000 | 0.1 |reached max iterations

Simulation stopped as no error occurred @ EbNo = 4.0 dB.
"""


def test_a_printed_table_gives_k_by_its_counts():
    curve = read_code_curve(PRINTED, n=128)
    assert (curve.k, curve.snr_db, curve.frame_error) == (64, (1, 2, 3), (0.4, 0.1, 0.01))


@pytest.mark.parametrize(("title", "n"), [("", 64), ("k = 32\n", 128)])
def test_counted_bits_that_may_not_be_k_are_a_doubt(title, n):
    with pytest.raises(MissingSizeError, match=r"64 \(from 'num bits' over 'num blocks'\)"):
        read_code_curve(title + PRINTED, n=n)


def test_a_log_gives_a_curve_for_each_run():
    log = "".join(f"Running: {name}\n{PRINTED}" for name in ("LDPC", "Polar"))
    assert [curve.name for curve in read_code_curves(log, n=128)] == ["LDPC", "Polar"]
    assert len(read_code_curves(PRINTED * 3, n=128)) == 3


def tables(category, index, *mcs, errors=(0.5, 0.01, 0)):
    entry = {"CBS": {k: {"BLER": errors} for k in (24, 100)}, "SNR_db": [-1, 1.5, 4]}
    return json.dumps(
        {"category": {category: {"index": {index: {"MCS": dict.fromkeys(mcs, entry)}}}}}
    )


def test_json_gives_the_qpsk_curves_and_says_what_it_left_out():
    curves = read_code_curves(tables(1, 1, 3, 10).encode())
    # 24 and 100 bits at the rate 251/1024 are 97.9 and 407.97 coded bits.
    assert [(curve.name, curve.n, curve.k) for curve in curves] == [
        ("MCS 3, k=24", 98, 24),
        ("MCS 3, k=100", 408, 100),
    ]
    assert (curves[0].snr_db, curves[0].frame_error) == ((-1, 1.5), (0.5, 0.01))
    assert "left out 2 of 4" in curves[0].notes[-1]
    with pytest.raises(NotCoveredError, match="MCS 10 of PDSCH table 1 is 16QAM"):
        read_code_curve(tables(1, 1, 3, 10), curve="MCS 10, k=24")


def test_an_uplink_table_with_two_meanings_is_not_guessed():
    with pytest.raises(MissingSizeError, match=r"316 .* with transform precoding\) or 42"):
        read_code_curve(tables(0, 2, 4), curve=1)
    with pytest.raises(NotCoveredError, match="only with transform precoding"):
        read_code_curve(tables(0, 2, 5), curve=1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (tables(1, 1, 3)[:-9], "JSON is damaged"),
        ('{"a":' * 100_000, "JSON is damaged"),
        ('{"snr": [1], "bler": [0.1]}', "no numbered entries under 'category'"),
        ('{"category": {}}', "holds no curve"),
        ('{"category": {}, "category": {}}', "twice"),
        (tables(2, 1, 3), "no MCS table of 5G NR"),
        (tables(1, 1, 3, errors=[0.5]), "same length"),
        (tables(1, 1, 3, errors=[0.5, True, 0]), "value 2: 'True' under 'BLER' is not a number"),
        ('{"_comment": "TDL-A",' + tables(1, 1, 3)[1:], "channel 'TDL-A'"),
    ],
    ids=lambda value: value[:20],
)
def test_other_json_is_refused_for_its_cause(text, cause):
    with pytest.raises(CodeCurveError, match=cause):
        read_code_curves(text)
