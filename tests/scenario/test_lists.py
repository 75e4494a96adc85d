import pickle

import pytest

from urllc_dash import Scenario, evaluate, sweep
from urllc_dash.scenario.lists import column, rows_alike, variants

SWEEPS = [
    ("arrival_rate", [1e-4, 1e-3]),
    ("overhead", [0, 30]),
    ("snr_db", [0, 2, 0]),
    ("scheme", ["arq", "vlsf", "chase", "arq"]),
    ("max_frames", [None, 1, 2]),
    ("policy", ["fcfs-1", "lcfs-s"]),
]


@pytest.mark.parametrize(("field", "values"), SWEEPS)
def test_variants_group_as_any_list_does(field, values):
    quick = variants(Scenario(), field, values)
    plain = [Scenario(**{field: value}) for value in values]
    assert list(quick) == plain
    for name in (field, "k"):
        assert rows_alike(quick, name, "n") == rows_alike(plain, name, "n")
        assert column(quick, name).tolist() == column(plain, name).tolist()


@pytest.mark.parametrize(("field", "values"), SWEEPS)
def test_a_sweep_equals_its_points_also_after_pickling(field, values):
    curve = pickle.loads(pickle.dumps(sweep(Scenario(), field, values)))
    points = [evaluate(Scenario(**{field: value})) for value in values]
    for name in ("delay_violation", "age_violation", "load"):
        expected = [getattr(point, name) for point in points]
        assert getattr(curve, name) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("field", "values", "cause"),
    [
        ("overhead", [0, 91], "leaves no data"),
        ("pilots", [0, 2], "pilots=2 needs channel"),
        ("n", [50, 0], "n must be"),
        ("snr", [1], "not a field"),
    ],
)
def test_each_variant_is_checked(field, values, cause):
    with pytest.raises(ValueError, match=cause):
        variants(Scenario(), field, values)
