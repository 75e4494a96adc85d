"""Periodic traffic: a burst of b packets every P = round(b/λ) uses, at any offset from the grid."""

import math
from typing import Any

import numpy as np

from urllc_dash.protocol.clock import Clock
from urllc_dash.protocol.service import Service
from urllc_dash.queueing.age.periodic_gaps import DrawnPeriodicGaps, PeriodicGaps
from urllc_dash.queueing.own_delay import OwnDelay, grid_wait_reaches
from urllc_dash.queueing.traffic.base import TRAFFIC, Arrivals, Traffic
from urllc_dash.queueing.traffic.periodic_wait import periodic_wait, safe_period
from urllc_dash.scenario import Scenario
from urllc_dash.support.arrays import Floats, Ints, ceil_div
from urllc_dash.support.roots import last_at_most_zero

_RELATIVE_ERROR = 1e-9
_SMALLEST_TAIL = 1e-21
_LONGEST_PERIOD = 10**15
_LOG_DECAYS = (-40.0, 6.0)  # ln θ, per channel use
_SECANT_STEPS = 4


class Periodic(Traffic):
    name = "periodic"
    label = "Periodic"
    summary = "Packets arrive one period apart."
    memoryless = False

    def period(self, rate: Any, burst: int) -> Any:
        return np.rint(np.minimum(burst / rate, _LONGEST_PERIOD)).astype(np.int64)

    def load(self, service: Service, arrivals: Arrivals) -> Floats:
        return arrivals.burst * service.mean_hold / self.period(arrivals.rate, arrivals.burst)

    def delay_tail(self, service: Service, arrivals: Arrivals, deadline: Ints) -> Floats:
        own, period = (
            OwnDelay.of(service, arrivals, deadline),
            self.period(arrivals.rate, arrivals.burst),
        )
        negligible = _RELATIVE_ERROR * np.maximum(own.alone, _SMALLEST_TAIL)
        return own.late(
            periodic_wait(service, arrivals.burst, period, own.points, negligible).reached
        )

    def mean_queueing(self, service: Service, arrivals: Arrivals) -> Floats:
        period, rows = self.period(arrivals.rate, arrivals.burst), len(service)
        no_points, negligible = np.zeros((rows, 1), np.int64), np.full(rows, 1e-3 * _RELATIVE_ERROR)
        waiting = periodic_wait(service, arrivals.burst, period, no_points, negligible).mean
        return waiting + arrivals.mean_ahead * service.mean_hold

    def highest_rate(
        self, service: Service, arrivals: Arrivals, deadline: Ints, allowed: Floats
    ) -> Floats:
        """That of the shortest whole period: search between one too short and one that is safe."""
        own, burst = OwnDelay.of(service, arrivals, deadline), arrivals.burst
        rates = np.zeros(len(service))
        feasible = (own.alone < allowed) & (burst * service.mean_hold < _LONGEST_PERIOD)
        if not feasible.any():
            return rates
        service, own, allowed = service[feasible], own[feasible], allowed[feasible]
        alone, negligible = own.alone, _RELATIVE_ERROR * allowed
        missed = np.floor(burst * service.mean_hold).astype(np.int64)
        safe = safe_period(service, burst, _decay_needed(own, allowed), negligible)
        # The queue idles for P − E[holds] a period, but never for more than P − the shortest holds.
        # So P[W > 0] ≤ (E[holds] − shortest)/(P − shortest), which is close where repeats are rare.
        shortest = burst * service.clock.hold_unit
        safe = np.minimum(
            safe, shortest + np.ceil((burst * service.mean_hold - shortest) / (allowed - alone))
        )
        met = np.maximum(safe.astype(np.int64), missed + 1)
        # ln of the queue's share of the tail, over what is allowed it: nearly straight in the
        # period.
        at_missed, at_met = np.log((1 - alone) / (allowed - alone)), np.full(len(met), -1.0)
        step = 0
        while len(rows := np.flatnonzero(met - missed > 1)):
            share = at_missed[rows] / (at_missed - at_met)[rows] if step < _SECANT_STEPS else 0.5
            trial = missed[rows] + np.ceil(share * (met - missed)[rows]).astype(np.int64)
            trial = np.clip(trial, missed[rows] + 1, met[rows] - 1)
            wait = periodic_wait(service[rows], burst, trial, own.points[rows], negligible[rows])
            late = own[rows].late(wait.reached)
            excess = np.log(
                np.maximum(late - alone[rows], negligible[rows]) / (allowed - alone)[rows]
            )
            good = late <= allowed[rows]
            met[rows[good]], at_met[rows[good]] = trial[good], np.minimum(excess[good], -1e-9)
            missed[rows[~good]], at_missed[rows[~good]] = trial[~good], np.maximum(excess[~good], 0)
            step += 1
        rates[feasible] = burst / met
        return rates

    def gaps(self, clock: Clock, arrivals: Arrivals) -> PeriodicGaps:
        return PeriodicGaps(ceil_div(self.period(arrivals.rate, arrivals.burst), clock.grid))

    def first_arrival(self, rng: np.random.Generator, scenario: Scenario) -> int:
        grid, spacing = Clock.for_delay(scenario).grid, self._offset_spacing(scenario)
        return spacing * int(rng.integers(1, grid // spacing + 1))

    def draw_gaps(self, rng: np.random.Generator, scenario: Scenario, bursts: int) -> Ints:
        return np.full(bursts, self._period_of(scenario))

    def draw_leads(self, rng: np.random.Generator, scenario: Scenario, bursts: int) -> Ints:
        return rng.integers(self._offset_spacing(scenario), size=bursts)

    def draw_updates(
        self, rng: np.random.Generator, scenario: Scenario, count: int
    ) -> DrawnPeriodicGaps:
        grid = Clock.for_age(scenario).grid
        return DrawnPeriodicGaps(ceil_div(self._period_of(scenario), grid), count)

    def draw_arrivals(
        self, rng: np.random.Generator, scenario: Scenario, horizon: int
    ) -> tuple[Ints, Ints]:
        period, clock = self._period_of(scenario), Clock.for_age(scenario)
        first = int(rng.integers(1, clock.grid + 1))
        return np.arange(first, horizon + 1, period), np.arange(
            first, horizon + 1, clock.on_grid(period)
        )

    def _period_of(self, scenario: Scenario) -> int:
        return int(self.period(scenario.arrival_rate, scenario.burst))

    def _offset_spacing(self, scenario: Scenario) -> int:
        """One source visits only the offsets from the grid that lie this far apart."""
        return math.gcd(self._period_of(scenario), Clock.for_delay(scenario).grid)


def _decay_needed(own: OwnDelay, allowed: Floats) -> Floats:
    """A θ for which Kingman's bound P[W ≥ w] ≤ e^(−θw) keeps the tail within `allowed`."""

    def excess(minus_log_decay: Floats, rows: Ints) -> Floats:
        mine, decay = own[rows], np.exp(-minus_log_decay)[:, None]
        # The mean of the bound over the waits w = x − U that are positive.
        lowest = np.maximum(mine.points - mine.grid[:, None] + 1, 1)
        count = np.maximum(mine.points - lowest + 1, 0)
        bounds = np.exp(-decay * lowest) * np.expm1(-decay * count) / np.expm1(-decay)
        late = mine.late(grid_wait_reaches(mine.points, mine.grid) + bounds / mine.grid[:, None])
        return np.log(np.maximum(late, 1e-300) / allowed[rows])

    span = -_LOG_DECAYS[1], -_LOG_DECAYS[0]
    return np.exp(-np.maximum(last_at_most_zero(excess, len(allowed), span, 0.01), span[0]))


TRAFFIC.add(Periodic())
