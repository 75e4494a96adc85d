import pytest

from urllc_dash.cli.flags import field_values
from urllc_dash.scenario.ranges import words_of
from urllc_dash.scenario.units import Units


@pytest.mark.parametrize(
    ("field", "word", "spelling"),
    [
        ("snr_db", "0:0.5:2", "0:2:0.5"),
        ("snr_db", "0:1:10", "0:10:1"),
        ("snr_db", "-8:1:-2", "-8:-2:1"),
        ("snr_db", "10:-2:0", "0:10:2"),
        ("n", "10:10:100", "10:100:10"),
        ("n", "100:5:200", "100:200:5"),
        ("arrival_rate", "1e-4:1e-4:1e-3", "1e-4:1e-3:1e-4"),
        ("deadline", "0.5ms:0.5ms:2ms", "0.5ms:2ms:0.5ms"),
    ],
)
def test_matlabs_order_is_refused_with_a_spelling_that_works(field, word, spelling):
    with pytest.raises(ValueError, match=f"write {spelling}$"):
        field_values(field, [word], Units(1e6))
    assert len(field_values(field, [spelling], Units(1e6))) > 3


def test_a_range_that_makes_sense_both_ways_says_how_it_was_read(capsys):
    assert field_values("snr_db", ["-5:1:5"], Units()) == [-5, 0]
    assert "write -5:5:1" in capsys.readouterr().err
    assert field_values("snr_db", ["-10:5:5", "0:2:0.5"], Units())[:4] == [-10, -5, 0, 5]
    assert not capsys.readouterr().err


@pytest.mark.parametrize("text", ["0,5", "1 2,5", "1,000,000"])
def test_a_comma_that_may_be_a_decimal_is_refused(text):
    with pytest.raises(ValueError, match="one number or several"):
        words_of(text)


def test_a_range_in_milliseconds_does_not_drift(capsys):
    units = Units(2_688_000)
    times = field_values("deadline", ["0.1ms:1ms:100us"], units)
    assert (len(times), times[0], times[4], times[-1]) == (10, 269, 1344, 2688)
    assert field_values("k", ["16B:20B:16"], units) == [128, 144, 160]
    assert "in bits" in capsys.readouterr().err
    field_values("snr_db", ["-2:0.4:1"], units)
    assert "write -2:1:0.4" in capsys.readouterr().err
