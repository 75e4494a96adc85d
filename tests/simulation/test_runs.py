"""Batches, the tally that travels between them, and runs at the corners of the accepted range."""

import json
import math
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binomtest

from tests.covered import nearest_covered
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import CHOICES
from urllc_dash.simulation import Estimate, Tally, advance, simulate, summarise
from urllc_dash.simulation.counts import Sum
from urllc_dash.simulation.estimates import bounded_mean

LINK = Scenario(n=50, frame_error=0.2, arrival_rate=0.01)
VLSF = Scenario(scheme="vlsf", n=20, threshold=30, max_frames=5, policy="lcfs-s")


def through_json(tally):
    return Tally.from_dict(json.loads(json.dumps(tally.to_dict(), allow_nan=False)))


@pytest.mark.parametrize("scenario", [LINK, VLSF])
def test_batches_through_json_give_what_simulate_gives(scenario):
    tally, progress = None, []
    while not progress or progress[-1] < 9000:
        tally = through_json(advance(scenario, tally, seed=3, packets=9000))
        progress.append(tally.packets)
    assert progress == [2000, 4000, 8000, 9000]
    assert advance(scenario, tally, seed=3, packets=9000) is tally
    assert (
        summarise(scenario, tally)
        == simulate(scenario, 9000, seed=3)
        != simulate(scenario, 9000, seed=4)
    )


def test_memory_and_the_tally_stay_bounded():
    scenario, tally = LINK.replace(timing="async"), None
    tracemalloc.start()
    for _ in range(20):
        tally = advance(scenario, tally, seed=0, packets=10**9)
        assert len(json.dumps(tally.to_dict())) < 30_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert tally.packets > 2_000_000 and peak < 50e6


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (["extra"], 1),
        (["fingerprint"], 7),
        (["packets"], 10**6),
        (["receiver"], ["arq", 2]),
        (["receiver"], ["arq", 0.1, 0.2]),
        (["receiver"], ["vlsf", 30, 1e6]),
        (["receiver"], [[], 0.1]),
        (["delay_state"], [1]),
        (["age_state", 0], 0.5),
        (["age_sums"], {}),
        (["age_sums", 1], [1] * 1000),
        (["delay_sums", 0, Sum.TIME], math.nan),
        (["delay_sums", 0, Sum.FRAMES], "1"),
        (["delay_sums", 0, Sum.SAMPLES], 10**6),
        (["delay_sums", 0, Sum.ERASED], -1),
    ],
)
def test_a_tampered_tally_is_refused(path, value):
    inner = data = advance(LINK, None, seed=0, packets=1000).to_dict()
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = value
    with pytest.raises(ValueError):
        Tally.from_dict(data)


def test_a_tally_stays_with_its_scenario():
    tally = advance(LINK, None, seed=0, packets=1000)
    with pytest.raises(ValueError, match="another scenario"):
        advance(LINK.replace(frame_error=0.3), tally, seed=0, packets=2000)


@pytest.mark.parametrize("name", ["packets", "seed"])
@pytest.mark.parametrize("value", [-1, 1.5, "10", None, True, math.nan, 10**30])
def test_a_bad_count_or_seed_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} must be a whole number"):
        simulate(LINK, **{name: value})


def test_a_long_run_of_dear_packets_is_refused():
    with pytest.raises(ValueError, match="packets must be at most"):
        simulate(Scenario(scheme="vlsf", snr_db=-10, threshold=2000))


def test_no_violation_seen_gives_an_upper_limit_that_allows_for_clusters():
    rare = LINK.replace(deadline=5000)
    light = simulate(rare.replace(arrival_rate=1e-5)).delay_violation
    busy = simulate(rare.replace(arrival_rate=0.0136)).delay_violation
    assert light.value == busy.value == 0
    assert 3e-5 < light.high < 1e-4 < 10 * light.high < busy.high


@pytest.mark.parametrize(
    "change", [{"arrival_rate": 0.017}, {"arrival_rate": 1}, {"frame_error": 1}]
)
def test_an_unstable_queue_is_an_answer(change):
    run = simulate(LINK.replace(**change), 10_000)
    assert run.delay_violation == Estimate(1, 1, 1)
    assert run.mean_delay.low == math.inf and "no steady state" in run.notes[0]


def test_a_run_too_short_for_its_load_says_so():
    assert "too rarely" in simulate(LINK.replace(arrival_rate=0.015), 5000).notes[0]
    assert simulate(LINK).notes == ()


def test_preemption_that_never_lets_a_packet_finish():
    run = simulate(VLSF.replace(arrival_rate=1), 1000)
    assert run.age_violation.value == 1 and "No packet finished in the age queue." in run.notes


@pytest.mark.parametrize("events", [0, 1, 17, 50])
def test_zeros_and_ones_get_the_clopper_pearson_interval(events):
    estimate = bounded_mean(events, events, 50)
    assert (estimate.low, estimate.high) == pytest.approx(binomtest(events, 50).proportion_ci())


CORNERS = {
    "snr_db": [-20, 1, 40],
    "n": [1, 7, 50_000],
    "k": [1, 30, 12_000],
    "arrival_rate": [1e-9, 0.01, 1],
    "deadline": [1, 20_000],
    "age_limit": [1, 20_000],
    "threshold": [0.1, 30, 2000],
    "max_frames": [None, 1, 1000],
    "feedback_delay": [0, 200_000],
    "processing_time": [0, 200_000],
    "missed_nack": [0, 1e-9, 1],
    "missed_ack": [0, 0.99],
    "burst": [1, 64],
    "receivers": [1, 5],
    "frame_error": [0, 0.5, 1 - 1e-16, 1],
} | {name: list(choice.options) for name, choice in CHOICES.items() if name != "bound"}


@settings(max_examples=100, deadline=None, derandomize=True)
@given(
    st.fixed_dictionaries({name: st.sampled_from(values) for name, values in CORNERS.items()}),
    st.sampled_from([1, 3, 50, 3000]),
)
def test_every_corner_gives_ordered_intervals(fields, packets):
    scenario = nearest_covered(fields)
    run = summarise(scenario, through_json(advance(scenario, None, seed=0, packets=packets)))
    for name, estimate in vars(run).items():
        if isinstance(estimate, Estimate):
            most = math.inf if name.startswith(("load", "mean_")) else 1
            assert 0 <= estimate.low <= estimate.value <= estimate.high <= most, name
    assert run.delay_violation.high > 0 and run.age_violation.high > 0
