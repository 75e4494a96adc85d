"""Seeded random combinations of feedback, traffic, users and receivers, simulated and exact."""

import random

import numpy as np
import pytest
from scipy.stats import norm

from urllc_dash import Scenario, evaluate, simulate, sweep
from urllc_dash.protocol.clock import Clock
from urllc_dash.queueing import POLICIES
from urllc_dash.queueing.age.periodic_gaps import DrawnPeriodicGaps
from urllc_dash.simulation import timeline
from urllc_dash.simulation.queues import AgeState, DelayState, run_age_queue, run_delay_queue

SEEDS = range(48)
FIELDS = ("delay_tail", "mean_delay", "load", "erasure", "mean_frames", "age_tail", "mean_peak_age")
SCHEMES = [
    {"scheme": "arq", "k": 6, "snr_db": 1},
    {"scheme": "arq", "frame_error": 0.2},
    {"scheme": "vlsf", "k": 2, "threshold": 7, "snr_db": 0},
]


def combination(seed):
    rng = random.Random(seed)
    timing = rng.choice(["sync", "slotted", "async"])
    s = Scenario(
        **SCHEMES[seed % len(SCHEMES)],
        n=rng.randint(14, 20),
        overhead=rng.choice([0, 2]),
        timing=timing,
        users=1 if timing == "async" else rng.choice([1, 1, 3]),
        feedback_delay=rng.choice([0, 5, 33]),
        processing_time=rng.choice([0, 11]),
        retransmit=rng.choice(["wait", "wait", "parallel"]),
        missed_nack=rng.choice([0, 0.1]),
        missed_ack=rng.choice([0, 0.2]),
        max_frames=rng.choice([None, 3]),
        burst=rng.choice([1, 1, 3]),
        receivers=rng.choice([1, 1, 3]),
        delay_of=rng.choice(["bulk", "packet"]),
        policy=rng.choice(list(POLICIES)),
    )
    rate = s.arrival_rate * rng.uniform(0.3, 0.75) / evaluate(s).load
    s = s.replace(arrival_rate=rate, traffic=rng.choice(["bernoulli", "periodic"]))
    for limit, output in (("deadline", "delay_tail"), ("age_limit", "age_tail")):
        times = np.unique(np.geomspace(10, 5000, 60).astype(int))
        tails = np.maximum(getattr(sweep(s, limit, times), output), 1e-30)
        s = s.replace(**{limit: times[np.abs(np.log(tails / 0.15)).argmin()]})
    return s


@pytest.mark.parametrize("seed", SEEDS)
def test_the_simulator_agrees(seed):
    s = combination(seed)
    exact, run = evaluate(s), simulate(s, 150_000 * s.burst, seed)
    # The intervals are stretched so that all of them hold together with 99 % confidence.
    stretch = norm.isf(0.005 / (len(SEEDS) * len(FIELDS))) / norm.isf(0.025)
    for field in FIELDS:
        found, expected = getattr(run, field), getattr(exact, field)
        low, high = (found.value + stretch * (end - found.value) for end in (found.low, found.high))
        assert low * (1 - 1e-9) <= expected <= high * (1 + 1e-9), (field, s)
        assert expected < 0.02 or found.high - found.low < 0.15 * expected, (field, s)
    assert run.undetected_error.low <= exact.undetected_error


def frames_of(lane):
    """Of each packet that was sent to its end: the frames sent, and the last that counted."""
    last = lane.frames[-1].packet if lane.name != "delay" else len(lane.packets)
    for packet in lane.packets[:last]:
        frames = [frame for frame in lane.frames if frame.packet == packet.id]
        if packet.fate == "pending" or (frames and frames[-1].feedback > lane.frames[-1].start):
            return
        if frames:
            outcomes = [frame.outcome for frame in frames]
            counted = outcomes.index("ack") + 1 if "ack" in outcomes else len(frames)
            yield packet, len(frames), counted + (packet.fate == "preempted")


@pytest.mark.parametrize("seed", SEEDS[:24])
def test_the_array_queues_match_the_timeline(seed):
    s = combination(seed).replace(delay_of="packet")
    lanes = {lane.name: lane for lane in timeline(s, seed=seed, frames=200).lanes}
    packets, sent, counted = map(np.array, zip(*frames_of(lanes["delay"]), strict=True))
    gaps = np.diff([packet.arrival for packet in packets], append=10**6)
    observed, _ = run_delay_queue(s, DelayState(packets[0].arrival), sent, counted, gaps)
    assert len(packets) > 3 and observed.times.tolist() == [p.end - p.entered for p in packets]

    s = s.replace(traffic="periodic")
    grid = Clock.for_age(s).grid
    for lane in timeline(s, seed=seed, frames=200).lanes[1:]:
        packets, sent, counted = map(np.array, zip(*frames_of(lane), strict=True))
        updates = DrawnPeriodicGaps(int(evaluate(s).update_period) // grid, len(sent))
        state = AgeState(age=packets[0].start // grid)
        observed, _ = run_age_queue(s.replace(policy=lane.name), state, sent, counted, updates)
        peaks = observed.times[observed.counts].tolist()
        assert len(sent) > 2 and peaks == [peak.age for peak in lane.peaks[: len(peaks)]], lane.name


def test_the_timeline_shows_feedback_and_how_it_is_misread():
    s = Scenario(
        n=10, frame_error=0.3, feedback_delay=15, missed_ack=0.3, missed_nack=0.3,
        traffic="periodic", arrival_rate=1 / 65,
    )  # fmt: skip
    lane = timeline(s, frames=200).lanes[0]
    assert set(np.diff([packet.arrival for packet in lane.packets])) == {65}
    kinds = set()
    for frame, following in zip(lane.frames, lane.frames[1:], strict=False):
        assert following.start >= frame.feedback == frame.end + 15
        assert following.repeat == ((frame.outcome == "nack") != frame.misread)
        if frame.outcome == "nack" and frame.misread:
            assert lane.packets[frame.packet].fate == "lost"
        kinds.add((frame.outcome, frame.misread))
    assert len(kinds) == 4
