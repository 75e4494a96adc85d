"""A size is taken only where the file leaves no doubt."""

import pytest

from urllc_dash.codes import MissingSizeError, read_code_curve
from urllc_dash.scenario.fields import NUMBERS

TABLE = "Eb/N0,FER\n1,0.4\n2,0.1\n3,0.01"


@pytest.mark.parametrize(
    "title",
    [
        "Polar(n=7) (128,64)",
        "N = 128, n = 7, K = 64",
        "(128,64), n=2^7",
        "(128,64), N = 1e5",
        "(128,64), N = 10000 codewords per point",
        "(128,64)\nNumber of frames N = 5000",
        "(128,64), list size K = 8",
        "TBCC (128,64), K=7, (171,133)",
        "Convolutional (2,1,7) code, n=128, k=64",
        "(6,3)-regular LDPC (128,64)",
        "LDPC (128,64), quantisation (6,2), SNR range [5, 1]",
        "(n,k) = (128,64), R = 1/2",
        "n=128, k=64, punctured from rate 1/3",
        "n = 128, k = 64, 50 iterations",
        '"LDPC (128","64)"',
        "LDPC (128\t64)",
        "n,128,,\nk,64,,",
        "LDPC (16,8) over GF(256), n = 128 bits, k = 64 bits",
        "Extended BCH (128,64) from GF(2^7)",
    ],
)
def test_what_is_no_size_is_passed_over(title):
    curve = read_code_curve(f"{title}\n{TABLE}")
    assert (curve.n, curve.k) == (128, 64)


@pytest.mark.parametrize(
    ("title", "missing", "named"),
    [
        ("(128,64), N = 5000", "n", "5000 .* or 128"),
        ("(128,64), K = 8", "k", "8 .* or 64"),
        ("Polar code, n=7, k=64", "nk", r"2\^7 = 128"),
        ("n = 128, 256; k = 64", "n", "128 .* or 256"),
        ("n, k = 128, 64", "nk", "no n"),
        ("n,k,\n128,64,", "nk", "no n and no k"),
        ("Polar, A=32, K=43, E=108, N=128", "nk", "128 .* or 108 .* 43 .* or 32"),
        ("n = 512, k = 32 B", "k", "256"),
        ("RS(31, 21)", "nk", "31 .* symbols.* or 155 .* 21 .* or 105"),
        ("Reed-Solomon, n=255, k=239", "nk", "2040 .* 1912"),
        ("LDPC (32,16) over GF(16)", "nk", "128 .* 64"),
        ("Non-binary LDPC (32,16)", "nk", "may count symbols"),
        ("QPSK, n = 64 channel uses, k = 64", "n", "64 .* or 128"),
        ("Turbo code (15,13)", "nk", "no n and no k"),
        ("Viterbi, K=7, n=128", "k", "no k"),
        ("Rate 1/2, n=1024, k=64", "nk", "rate of 0.5"),
        ("Run (24, 23)", "nk", "better than any code"),
        (f"k = 64, n = {NUMBERS['n'].limits[1] + 1:.0f}", "n", "must be a whole number"),
    ],
)
def test_a_doubt_is_put_to_the_caller(title, missing, named):
    with pytest.raises(MissingSizeError, match=named) as refusal:
        read_code_curve(f"{title}\n{TABLE}")
    assert refusal.value.missing == tuple(missing)
    assert read_code_curve(f"{title}\n{TABLE}", n=128, k=64).snr_db == (1, 2, 3)


@pytest.mark.parametrize("sizes", ["n,128,128\nk,64,64", "n,128,\nk,64,"])
def test_a_table_that_runs_across_has_its_sizes_in_rows(sizes):
    curve = read_code_curve(f"snr,1,2\nfer,0.4,0.1\n{sizes}")
    assert (curve.n, curve.k, curve.snr_db) == (128, 64, (1, 2))


def test_a_column_that_contradicts_the_title_is_a_doubt():
    with pytest.raises(MissingSizeError, match=r"5000 \(from the column 'N'\) or 128"):
        read_code_curve("(128,64)\nsnr,fer,N\n1,0.4,5000\n2,0.1,5000")


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("snr,fer\n-4,0.1\n-3,0.001", "better than any code"),
        ("snr,fer\n16,0.1\n18,0.001", "worse than repeating"),
    ],
)
def test_an_implausible_curve_is_a_question_and_once_answered_a_warning(text, why):
    with pytest.raises(MissingSizeError, match=why):
        read_code_curve(f"(128, 64)\n{text}")
    note = read_code_curve(text, n=128, k=64).notes[-1]
    assert note.startswith("Warning") and why in note


def test_a_pair_beside_a_crc_gets_a_warning():
    assert "If k = 64 includes it" in read_code_curve(f"Polar (128,64), CRC-11\n{TABLE}").notes[4]


def test_a_punctured_length_is_asked_about_and_a_possible_order_is_warned_of():
    table = "\nEs/N0,FER\n1,0.1\n2,0.01"
    with pytest.raises(MissingSizeError, match="100"):
        read_code_curve("Polar N=128 K=64 punctured to 100" + table)
    assert any("M = 16" in note for note in read_code_curve("n=128, k=64, M=16" + table).notes)
