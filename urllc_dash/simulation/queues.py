"""The delay queue and the four age policies, on arrays of packets. Nothing is drawn here."""

from typing import NamedTuple

import numpy as np

from urllc_dash.scenario import Scenario
from urllc_dash.support.arrays import Bools, Ints

LONGEST_TIME = 10**15  # caps what a hopeless queue hands on, so that it stays exact in JSON


class DelayState(NamedTuple):
    """When the next packet arrives and the server is free, in channel uses from a frame's start."""

    next_arrival: int = 1
    free_at: int = 0


class AgeState(NamedTuple):
    """At the start of the next service: how long its packet waited, and the age. In frames."""

    waited: int = 0
    age: int = 0


class Observed(NamedTuple):
    """For each packet served: the delay or the peak age at its end, in channel uses, whether that
    `counts`, whether its service `finished`, and whether it ends the queue's memory of the past."""

    times: Ints
    counts: Bools
    finished: Bools
    forgets: Bools


def entry_times(scenario: Scenario, arrivals: Ints) -> Ints:
    """When packets join the queue: at the end of their frame, or at once if asynchronous."""
    return -(-arrivals // scenario.n) * scenario.n if scenario.timing == "sync" else arrivals


def run_delay_queue(
    scenario: Scenario, state: DelayState, frames: Ints, gaps: Ints
) -> tuple[Observed, DelayState]:
    """Serve in order packets that need `frames`, each followed by the next after `gaps` uses."""
    arrivals = np.cumulative_sum(gaps, include_initial=True) + state.next_arrival
    entries = entry_times(scenario, arrivals)
    work = np.cumulative_sum(frames * scenario.n, include_initial=True)
    # A packet ends after all the work so far, plus the longest that the server had to idle.
    idled = np.maximum.accumulate(np.maximum(entries[:-1] - work[:-1], state.free_at))
    ends = work[1:] + idled
    everyone = np.ones(frames.size, dtype=bool)
    last_of_bulk = entries[1:] > entries[:-1]
    counts = last_of_bulk if scenario.delay_of == "bulk" else everyone
    observed = Observed(ends - entries[:-1], counts, everyone, ends <= entries[1:])
    origin = (int(arrivals[-1]) - 1) // scenario.n * scenario.n
    free_at = min(max(int(ends[-1]) - origin, 0), LONGEST_TIME)
    return observed, DelayState(int(arrivals[-1]) - origin, free_at)


def run_age_queue(
    scenario: Scenario, state: AgeState, frames: Ints, next_arrival: Ints, quiet: Ints
) -> tuple[Observed, AgeState]:
    """Serve packets that need `frames` under the scenario's policy.

    Of the arrivals, only two for each service can matter. The first comes in frame
    `next_arrival`, counted from the start of the service (under fcfs-1, from its end). The last
    during the service is followed by `quiet` frames without any, unless it is also the first.
    """
    everyone = np.ones(frames.size, dtype=bool)
    finished, next_waits = everyone, np.zeros_like(frames)
    if scenario.policy == "fcfs-1":
        to_next_start = frames + next_arrival
    elif scenario.policy == "lcfs-s":
        to_next_start, finished = next_arrival, frames <= next_arrival
    else:
        to_next_start = np.maximum(frames, next_arrival)
        next_waits = to_next_start - next_arrival
        if scenario.policy == "lcfs-q":
            next_waits = np.minimum(next_waits, quiet)
    starts = np.cumulative_sum(to_next_start, include_initial=True)
    stamps = starts[:-1] - np.append(state.waited, next_waits[:-1])
    newest = np.maximum.accumulate(np.append(-state.age, np.where(finished, stamps, -state.age)))
    peaks = (starts[:-1] + frames - newest[:-1]) * scenario.n
    age = min(int(starts[-1] - newest[-1]), LONGEST_TIME // scenario.n)
    return Observed(peaks, finished, finished, everyone), AgeState(int(next_waits[-1]), age)
