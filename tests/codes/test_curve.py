"""Using a curve: interpolation, scenarios, the gap to a bound, JSON and the sample."""

import json
import math
import pickle
import zlib
from pathlib import Path
from urllib.parse import quote

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from urllc_dash import codes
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


class Column:
    """What a pandas series offers to NumPy and to Python."""

    def __init__(self, values):
        self.values = np.array(values)

    def __array__(self, dtype=None, copy=None):
        return self.values

    def tolist(self):
        return self.values.tolist()


@pytest.mark.parametrize("kind", [Column, np.float32, lambda values: list(np.float32(values))])
def test_numpy_and_pandas_values_are_numbers(kind):
    fields = {"name": "", "snr_db": kind([0, 2]), "frame_error": kind([0.25, 0.0625])}
    curve = CodeCurve(n=np.int16(63), k=np.array(30.0), **fields)
    assert json.loads(json.dumps(curve.to_dict()))["frame_error"] == [0.25, 0.0625]
    assert curve.error_at(kind([1, 2])) == pytest.approx([0.125, 0.0625])


def test_errors_have_the_shape_of_the_snrs():
    assert type(CURVE.error_at(np.float32(1))) is float
    assert CURVE.error_at([[0, 1], [2, 3]]).shape == (2, 2)
    with pytest.raises(CodeCurveError, match="not at snr_db=4"):
        CURVE.error_at([1, 4])


@pytest.mark.parametrize("snr_db", ["1", None, True, 1j, [1, [2]], 10**400])
def test_an_snr_must_be_a_number(snr_db):
    with pytest.raises(CodeCurveError, match="must be a number"):
        CURVE.error_at(snr_db)


def test_a_curve_survives_pickling():
    assert pickle.loads(pickle.dumps(sample_curve())) == sample_curve()


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("", "CodeCurveError"),
        ("snr,fer\n1,0.1", "MissingSizeError"),
        ("snr,FER SC,FER BP\n1,0.1,0.2", "SeveralCurvesError"),
        ("16QAM\nsnr,fer\n1,0.1", "NotCoveredError"),
    ],
)
def test_an_error_survives_pickling(text, kind):
    with pytest.raises(CodeCurveError) as refusal:
        codes.read_code_curve(text)
    copy = pickle.loads(pickle.dumps(refusal.value))
    assert type(copy) is getattr(codes, kind)
    assert (str(copy), vars(copy)) == (str(refusal.value), vars(refusal.value))


@settings(max_examples=100, deadline=None, derandomize=True)
@given(
    st.text(max_size=80).map(lambda text: "".join(filter(str.isprintable, text))),
    st.dictionaries(st.floats(-100, 100), st.floats(0, 1, exclude_min=True), min_size=1),
)
def test_a_curve_survives_a_url_exactly(name, points):
    snrs = sorted(points)
    curve = CodeCurve(name=name, n=63, k=30, snr_db=snrs, frame_error=[points[x] for x in snrs])
    assert quote(curve.to_text(), safe="") == curve.to_text()
    assert CodeCurve.from_text(curve.to_text()) == curve


def test_a_text_that_was_cut_or_edited_is_refused():
    text = CURVE.to_text()
    cut = [text[:end] for end in range(len(text))]
    edited = [text[:i] + "7" + text[i + 1 :] for i in range(len(text)) if text[i] != "7"]
    for damaged in [*cut, *edited, text + "\n", text.encode(), None]:
        with pytest.raises(CodeCurveError):
            CodeCurve.from_text(damaged)


@pytest.mark.parametrize(
    "body",
    [
        "c2~~63~30~1~0.1",
        "c1~Cg~63~30~1~0.1",
        "c1~_w~63~30~1~0.1",
        "c1~~0~30~1~0.1",
        f"c1~~{'9' * 5000}~30~1~0.1",
        "c1~~63~30~1e999~0.1",
        "c1~~63~30~2_1~0.1_0.2",
        "c1~~63~30~1_2~0.1",
        "c1~~63~30~1~2",
    ],
    ids=lambda body: body[:24],
)
def test_a_right_checksum_does_not_excuse_wrong_fields(body):
    with pytest.raises(CodeCurveError):
        CodeCurve.from_text(f"{body}~{zlib.crc32(body.encode()):08x}")
