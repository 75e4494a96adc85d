"""AFF3CT traces: a small one in their format, and published ones if a folder is named."""

import os
from pathlib import Path

import pytest

from urllc_dash.codes import (
    CodeCurveError,
    load_code_curve,
    read_code_curve,
    read_code_curves,
    sample_curve,
)

TRACE = """\
[metadata]
title=Toy (100,33) with 8 check bits

[trace]
# * Source -----
#    ** Info. bits (K_info) = 25
# * Codec -----
#    ** Info. bits (K) = 33
#    ** Codeword size (N_cw) = 128
#    ** Frame size (N) = 100
# * Modem -----
#    ** Type = BPSK
# * Channel -----
#    ** Type = AWGN
#  SNR || BER and FER || speed
# Es/N0 | Eb/N0 ||  FRA | FE |  BER |  FER || SIM_THR
#  (dB) |  (dB) ||      |    |      |      ||  (Mb/s)
# ------|-------||------|----|------|------||--------
  -4.02 |  2.00 ||  200 | 50 | 4e-2 | 0.25 ||  1.0
  -2.02 |  4.00 || 5000 | 10 | 1e-4 | 2e-3 ||  2.0  x
"""


def test_a_trace_gives_its_payload_and_frame_size():
    curve = read_code_curve(TRACE)
    assert (curve.n, curve.k, curve.frame_error) == (100, 25, (0.25, 0.002))
    assert curve.snr_db == pytest.approx((-1.01, 0.99), abs=1e-3)


@pytest.mark.parametrize(("covered", "other"), [("BPSK", "QAM"), ("AWGN", "RAYLEIGH")])
def test_another_channel_is_refused_by_name(covered, other):
    with pytest.raises(CodeCurveError, match=other):
        read_code_curve(TRACE.replace(covered, other))


def test_a_trace_with_four_point_qam_is_qpsk():
    trace = TRACE.replace("BPSK", "QAM\n#    ** Bits per symbol = 2")
    curve = read_code_curve(trace.replace("-4.02", "-1.01").replace("-2.02", "0.99"))
    assert curve.snr_db == (-1.01, 0.99)
    with pytest.raises(CodeCurveError, match=r"disagree by 3\.01 dB for QPSK"):
        read_code_curve(trace)


def test_joined_traces_keep_their_own_settings():
    other = TRACE.replace("Toy", "Twice").replace("= 25", "= 50").replace("= 100", "= 200")
    curves = read_code_curves(TRACE + other)
    assert [(curve.name[:3], curve.n, curve.k) for curve in curves] == [
        ("Toy", 100, 25),
        ("Twi", 200, 50),
    ]


def published(pattern):
    """A trace from the repository aff3ct/error_rate_references."""
    if not (folder := os.environ.get("URLLC_DASH_TRACES")):
        pytest.skip("URLLC_DASH_TRACES names no folder of AFF3CT traces")
    return load_code_curve(next(Path(folder).glob(pattern)))


@pytest.mark.parametrize(
    ("pattern", "n", "k", "points", "first_snr_db"),
    [
        ("BCH_N63_K30*", 63, 30, 37, -0.21),
        ("LDPC_N128_K64*", 128, 64, 12, 0),
        ("Polar_N160_K40*", 160, 16, 23, -5.99),
    ],
)
def test_published_traces_load(pattern, n, k, points, first_snr_db):
    curve = published(pattern)
    assert (curve.n, curve.k, len(curve.snr_db)) == (n, k, points)
    assert curve.snr_db[0] == pytest.approx(first_snr_db, abs=0.005)


def test_the_sample_agrees_with_the_published_bch_trace():
    trace, sample = published("BCH_N63_K30*"), sample_curve()
    # Its points rest on 1000 errors each, so three standard errors are 10 %.
    assert [sample.error_at(snr) for snr in trace.snr_db] == pytest.approx(
        trace.frame_error, rel=0.1
    )
