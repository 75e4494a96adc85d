"""The delay queue and the age queue, on arrays of packets. Nothing is drawn here."""

from typing import NamedTuple

import numpy as np

from urllc_dash.protocol.clock import Clock
from urllc_dash.queueing import POLICIES
from urllc_dash.queueing.age.gaps import DrawnGaps
from urllc_dash.scenario import Scenario
from urllc_dash.support.arrays import Bools, Ints

LONGEST_TIME = 10**15  # caps what a hopeless queue hands on, so that it stays exact in JSON


class DelayState(NamedTuple):
    """When the next packet arrives and the server is free, in channel uses from a frame's start."""

    next_arrival: int = 1
    free_at: int = 0


class AgeState(NamedTuple):
    """At the start of the next service: how long its packet waited, and the age. In steps."""

    waited: int = 0
    age: int = 0


class Observed(NamedTuple):
    """For each packet served: the delay or the peak age at its end, in channel uses, whether that
    `counts`, whether its service `finished`, and whether it ends the queue's memory of the past."""

    times: Ints
    counts: Bools
    finished: Bools
    forgets: Bools


def run_delay_queue(
    scenario: Scenario,
    state: DelayState,
    sent: Ints,
    counted: Ints,
    gaps: Ints,
    leads: Ints | int = 0,
) -> tuple[Observed, DelayState]:
    """Serve packets in order, each followed by the next after `gaps` uses; see `draw_leads`."""
    clock = Clock.for_delay(scenario)
    arrivals = np.append(0, gaps.cumsum()) + state.next_arrival
    ready = clock.on_grid(arrivals)
    work = np.append(0, clock.hold(sent).cumsum())
    # A packet starts after all the work so far, plus the longest that the server had to idle.
    idled = np.maximum.accumulate(np.maximum(ready[:-1] - work[:-1], state.free_at))
    starts, free = work[:-1] + idled, work[1:] + idled
    entries = arrivals if clock.counts_from_arrival else ready
    delays = starts + clock.delivery(counted) - entries[:-1] + leads * clock.counts_from_arrival
    everyone = np.ones(sent.size, dtype=bool)
    counts = entries[1:] > entries[:-1] if scenario.delay_of == "bulk" else everyone
    origin = clock.on_grid(int(arrivals[-1])) - clock.grid
    state = DelayState(
        int(arrivals[-1]) - origin, min(max(int(free[-1]) - origin, 0), LONGEST_TIME)
    )
    return Observed(delays, counts, everyone, free <= ready[1:]), state


def run_age_queue(
    scenario: Scenario, state: AgeState, sent: Ints, counted: Ints, gaps: DrawnGaps
) -> tuple[Observed, AgeState]:
    """Serve packets under the scenario's policy."""
    clock = Clock.for_age(scenario)
    holds, deliveries = (
        clock.hold(sent) // clock.grid,
        clock.steps_within(clock.delivery(counted) + 1),
    )
    to_next_start, next_waits, finished = POLICIES[scenario.policy].follow(
        gaps, holds, deliveries, state.waited
    )
    starts = np.append(0, to_next_start.cumsum())
    stamps = starts[:-1] - np.append(state.waited, next_waits[:-1])
    newest = np.maximum.accumulate(np.append(-state.age, np.where(finished, stamps, -state.age)))
    peaks = (starts[:-1] - newest[:-1]) * clock.grid + clock.delivery(counted)
    age = min(int(starts[-1] - newest[-1]), LONGEST_TIME // clock.grid)
    everyone = np.ones(sent.size, dtype=bool)
    return Observed(peaks, finished, finished, everyone), AgeState(int(next_waits[-1]), age)
