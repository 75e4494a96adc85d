"""The paper's two estimates of the delay tail, and where their derivations hold."""

from typing import Any

import numpy as np

from urllc_dash.analysis.batch import Batch
from urllc_dash.protocol.clock import Clock
from urllc_dash.protocol.feedback import can_erase
from urllc_dash.queueing import TRAFFIC, estimates
from urllc_dash.scenario import Scenario
from urllc_dash.scheme import scheme_of
from urllc_dash.support.arrays import Bools, Floats

NEEDS_FOR_CALCULUS = "Network calculus needs the paper's synchronous ARQ, with no frame limit."


def _fills_its_frames(scenario: Scenario, columns: Any) -> Any:
    """Whether single random arrivals are served back to back, each until its delivery."""
    plain = TRAFFIC[scenario.traffic].memoryless and scenario.burst == 1 and not scenario.missed_ack
    clock = Clock.for_delay(columns)
    on_frames = (clock.grid == 1) | (not clock.counts_from_arrival)
    return (clock.cycle == clock.frame) & on_frames & (plain and clock.waits)


def _departs_independently(scenario: Scenario) -> bool:
    one_chance = scheme_of(scenario).memoryless and scenario.receivers == 1
    on_grid = not Clock.for_delay(scenario).counts_from_arrival
    return one_chance and on_grid and not can_erase(scenario)


def has_saddlepoint(scenario: Scenario) -> bool:
    return bool(_fills_its_frames(scenario, scenario))


def has_network_calculus(scenario: Scenario) -> bool:
    """The theorem also needs departures that are independent from frame to frame."""
    return has_saddlepoint(scenario) and _departs_independently(scenario)


def _covered(batch: Batch) -> Bools:
    return np.asarray(_fills_its_frames(batch.shared, batch))


def saddlepoints(batch: Batch) -> Floats:
    """NaN where it does not hold, here and below."""
    values, rows = np.full(len(batch), np.nan), _covered(batch)
    values[rows] = batch[rows].delay_queues(lambda _, queue: estimates.saddlepoint(queue))[0]
    return values


def calculus_tails(batch: Batch) -> Floats:
    return _by_calculus(
        batch, lambda e, d: estimates.network_calculus(e, batch.n, batch.arrival_rate, d)
    )


def calculus_rates(batch: Batch) -> Floats:
    rates = _by_calculus(
        batch, lambda e, d: estimates.network_calculus_rate(e, batch.n, d, batch.target)
    )
    return np.minimum(rates, 1)


def _by_calculus(batch: Batch, estimate: Any) -> Floats:
    rows = _covered(batch) & _departs_independently(batch.shared)
    if not rows.any():
        return np.full(len(batch), np.nan)
    too_many = Clock.for_delay(batch).steps_within(batch.deadline) + 1
    return np.where(rows, estimate(batch.decoders.frame_error, too_many), np.nan)
