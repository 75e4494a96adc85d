"""A run as a chain of short batches, each going on where the last one stopped."""

import math
from dataclasses import replace

import numpy as np

from urllc_dash.queueing import TRAFFIC
from urllc_dash.scenario.definition import Scenario, check_scenario
from urllc_dash.simulation.counts import add_packets, tail_levels
from urllc_dash.simulation.limits import (
    BATCH_WORK,
    MOST_PACKETS,
    check_affordable,
    check_seed,
    whole_number,
)
from urllc_dash.simulation.packets import draw_packets, packet_work
from urllc_dash.simulation.queues import DelayState, run_age_queue, run_delay_queue
from urllc_dash.simulation.summary import Simulation, summarise
from urllc_dash.simulation.tally import Tally
from urllc_dash.support.work_meter import checkpoint

_FIRST_BATCH = 2000


def simulate(scenario: Scenario, packets: int = 100_000, seed: int = 0) -> Simulation:
    """Serve `packets` packets in the delay queue, and as many in the age queue.

    Args:
        scenario: what to simulate.
        packets: the length of the run; a probability p needs well over 10/p.
        seed: the same seed gives the same run.

    Returns:
        Estimates with 95 % confidence intervals, named as the fields of `Result`.

    >>> estimate = simulate(Scenario(n=60), seed=1).delay_violation
    >>> estimate.low < 0.0193 < estimate.high
    True
    """
    scenario = check_scenario(scenario)
    tally = advance(scenario, None, seed=seed, packets=packets)
    check_affordable("packets", packets, packet_work(scenario, tally.receiver.calibration))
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
    affordable = math.ceil(BATCH_WORK / packet_work(scenario, tally.receiver.calibration))
    size = min(packets - tally.packets, max(tally.packets, _FIRST_BATCH), affordable)
    if size <= 0:
        return tally
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(tally.packets,)))
    return _run_batch(rng, scenario, tally, size)


def _run_batch(rng: np.random.Generator, scenario: Scenario, tally: Tally, size: int) -> Tally:
    traffic, state = TRAFFIC[scenario.traffic], tally.delay_state
    if not tally.packets:
        state = DelayState(traffic.first_arrival(rng, scenario))
    for_delay, for_age = draw_packets(rng, scenario, tally.receiver.calibration, size)
    checkpoint()
    # Only the last packet of a burst is followed by a gap.
    ends_burst = np.arange(tally.packets + 1, tally.packets + size + 1) % scenario.burst == 0
    gaps = np.zeros(size, dtype=np.int64)
    gaps[ends_burst] = traffic.draw_gaps(rng, scenario, int(ends_burst.sum()))
    leads = traffic.draw_leads(rng, scenario, size)
    delays, delay_state = run_delay_queue(
        scenario, state, for_delay.sent, for_delay.counted, gaps, leads
    )
    checkpoint()
    updates = traffic.draw_updates(rng, scenario, size)
    peaks, age_state = run_age_queue(
        scenario, tally.age_state, for_age.sent, for_age.counted, updates
    )
    checkpoint()
    delay_levels, age_levels = tail_levels(scenario)
    return replace(
        tally,
        packets=tally.packets + size,
        delay_state=delay_state,
        age_state=age_state,
        delay_sums=add_packets(tally.delay_sums, tally.packets, for_delay, delays, delay_levels),
        age_sums=add_packets(tally.age_sums, tally.packets, for_age, peaks, age_levels),
    )
