"""The files in `files/`: invented numbers in the layouts of real files."""

from pathlib import Path

import pytest

from urllc_dash.codes import CodeCurveError, load_code_curve, load_code_curves

FILES = Path(__file__).parent / "files"

READ = {
    "title_log2_n.txt": (64, 32, 2, 0.03),
    "title_frames_N.csv": (128, 64, 2, 0.03),
    "heading_confidence.csv": (128, 64, 2, 0.03),
    "row_ends_semicolon.txt": (120, 36, -0.22, 0.01),
    "progress_rows_cr.txt": (128, 64, 1, 0.105),
    "commented_rows_under_header.txt": (128, 64, 2, 0.02),
    "rows_not_columns.csv": (128, 64, 2, 0.03),
    "counts_only.csv": (128, 64, 2, 0.02),
}
SEVERAL = {
    "two_tables_offset_grids.csv": {"SC": (0.5, 0.2, 0.03), "SCL-8": (0.08, 0.004, 0.00005)},
    "column_per_decoder.csv": {"BP": (0.5, 0.2, 0.03), "OSD": (0.2, 0.03, 0.001)},
}
REFUSED = {
    "title_polynomials.csv": "supply n and k",
    "other_channel_lines.txt": "channel 'Rayleigh' and the modulation '16QAM'",
    "erasure_trace.txt": "channel 'BEC'",
}


def test_every_file_is_a_case():
    assert {path.name for path in FILES.glob("[!.]*")} == {*READ, *SEVERAL, *REFUSED}


@pytest.mark.parametrize("name", READ)
def test_a_file_gives_its_curve(name):
    curve, (n, k, snr_db, error) = load_code_curve(FILES / name), READ[name]
    assert (curve.name, curve.n, curve.k) == (Path(name).stem, n, k)
    assert curve.snr_db[curve.frame_error.index(error)] == pytest.approx(snr_db, abs=0.005)
    assert not any(note.startswith("Warning") for note in curve.notes)


@pytest.mark.parametrize("name", SEVERAL)
def test_a_file_gives_each_of_its_curves(name):
    curves = load_code_curves(FILES / name)
    assert {curve.name: curve.frame_error for curve in curves} == SEVERAL[name]
    assert {(curve.n, curve.k) for curve in curves} == {(128, 64)}
    assert load_code_curve(FILES / name, curve=2) == curves[1]
    with pytest.raises(CodeCurveError, match=".*".join(SEVERAL[name])):
        load_code_curve(FILES / name)


@pytest.mark.parametrize("name", REFUSED)
@pytest.mark.parametrize("load", [load_code_curve, load_code_curves])
def test_a_file_is_refused_for_its_cause(load, name):
    with pytest.raises(CodeCurveError, match=REFUSED[name]):
        load(FILES / name)
