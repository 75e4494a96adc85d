"""Using a curve: interpolation, scenarios, the gap to a bound, JSON and the sample."""

import json
import math
from pathlib import Path

import pytest

from urllc_dash.channel.frame_error import frame_errors
from urllc_dash.channel.model import Channel
from urllc_dash.codes import CodeCurve, CodeCurveError, gap_db, sample_csv, sample_curve
from urllc_dash.scenario import Scenario

CURVE = CodeCurve(name="toy", n=63, k=30, snr_db=(0, 2, 3), frame_error=(1, 1e-2, 1e-6))


def test_interpolation_is_linear_in_the_logarithm():
    assert [CURVE.error_at(snr) for snr in (0, 1, 2.5, 3)] == pytest.approx([1, 0.1, 1e-4, 1e-6])


@pytest.mark.parametrize("snr_db", [-0.01, 3.01, math.nan])
def test_there_is_no_extrapolation(snr_db):
    with pytest.raises(CodeCurveError, match="from 0 to 3 dB"):
        CURVE.error_at(snr_db)


def test_apply_gives_arq_with_the_code():
    scenario = CURVE.apply(Scenario(snr_db=1, k=8, scheme="vlsf", deadline=500))
    assert scenario == Scenario(snr_db=1, n=63, k=30, deadline=500, frame_error=CURVE.error_at(1))
    with pytest.raises(CodeCurveError, match="channel=rayleigh"):
        CURVE.apply(Scenario(channel="rayleigh"))


@pytest.mark.parametrize("shift", [-1, 0.5, 7])
def test_a_shifted_bound_has_that_gap(shift):
    error = frame_errors(Channel(2), 30, [63])
    curve = CodeCurve(name="", n=63, k=30, snr_db=(2 + shift,), frame_error=error)
    assert gap_db(curve, Scenario(snr_db=2 + shift)) == pytest.approx(shift, abs=1e-3)


def test_there_is_no_gap_without_a_crossing():
    assert gap_db(CURVE, Scenario(snr_db=4)) is None
    assert gap_db(CURVE, Scenario(snr_db=0)) is None
    too_good = CodeCurve(name="", n=8, k=4, snr_db=(1,), frame_error=(1e-9,))
    assert gap_db(too_good, Scenario(snr_db=1)) is None


def test_a_curve_survives_json():
    assert CodeCurve.from_dict(json.loads(json.dumps(sample_curve().to_dict()))) == sample_curve()


@pytest.mark.parametrize(
    "change",
    [
        {"extra": 1},
        {"name": "a\nb"},
        {"name": None},
        {"n": "63"},
        {"k": True},
        {"snr_db": [0, 3, 2]},
        {"snr_db": [0, 2]},
        {"snr_db": [0, 2, math.nan]},
        {"snr_db": [0, 2, 10**400]},
        {"snr_db": [], "frame_error": []},
        {"snr_db": [i / 100 for i in range(2001)], "frame_error": [0.5] * 2001},
        {"frame_error": [1, 0.5, 0]},
        {"frame_error": [2, 0.5, "0.1"]},
        {"notes": "text"},
        {"notes": ["x" * 1000]},
    ],
)
def test_tampered_data_is_refused(change):
    with pytest.raises(CodeCurveError):
        CodeCurve.from_dict(CURVE.to_dict() | change)


def test_the_sample_follows_its_formula():
    flip = math.erfc(math.sqrt(10**0.5 / 2)) / 2
    error = sum(math.comb(63, i) * flip**i * (1 - flip) ** (63 - i) for i in range(7, 64))
    assert sample_curve().error_at(5) == pytest.approx(error, rel=1e-5)


def test_the_example_file_is_the_sample():
    example = Path(__file__).parents[2] / "examples" / "bch_63_30.csv"
    assert example.read_text() == sample_csv()
