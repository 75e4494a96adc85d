"""A run as a chain of short batches, each going on where the last one stopped."""

import math
from dataclasses import replace

import numpy as np

from urllc_dash.scenario import Scenario
from urllc_dash.simulation.counts import add_packets, tail_levels
from urllc_dash.simulation.limits import (
    BATCH_WORK,
    MOST_PACKETS,
    check_affordable,
    check_seed,
    whole_number,
)
from urllc_dash.simulation.queues import run_age_queue, run_delay_queue
from urllc_dash.simulation.summary import Simulation, summarise
from urllc_dash.simulation.tally import Tally

_FIRST_BATCH = 2000


def simulate(scenario: Scenario, packets: int = 100_000, seed: int = 0) -> Simulation:
    """Serve `packets` packets in the delay queue, and as many in the age queue.

    >>> estimate = simulate(Scenario(n=60), seed=1).delay_violation
    >>> estimate.low < 0.0193 < estimate.high
    True
    """
    tally = advance(scenario, None, seed=seed, packets=packets)
    check_affordable("packets", packets, tally.receiver.packet_work(scenario))
    while tally.packets < packets:
        tally = advance(scenario, tally, seed=seed, packets=packets)
    return summarise(scenario, tally)


def advance(scenario: Scenario, tally: Tally | None, *, seed: int, packets: int) -> Tally:
    """One more batch towards a total of `packets`; None starts a run.

    Batches double until they take about a tenth of a second, so that early estimates come soon.
    """
    packets, seed = whole_number("packets", packets, 1, MOST_PACKETS), check_seed(seed)
    if tally is None:
        tally = Tally.empty(scenario)
    else:
        tally.check_scenario(scenario)
    affordable = math.ceil(BATCH_WORK / tally.receiver.packet_work(scenario))
    size = min(packets - tally.packets, max(tally.packets, _FIRST_BATCH), affordable)
    if size <= 0:
        return tally
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(tally.packets,)))
    return _run_batch(rng, scenario, tally, size)


def _run_batch(rng: np.random.Generator, scenario: Scenario, tally: Tally, size: int) -> Tally:
    for_delay, for_age = tally.receiver.serve(rng, scenario, size)
    gaps = rng.geometric(scenario.arrival_rate, size)
    delays, delay_state = run_delay_queue(scenario, tally.delay_state, for_delay.frames, gaps)
    # Arrivals are memoryless in both directions of time, so each search for one starts afresh.
    empty_frames = (rng.geometric(scenario.arrival_rate, (2, size)) - 1) // scenario.n
    peaks, age_state = run_age_queue(
        scenario, tally.age_state, for_age.frames, empty_frames[0] + 1, empty_frames[1]
    )
    delay_levels, age_levels = tail_levels(scenario)
    return replace(
        tally,
        packets=tally.packets + size,
        delay_state=delay_state,
        age_state=age_state,
        delay_sums=add_packets(tally.delay_sums, tally.packets, for_delay, delays, delay_levels),
        age_sums=add_packets(tally.age_sums, tally.packets, for_age, peaks, age_levels),
    )
