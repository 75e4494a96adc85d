"""Channels, modulations and headings are honoured or refused."""

import math
import re

import pytest

from urllc_dash.codes import (
    CodeCurveError,
    NotCoveredError,
    SeveralCurvesError,
    read_code_curve,
    read_code_curves,
)

SIZES = {"n": 100, "k": 25}


def snr_of(title, heading):
    return read_code_curve(f"{title}\n{heading},FER\n4,0.1", **SIZES).snr_db[0]


@pytest.mark.parametrize(
    "title", ["QPSK", "Modulation: Gray 4-QAM", "modulation,qpsk", "num_bits_per_symbol = 2"]
)
def test_qpsk_has_two_real_uses_a_symbol(title):
    # Es = 2 Ec = 2 (k/n) Eb, and ρ = 2 Ec/N0.
    assert snr_of(title, "Es/N0") == snr_of(title, "SNR") == 4
    assert snr_of(title, "Ec/N0") == pytest.approx(4 + 10 * math.log10(2))
    assert snr_of(title, "Eb/N0") == pytest.approx(4 + 10 * math.log10(0.5))


@pytest.mark.parametrize(
    "title",
    [
        "Channel: AWGN\nModulation: BPSK",
        "channel;BI-AWGN",
        "AWGN channel, 2-PAM, no fading",
        "Channel coding: polar, designed for the BEC",
        "Gaussian approximation, by Eva",
        "Modulation: BPSK\nModulation order: 2",
    ],
)
def test_bpsk_on_awgn_is_read(title):
    assert snr_of(title, "Es/N0") == pytest.approx(4 + 10 * math.log10(2))


@pytest.mark.parametrize(
    ("title", "named"),
    [
        ("LDPC over Rayleigh fading", "Rayleigh"),
        ("# channel = TDL-C", "TDL-C"),
        ("Channel,underwater", "underwater"),
        ("AWGN and Rician", "Rician"),
        ("EVA70", "EVA70"),
        ("Binary symmetric channel", "Binary symmetric"),
        ("AWGN, 16-QAM", "16-QAM"),
        ("qam64", "qam64"),
        ("8PSK", "8PSK"),
        ("DQPSK", "DQPSK"),
        ("QPSK, anti-Gray", "anti-Gray"),
        ("Modulation: chirp", "chirp"),
        ("Modulation: 16", "16"),
        ("Qm = 6", "6 bits per symbol"),
        ("BPSK or QPSK", "both BPSK and QPSK"),
    ],
)
@pytest.mark.parametrize("layout", ["{}\nsnr,fer\n4,0.1", "snr,fer\n4,0.1\n{}"])
def test_anything_else_is_refused_by_name(layout, title, named):
    with pytest.raises(NotCoveredError, match=named):
        read_code_curve(layout.format(title), **SIZES)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("snr,fer,channel\n4,0.1,Rayleigh", ""),
        ("snr,fer,setup\n4,0.1,Rayleigh", ""),
        ("snr,FER Rayleigh\n4,0.1", ""),
        ("snr (Rayleigh),FER\n4,0.1", ""),
        ("Rayleigh\nSNR: 4 5\nFER: 0.1 0.01", ""),
        ("snr,fer\n4,0.1", "ldpc_Rayleigh_50it"),
    ],
)
def test_a_channel_is_found_wherever_it_is_stated(text, name):
    with pytest.raises(NotCoveredError, match="Rayleigh"):
        read_code_curve(text, name=name, **SIZES)


def test_each_curve_has_its_own_channel():
    text = "AWGN and Rayleigh\nsnr,FER Rayleigh,FER AWGN\n4,0.3,0.1"
    (curve,) = read_code_curves(text, **SIZES)
    assert curve.frame_error == (0.1,) and "left out 1 of 2" in curve.notes[-1]


def test_an_snr_that_the_text_defines_is_converted():
    assert snr_of("# SNR is Eb/N0", "SNR") == snr_of("", "Eb/N0")
    notes = read_code_curve("Against Eb/N0\nSNR,FER\n4,0.1", **SIZES).notes
    assert "Warning: the file mentions Eb/N0, but its SNR is not headed so." in notes


NEAR = ["log10(FER)", "FER std", "FER_upper", "1-FER", "FER (x1e-3)", "FER ×10⁻³", "FER ppm"]
NEAR += ["undetected FER", "target BLER", "FER 95% CI", "FER ±", "FER (dB)", "FER/BER", "Time per"]


@pytest.mark.parametrize("heading", NEAR)
def test_a_heading_near_the_frame_error_is_not_it(heading):
    with pytest.raises(CodeCurveError, match=re.escape(f"{heading!r} is not the frame error")):
        read_code_curve(f"snr,{heading}\n4,0.5", **SIZES)
    assert read_code_curve(f"snr,{heading},FER\n4,0.5,0.1", **SIZES).frame_error == (0.1,)


@pytest.mark.parametrize(
    "heading", ["FER (95% CI)", "simulated BLER", "FER SCL-8", "BLER (min-sum)", "FER_L32"]
)
def test_a_heading_may_say_whose_error_it_is(heading):
    assert read_code_curve(f"snr,{heading}\n4,0.1", **SIZES).frame_error == (0.1,)


def test_an_unknown_word_in_the_heading_needs_a_choice():
    text = "snr,FER header\n4,0.1"
    with pytest.raises(SeveralCurvesError, match="'FER header' may mean something else"):
        read_code_curve(text, **SIZES)
    assert read_code_curve(text, curve=1, **SIZES).frame_error == (0.1,)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("snr,fer\n1,0.1\n2,0.01\n3,0.02", "rises with the SNR, from 0.01 at ρ = 2.00 dB to 0.02"),
        ("snr,fer,\n1,0.1,0.05", "column 3 has numbers but no heading"),
        ("MCS 20\nsnr,fer\n1,0.1", "names an MCS but no modulation"),
        ("snr,fer,FE,FRA\n1,0.5,5,1000", "on line 2 the frame error is 0.5, but the counts give"),
    ],
)
def test_what_is_odd_gets_a_warning(text, warning):
    notes = read_code_curve(text, **SIZES).notes
    assert any(note.startswith("Warning") and warning in note for note in notes)
