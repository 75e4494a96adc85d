"""Properties of `frame_errors` over the whole accepted range."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from urllc_dash.channel.awgn import Awgn
from urllc_dash.channel.frame_error import frame_errors
from urllc_dash.channel.model import Channel
from urllc_dash.support.memo import forget
from urllc_dash.support.work_meter import TooMuchWork, work_limit

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)
snrs = st.floats(-20, 39.5)
payloads = st.integers(1, 40) | st.integers(1, 11_999)
surpluses = st.integers(-3, 60) | st.integers(-11_999, 38_000)


def at_most(smaller, larger, rtol):
    return np.all(smaller <= larger * (1 + rtol))


@seeded
@given(snrs, payloads, surpluses)
@example(-10, 1, 0)
@example(19.5, 1, 0)
@example(19.5, 2047, 1)
@example(-10, 2047, 7950)
@example(19.5, 1, 9996)
@example(-20, 11_999, 38_000)
@example(39.5, 11_999, 1)
def test_biawgn_bounds_are_ordered_and_monotone(snr_db, k, surplus):
    n = max(1, k + surplus) + np.arange(4)
    errors = {}
    for bound in ("rcus", "metaconverse", "normal"):
        errors[bound] = base = frame_errors(Channel(snr_db), k, n, bound)
        assert np.all((base >= 0) & (base <= 1))
        assert at_most(base, frame_errors(Channel(snr_db), k + 1, n, bound), 1e-4)
        if bound != "normal":
            assert at_most(frame_errors(Channel(snr_db + 0.5), k, n, bound), base, 1e-4)
        # Below −4 dB, RCUs itself rises with n over the first few sizes beyond k.
        if bound != "rcus" or snr_db > -4 or surplus > 5:
            assert at_most(base[1:], base[:-1], 1e-4)
    assert at_most(errors["metaconverse"], errors["rcus"], 0)


@settings(seeded, max_examples=150)
@given(snrs, payloads, st.floats(0.3, 4))
def test_rcu_lies_between_the_converse_and_rcus(snr_db, k, stretch):
    near_capacity = round(stretch * k / Channel(snr_db).capacity())
    n = np.clip([1, k - 1, k, k + 1, k + 3, near_capacity, 50_000], 1, 50_000)
    converse, rcu, rcus = (
        frame_errors(Channel(snr_db), k, n, bound) for bound in ("metaconverse", "rcu", "rcus")
    )
    assert np.all((converse >= 0) & (converse <= rcu) & (rcu <= rcus) & (rcus <= 1))


@seeded
@given(snrs, payloads, st.floats(0.3, 4), st.sampled_from(["16qam", "64qam", "256qam"]))
def test_the_qam_error_is_a_monotone_probability(snr_db, k, stretch, modulation):
    channel = Awgn(snr_db, modulation)
    n = np.clip([1, round(stretch * k / channel.capacity()), 50_000], 1, 50_000)
    base = frame_errors(channel, k, n)
    assert np.all((base >= 0) & (base <= 1))
    assert at_most(base, frame_errors(channel, k + 1, n), 1e-3)
    assert at_most(frame_errors(Awgn(snr_db + 0.5, modulation), k, n), base, 1e-3)


@seeded
@given(snrs, payloads, surpluses, st.integers(1, 32), st.integers(1, 8), st.integers(0, 64))
@example(-10, 1, 0, 1, 1, 0)
@example(19.5, 1, 0, 32, 8, 64)
@example(19.5, 2047, 1, 1, 8, 1)
@example(-10, 2047, 8976, 1, 1, 1)
def test_fading_error_is_a_monotone_probability(snr_db, k, surplus, branches, antennas, pilots):
    n = [min(max(branches, k // 2 + surplus) + branches * pilots, 50_000)]

    def error(snr_db, k, pilots=pilots):
        return frame_errors(Channel(snr_db, True, branches, antennas, pilots), k, n)[0]

    base = error(snr_db, k)
    assert 0 <= base <= 1
    for smaller, larger in [
        (error(snr_db + 0.5, k), base),
        (error(snr_db, k, pilots=0), base),
        (base, error(snr_db, k + 1)),
    ]:
        assert smaller <= 1.01 * larger + 1e-11


@pytest.mark.parametrize(
    ("channel", "bound"),
    [
        *[(Channel(snr_db), bound) for snr_db in (-7, 9) for bound in ("rcus", "metaconverse")],
        (Channel(3, True, 2, 2, 1), "rcus"),
        (Channel(3), "rcu"),
        (Awgn(3, "64qam"), "rcus"),
    ],
)
def test_a_value_ignores_the_rest_of_the_call(channel, bound):
    sizes = [2000, 31, 4, 30, 91, 31, 512, 511, 40]
    forget()
    together = frame_errors(channel, 30, sizes, bound)
    for size, expected in zip(sizes, together, strict=True):
        forget()
        alone = frame_errors(channel, 30, [size], bound)[0]
        assert alone == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("channel", [Channel(1), Channel(1, True)])
def test_only_new_sizes_cost_work(channel):
    forget()
    first = frame_errors(channel, 30, [60, 91, 600])
    expected = first[[2, 0]]
    first[:] = -1
    with work_limit(0):
        assert np.array_equal(frame_errors(channel, 30, [600, 60]), expected)
        with pytest.raises(TooMuchWork):
            frame_errors(channel, 30, [60, 61])
    assert 0 < frame_errors(channel, 30, [61])[0] < expected[1]


def test_no_sizes_give_no_errors():
    assert frame_errors(Channel(1), 30, []).shape == (0,)


@pytest.mark.parametrize(("channel", "bound"), [(Channel(1), "dt"), (Channel(1, True), "normal")])
def test_a_bound_that_is_not_covered_is_refused(channel, bound):
    with pytest.raises(ValueError, match=bound):
        frame_errors(channel, 30, [91], bound)
