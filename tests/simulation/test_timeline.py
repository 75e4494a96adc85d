"""The frame-by-frame timeline, and the array queues against it on the same draws."""

import json
from collections import Counter

import numpy as np
import pytest

from urllc_dash.queueing import POLICIES
from urllc_dash.queueing.age.geometric_gaps import DrawnGeometricGaps
from urllc_dash.scenario import Scenario
from urllc_dash.simulation import timeline
from urllc_dash.simulation.queues import AgeState, DelayState, run_age_queue, run_delay_queue

ARQ = Scenario(n=10, frame_error=0.4, arrival_rate=0.05, deadline=40, age_limit=70, max_frames=4)
VLSF = ARQ.replace(scheme="vlsf", k=4, threshold=6, arrival_rate=0.035)


def lanes(scenario, seed=0):
    return {lane.name: lane for lane in timeline(scenario, seed=seed, frames=200).lanes}


def in_two_batches(run, scenario, state, frames, *draws):
    """The times that count, from a run that hands its state on halfway."""
    times = []
    for sent, *rest in zip(
        *(np.array_split(np.array(each), 2) for each in (frames, *draws)), strict=True
    ):
        rest = [DrawnGeometricGaps(*rest)] if run is run_age_queue else rest
        observed, state = run(scenario, state, sent, sent, *rest)
        times += observed.times[observed.counts].tolist()
    return times


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("timing", ["sync", "async"])
@pytest.mark.parametrize("base", [ARQ, VLSF])
def test_the_array_delay_queue_matches(base, timing, seed):
    scenario = base.replace(timing=timing)
    lane = lanes(scenario, seed)["delay"]
    done = [packet for packet in lane.packets[:-1] if packet.end]
    sent = Counter(frame.packet for frame in lane.frames)
    gaps = np.diff([packet.arrival for packet in lane.packets])[: len(done)]
    draws = DelayState(done[0].arrival), [sent[packet.id] for packet in done], gaps
    delays = in_two_batches(run_delay_queue, scenario.replace(delay_of="packet"), *draws)
    assert len(done) > 40 and delays == [packet.end - packet.entered for packet in done]
    last_of_bulk = [p for p in done if lane.packets[p.id + 1].entered > p.entered]
    assert in_two_batches(run_delay_queue, scenario, *draws) == [
        p.end - p.entered for p in last_of_bulk
    ]
    for packet, delay in zip(done, delays, strict=True):
        assert packet.fate in ("erased", "late" if delay >= scenario.deadline else "delivered")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("base", [ARQ, VLSF])
def test_the_array_age_queue_matches(base, policy, seed):
    scenario = base.replace(policy=policy)
    lane = lanes(scenario, seed)[policy]
    arrivals = np.array([packet.entered for packet in lane.packets]) // scenario.n
    served = [p for p in lane.packets if p.start and p.end and p.end < lane.packets[-1].entered]
    starts, ends = np.array([(packet.start, packet.end) for packet in served]).T // scenario.n
    frames = ends - starts + [packet.fate == "preempted" for packet in served]
    since = ends if policy == "fcfs-1" else starts
    next_arrival = arrivals[np.searchsorted(arrivals, since, side="right")] - since
    quiet = ends - arrivals[np.searchsorted(arrivals, ends, side="right") - 1]
    state = AgeState(age=int(starts[0]))
    peaks = in_two_batches(run_age_queue, scenario, state, frames, next_arrival, quiet)
    assert len(peaks) > 15 and peaks == [peak.age for peak in lane.peaks[: len(peaks)]]


def test_each_policy_loses_packets_in_its_own_way():
    usual = {"delivered", "late", "erased", "pending"}
    losses = {name: {p.fate for p in lane.packets} - usual for name, lane in lanes(ARQ).items()}
    assert losses == {
        "delay": set(),
        "fcfs-1": {"dropped"},
        "fcfs-2": {"dropped"},
        "lcfs-q": {"dropped", "replaced"},
        "lcfs-s": {"dropped", "preempted"},
    }


def test_lanes_share_arrivals_and_noise():
    every = lanes(VLSF).values()
    assert len({tuple(packet.arrival for packet in lane.packets) for lane in every}) == 1
    assert len({lane.frames[0].density[-1] for lane in every}) == 1


def test_a_frame_is_acknowledged_when_the_density_reaches_the_threshold():
    for frame in lanes(VLSF.replace(channel="rayleigh", branches=3))["lcfs-q"].frames:
        assert (frame.density[0][0], frame.density[-1][0]) == (frame.start, frame.end)
        assert (frame.outcome == "ack") == (frame.density[-1][1] >= VLSF.threshold)


def test_the_sawtooth_rises_with_time_and_falls_at_its_peaks():
    lane = lanes(ARQ)["fcfs-2"]
    time, age = np.diff(lane.age, axis=0).T
    assert np.all(np.where(time > 0, age == time, age <= 0))
    assert {(peak.time, peak.age) for peak in lane.peaks} <= set(lane.age)
    assert {(peak.over, peak.age >= 70) for peak in lane.peaks} == {(True, True), (False, False)}


def test_a_flood_of_arrivals_stays_small():
    run = timeline(VLSF.replace(n=10_000, arrival_rate=1, timing="async"))
    assert len(json.dumps(run.to_dict())) < 200_000
    assert run.omitted + len(run.lanes[0].packets) == run.horizon == 600_000
    assert run.lanes[0].frames[-1].outcome == "cut"


@pytest.mark.parametrize("frames", [0, 201, 1.5])
def test_a_bad_length_is_named(frames):
    with pytest.raises(ValueError, match="frames must be"):
        timeline(ARQ, frames=frames)
