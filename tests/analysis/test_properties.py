"""What must hold over the whole accepted range. Warnings are errors throughout the suite."""

import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from urllc_dash import Scenario, evaluate, max_throughput, sweep
from urllc_dash.analysis.evaluate import RESULT_FIELDS, resolution
from urllc_dash.scenario.definition import longest_time
from urllc_dash.scenario.fields import CHOICES, NUMBERS

PROBABILITIES = [name for name in RESULT_FIELDS if name.endswith(("error", "tail", "violation"))]
PROBABILITIES += ["erasure", "saddlepoint", "network_calculus"]


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


def logarithmic(name, high=None):
    low, high = NUMBERS[name].limits[0], high or NUMBERS[name].limits[1]
    values = st.floats(math.log(low), math.log(high)).map(
        lambda x: min(max(math.exp(x), low), high)
    )
    return values.map(round) if NUMBERS[name].whole else values


@st.composite
def scenarios(draw, longest=200_000, schemes=("arq", "vlsf"), most_bits=None):
    n = draw(logarithmic("n"))
    longest = min(longest, longest_time(n))
    return Scenario(
        snr_db=draw(st.floats(-10, 20)),
        n=n,
        k=draw(logarithmic("k", most_bits)),
        arrival_rate=draw(logarithmic("arrival_rate")),
        deadline=draw(logarithmic("deadline", longest)),
        age_limit=draw(logarithmic("age_limit", longest)),
        target=draw(logarithmic("target")),
        scheme=draw(st.sampled_from(schemes)),
        threshold=draw(st.none() | logarithmic("threshold")),
        max_frames=draw(st.none() | logarithmic("max_frames")),
        frame_error=draw(st.none() | st.floats(0, 1)),
        **{
            name: draw(st.sampled_from(list(CHOICES[name].options)))
            for name in ("timing", "delay_of", "policy")
        },
    )


@st.composite
def real_links(draw, longest=200_000, **more):
    """Any scenario, with any feedback and traffic."""
    base = draw(scenarios(longest, **more))

    def usual_or(name, values):
        return draw(st.just(NUMBERS[name].default) | values)

    times = logarithmic("deadline", longest)
    return base.replace(
        feedback_delay=usual_or("feedback_delay", times),
        processing_time=usual_or("processing_time", times),
        overhead=usual_or("overhead", st.integers(0, base.n - 1)),
        missed_nack=usual_or("missed_nack", st.floats(0, 1)),
        missed_ack=usual_or("missed_ack", st.floats(0, 0.99)),
        burst=usual_or("burst", logarithmic("burst")),
        users=1 if base.timing == "async" else usual_or("users", logarithmic("users")),
        receivers=usual_or("receivers", logarithmic("receivers")),
        **{
            name: draw(st.sampled_from(list(CHOICES[name].options)))
            for name in ("traffic", "retransmit")
        },
    )


def at_load(scenario, load):
    rate = load * 1e-3 / evaluate(scenario.replace(arrival_rate=1e-3, traffic="bernoulli")).load
    return scenario.replace(arrival_rate=min(max(rate, 1e-7), 1))


def check_sane(scenario):
    result = evaluate(scenario)
    for name in RESULT_FIELDS:
        value = getattr(result, name)
        assert value is None or value >= 0, name
        assert value is None or name not in PROBABILITIES or value <= 1, name
    assert result.stable == (result.load < 1) == math.isfinite(result.mean_queueing)
    assert result.stable == math.isfinite(result.mean_delay) or result.mean_frames == math.inf
    assert result.stable or result.delay_violation == 1
    assert scenario.deadline > scenario.n or result.delay_violation == pytest.approx(1, abs=1e-12)
    assert result.mean_delay >= scenario.n * (1 - 1e-9)
    assert result.mean_peak_age >= 2 * scenario.n * (1 - 1e-9)


@seeded(250)
@given(scenarios())
def test_every_scenario_has_a_sane_answer(scenario):
    check_sane(scenario)


@seeded(200)
@given(real_links(most_bits=300), st.sampled_from([None, 0.1, 0.6, 0.95, 0.999]))
def test_every_real_link_has_a_sane_answer(scenario, load):
    check_sane(at_load(scenario, load) if load else scenario)


@seeded(60)
@given(real_links(longest=3000, most_bits=100), st.sampled_from([0.01, 0.3, 0.9]))
def test_more_feedback_delay_or_processing_never_lowers_the_tail(scenario, load):
    scenario = at_load(scenario.replace(threshold=scenario.k + 9, feedback_delay=0), load)
    times = [0, 1, 2, scenario.n, scenario.n + 1, 500, 4000]
    for field in ("feedback_delay", "processing_time"):
        check_rising(scenario, field, sorted(times), "delay_tail", 1e-6)


@pytest.mark.parametrize("scheme", ["arq", "vlsf"])
@pytest.mark.parametrize("policy", ["fcfs-2", "lcfs-s"])
@pytest.mark.parametrize(
    "corner",
    [
        {"n": 1},
        {"n": 1, "k": 1, "snr_db": 20, "arrival_rate": 1},
        {"n": 20, "k": 2048},
        {"snr_db": 20},
        {"snr_db": -10, "n": 10000, "k": 1},
        {"arrival_rate": 1},
        {"arrival_rate": 1e-7, "timing": "async"},
        {"frame_error": 0.5, "arrival_rate": 0.999 / 182, "deadline": 20000},
        {"frame_error": 1},
        {"frame_error": 0},
        {"deadline": 1, "age_limit": 1},
        {"threshold": 2000, "snr_db": -10},
        {"threshold": 2000, "max_frames": 1},
        {"threshold": 0.1},
        {"traffic": "periodic", "arrival_rate": 1 / 200, "timing": "slotted"},
        {"traffic": "periodic", "arrival_rate": 1 / 30},
        {"traffic": "periodic", "arrival_rate": 1, "burst": 64},
        {"traffic": "periodic", "frame_error": 0.5, "n": 10_000, "arrival_rate": 0.999 / 20_000},
        {"traffic": "periodic", "frame_error": 1},
        {"traffic": "periodic", "frame_error": 0, "arrival_rate": 1 / 92},
        {"processing_time": 301},
        {"processing_time": 200_000, "feedback_delay": 200_000, "timing": "async"},
        {"missed_nack": 1, "frame_error": 1},
        {"missed_nack": 1, "missed_ack": 0.99, "receivers": 1000},
        {"overhead": 90, "users": 1000, "timing": "slotted"},
        {"channel": "rayleigh", "n": 1, "k": 1},
        {"channel": "rayleigh", "snr_db": 20, "branches": 32, "antennas": 8},
        {"channel": "rayleigh", "snr_db": -10, "threshold": 3},
    ],
    ids=str,
)
def test_corners(scheme, policy, corner):
    check_sane(Scenario(scheme=scheme, policy=policy, **corner))


def check_rising(scenario, field, values, output, slack=1e-9):
    curve = np.maximum(getattr(sweep(scenario, field, values), output), resolution(scenario))
    assert (curve[1:] >= curve[:-1] * (1 - slack)).all(), (field, output, curve)


@seeded(60)
@given(scenarios(longest=3000, most_bits=200))
def test_monotone_in_traffic_and_time(scenario):
    slack = 1e-6
    check_rising(scenario, "arrival_rate", np.geomspace(1e-7, 1, 8), "delay_violation", slack)
    check_rising(scenario, "deadline", [3000, 900, 301, 300, 40, 1], "delay_violation", slack)
    check_rising(scenario, "age_limit", [3000, 900, 301, 300, 40, 1], "age_violation", slack)


@seeded(40)
@given(scenarios(longest=3000, schemes=["arq"]))
def test_arq_is_monotone_in_the_channel(scenario):
    scenario = scenario.replace(frame_error=None)
    check_rising(scenario, "snr_db", [20, 9, 3, 1, -2, -10], "delay_violation", 1e-3)
    check_rising(scenario, "k", [1, 8, 30, 31, 300, 2048], "delay_violation", 1e-3)


@seeded(30)
@given(scenarios(longest=3000, schemes=["vlsf"], most_bits=100))
def test_a_higher_threshold_is_later_and_less_often_wrong(scenario):
    thresholds = scenario.k * math.log(2) + np.array([0, 1, 3, 8, 20, 45])
    check_rising(scenario, "threshold", thresholds, "delay_tail", 1e-2)
    check_rising(scenario, "threshold", thresholds[::-1], "undetected_error", 1e-2)


@seeded(60)
@given(scenarios(longest=3000, schemes=["arq"]))
def test_timings_relate_as_theory_says(scenario):
    bulk, packet, free = (
        evaluate(scenario.replace(timing=timing, delay_of=of))
        for timing, of in [("sync", "bulk"), ("sync", "packet"), ("async", "packet")]
    )
    assert packet.delay_tail <= bulk.delay_tail * (1 + 1e-9)
    assert packet.mean_delay == pytest.approx(free.mean_delay)


@seeded(50)
@given(scenarios(longest=2000, most_bits=100))
def test_throughput_is_the_edge_of_the_target(scenario):
    rate = max_throughput(scenario) / scenario.k
    assert 0 <= rate <= 1
    if rate >= 1e-7:
        assert evaluate(scenario.replace(arrival_rate=rate)).delay_violation <= scenario.target
    if (above := max(rate * 1.001, 1e-7)) <= 1:
        assert evaluate(scenario.replace(arrival_rate=above)).delay_violation > scenario.target


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's address-space limit")
def test_the_slowest_corner_fits_in_a_gigabyte():
    program = """
import os, resource
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from urllc_dash import Scenario, evaluate
for k in (500, 2048):
    link = Scenario(scheme="vlsf", snr_db=-10, n=1, k=k, arrival_rate=1e-5, policy="lcfs-s",
                    deadline=20000, age_limit=20000)
    print(evaluate(link).to_dict()["stable"])
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["True", "True"], done.stderr
