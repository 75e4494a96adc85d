import dataclasses
import pickle

import numpy as np
import pytest

from urllc_dash import Scenario
from urllc_dash.scenario.fields import NUMBERS, PARAMETERS
from urllc_dash.scenario.units import Units, nr_use_rate
from urllc_dash.support.notation import parse_number


def test_fields_are_the_declared_parameters():
    assert [field.name for field in dataclasses.fields(Scenario)] == list(PARAMETERS)


def test_equal_values_make_equal_scenarios():
    one, other = Scenario(snr_db=np.int64(0), n=100.0), Scenario().replace(snr_db=-0.0, n=100)
    assert one == other == pickle.loads(pickle.dumps(other)) and hash(one) == hash(other)
    assert repr(one) == repr(other)
    with pytest.raises(dataclasses.FrozenInstanceError):
        one.n = 3


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *[("snr_db", bad) for bad in (41, float("nan"), "1", None, True, [1], 1j)],
        *[("n", bad) for bad in (0, 1.5, float("inf"), 50001)],
        ("arrival_rate", 0),
        ("threshold", 0),
        ("policy", "fifo"),
        ("scheme", ["arq"]),
    ],
)
def test_a_bad_value_names_the_field_the_value_and_what_is_allowed(field, value):
    for build in (Scenario, Scenario().replace):
        with pytest.raises(ValueError) as caught:
            build(**{field: value})
        assert all(
            part in str(caught.value) for part in (field, str(value), PARAMETERS[field].allowed)
        )


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"channel": "rayleigh", "scheme": "vlsf", "pilots": 2}, "pilots=2.*scheme=vlsf"),
        ({"channel": "rayleigh", "bound": "normal"}, "bound=normal.*channel=rayleigh"),
        ({"scheme": "vlsf", "bound": "metaconverse"}, "bound=metaconverse.*scheme=vlsf"),
        ({"channel": "rayleigh", "branches": 4, "pilots": 3, "n": 15}, "at least 16"),
        ({"antennas": 2}, "antennas=2 needs channel=rayleigh"),
        ({"n": 1, "deadline": 20001}, "deadline=20001 must be at most 20000"),
        ({"users": 2, "timing": "async"}, "users=2 is not covered with timing=async"),
        ({"overhead": 91}, "overhead=91 leaves no data in n=91"),
        ({"channel": "rayleigh", "branches": 4, "overhead": 88}, "at least 92"),
    ],
)
def test_a_combination_that_is_not_covered_is_refused_by_name(fields, named):
    with pytest.raises(ValueError, match=named):
        Scenario(**fields)


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        *[
            ("arrival_rate", text, 1e-3)
            for text in ("1e-3", "0,001", " 1E−3 ", ".001", "10^-3", "10⁻³")
        ],
        ("snr_db", "−2,5", -2.5),
        ("snr_db", "1,250", 1.25),
        ("snr_db", "+3 dB", 3),
        ("deadline", "1,000", 1000),
        ("deadline", "1 000", 1000),
        ("deadline", "3e2", 300),
        ("threshold", "Best", None),
        ("threshold", "", None),
        ("k", "32 bytes", 256),
    ],
)
def test_text_as_people_type_it(field, text, value):
    assert Units().parse(NUMBERS[field], text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1_0", "1,2,3", "0x10", "--1", "<b>"])
def test_text_that_is_no_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("deadline", "1", 2688),
        ("deadline", "0,5 ms", 1344),
        ("deadline", "100us", 269),
        ("deadline", "300 uses", 300),
        ("k", "32", 256),
        ("k", "30 bits", 30),
        ("arrival_rate", "2,688", 1e-3),
        ("arrival_rate", "26.88/s", 1e-5),
        ("n", "500", 500),
    ],
)
def test_real_units(field, text, value):
    assert Units(nr_use_rate(30, 4, real=True)).parse(NUMBERS[field], text) == value


@pytest.mark.parametrize("unit", ["ms", "us"])
def test_a_shown_time_reads_back_as_the_same_number_of_uses(unit):
    units, deadline = Units(2_688_000, unit), NUMBERS["deadline"]
    for uses in (1, 7, 300, 2688, 19_999, 200_000):
        assert units.parse(deadline, units.text(deadline, uses)) == uses


def test_real_units_refuse_in_their_own_terms():
    with pytest.raises(ValueError, match=r"deadline must be from 1e-3 to 8000 ms, not '9000'"):
        Units(1e6).parse(NUMBERS["deadline"], "9000")
    with pytest.raises(ValueError, match="needs a use rate"):
        Units().parse(NUMBERS["deadline"], "1 ms")
    with pytest.raises(ValueError, match="spacing"):
        nr_use_rate(20, 4, real=True)
