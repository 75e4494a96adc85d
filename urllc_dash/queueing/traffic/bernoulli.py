"""Random traffic: each channel use brings a burst of b packets with chance λ/b."""

import dataclasses
import math

import numpy as np
from scipy.special import expit

from urllc_dash.protocol.clock import Clock
from urllc_dash.protocol.service import Service
from urllc_dash.queueing.age.geometric_gaps import DrawnGeometricGaps, GeometricGaps
from urllc_dash.queueing.own_delay import OwnDelay
from urllc_dash.queueing.sums import Work, copies
from urllc_dash.queueing.traffic.base import TRAFFIC, Arrivals, Traffic
from urllc_dash.queueing.traffic.step_recursion import TailAgainstRate, tail_in_steps
from urllc_dash.queueing.traffic.use_recursion import wait_reaches
from urllc_dash.scenario import Scenario
from urllc_dash.support.arrays import Floats, Ints, ceil_div
from urllc_dash.support.roots import last_at_most_zero
from urllc_dash.support.work_meter import charge

_LOAD_LOGITS = (-28.0, 22.0)  # loads from 7e-13 to 1 − 3e-10
_TOLERANCE = 1e-8
_TINY = 1e-300
_MOST_TOSSES = 10**7  # a longer timeline draws the gaps between its arrivals, and at most so many


class Bernoulli(Traffic):
    name = "bernoulli"
    label = "Random"
    summary = "Packets arrive at random, with the same chance in every channel use."
    memoryless = True

    def delay_tail(self, service: Service, arrivals: Arrivals, deadline: Ints) -> Floats:
        return _against_rate(service, arrivals, deadline)(arrivals.rate, np.arange(len(service)))

    def mean_queueing(self, service: Service, arrivals: Arrivals) -> Floats:
        """For bursts with hold B and chance p, E[W] = p·E[B(B − 1)] / (2(1 − load))."""
        clock, holds, size = service.clock, service.holds, arrivals.burst
        hold, chance, unit = service.mean_hold, arrivals.rate / size, clock.hold_unit
        square = unit.astype(float) ** 2 * (holds.factorial_moment + holds.mean)
        pairs = size * square + size * (size - 1) * hold**2 - size * hold
        waiting = chance * pairs / (2 * (1 - arrivals.rate * hold))
        if arrivals.of_last and not clock.counts_from_arrival:
            # W has the earlier bursts of the step ahead of a random one; a bulk has all but one.
            bursts = clock.grid * chance / -np.expm1(clock.grid * np.log1p(-chance))
            waiting = waiting + (bursts - 1 - (clock.grid - 1) * chance / 2) * size * hold
        return np.maximum(waiting, 0) + arrivals.mean_ahead * hold

    def highest_rate(
        self, service: Service, arrivals: Arrivals, deadline: Ints, allowed: Floats
    ) -> Floats:
        alone = OwnDelay.of(service, arrivals, deadline).alone
        rates, feasible = np.zeros(len(service)), alone < allowed
        if not feasible.any():
            return rates
        service, alone, allowed = service[feasible], alone[feasible], allowed[feasible]
        full = 1 / service.mean_hold
        busiest = dataclasses.replace(arrivals, rate=full * expit(_LOAD_LOGITS[1]))
        tail = _against_rate(service, busiest, deadline[feasible])

        def odds(late: Floats, rows: Ints) -> Floats:
            # Against the logit of the load, this is close to a straight line.
            return np.log(np.maximum(late - alone[rows], _TINY) / np.maximum(1 - late, 1e-16))

        goal = odds(allowed, np.arange(len(service)))

        def excess(logit: Floats, rows: Ints) -> Floats:
            return odds(tail(full[rows] * expit(logit), rows), rows) - goal[rows]

        logit = last_at_most_zero(excess, len(service), _LOAD_LOGITS, _TOLERANCE)
        # Stepping back leaves room for the rounding of another batch.
        rates[feasible] = full * expit(logit - _TOLERANCE)
        return rates

    def gaps(self, clock: Clock, arrivals: Arrivals) -> GeometricGaps:
        with np.errstate(divide="ignore"):
            return GeometricGaps(clock.grid * np.log1p(-arrivals.rate / arrivals.burst))

    def first_arrival(self, rng: np.random.Generator, scenario: Scenario) -> int:
        return 1

    def draw_gaps(self, rng: np.random.Generator, scenario: Scenario, bursts: int) -> Ints:
        return rng.geometric(scenario.arrival_rate / scenario.burst, bursts)

    def draw_updates(
        self, rng: np.random.Generator, scenario: Scenario, count: int
    ) -> DrawnGeometricGaps:
        # Arrivals are memoryless in both directions of time, so each search for one starts afresh.
        uses = self.draw_gaps(rng, scenario, 2 * count).reshape(2, count)
        before, after = (uses - 1) // Clock.for_age(scenario).grid
        return DrawnGeometricGaps(before + 1, after)

    def draw_arrivals(
        self, rng: np.random.Generator, scenario: Scenario, horizon: int
    ) -> tuple[Ints, Ints]:
        chance = scenario.arrival_rate / scenario.burst
        if horizon <= _MOST_TOSSES:
            arrivals = np.flatnonzero(rng.random(horizon) < chance) + 1
        else:
            charge(100 * (count := math.ceil(1.1 * chance * horizon) + 1000))
            arrivals = self.draw_gaps(rng, scenario, min(count, _MOST_TOSSES)).cumsum()
            arrivals = arrivals[arrivals <= horizon]
        return arrivals, arrivals


def _against_rate(service: Service, arrivals: Arrivals, deadline: Ints) -> TailAgainstRate:
    clock = service.clock
    if not clock.counts_from_arrival or (clock.hold_unit == 1).all():
        return tail_in_steps(service, arrivals, deadline)
    own = OwnDelay.of(service, arrivals, deadline)
    units = max(int(ceil_div(own.points[:, 0], clock.hold_unit).max()), 1)
    burst = copies(Work.of_frames(service.holds, units), arrivals.burst)

    def tail(rate: Floats, rows: Ints) -> Floats:
        mine, work = own[rows], Work(*(column[rows] for column in burst))
        chance = rate / arrivals.burst
        return mine.late(wait_reaches(work, clock.hold_unit[rows], chance, mine.points, mine.grid))

    return tail


TRAFFIC.add(Bernoulli())
