"""Steady-state delay of the first-come first-served queue, for any service and traffic."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from urllc_dash.protocol.service import Service
from urllc_dash.queueing.traffic import Arrivals, Traffic
from urllc_dash.support.arrays import Floats, Ints, Rows


class DelayParts(NamedTuple):
    """Where the mean delay goes, in channel uses."""

    frame_wait: Floats
    queueing: Floats
    sending: Floats
    repeats: Floats
    processing: Floats


@dataclass(frozen=True)
class DelayQueue(Rows):
    """One queue for each row."""

    service: Service
    traffic: Traffic
    arrivals: Arrivals
    deadline: Ints

    @property
    def load(self) -> Floats:
        """Packets per use × the mean hold."""
        return self.traffic.load(self.service, self.arrivals)

    def on_stable(self, compute: Callable[[Self], Floats], otherwise: float) -> Floats:
        """`compute` on the rows that have a steady state."""
        stable = self.load < 1
        if stable.all():
            return compute(self)
        values = np.full(len(stable), otherwise, dtype=float)
        if stable.any():
            values[stable] = compute(self[stable])
        return values

    def tail(self) -> Floats:
        """P[delay ≥ deadline]; 1 where the load is 1 or more."""
        return self.on_stable(lambda q: q.traffic.delay_tail(q.service, q.arrivals, q.deadline), 1)

    def mean_parts(self) -> DelayParts:
        """The queueing is infinite where the load is 1 or more."""
        clock = self.service.clock
        return DelayParts(
            frame_wait=(clock.grid - 1) / 2 * clock.counts_from_arrival,
            queueing=self.on_stable(
                lambda q: q.traffic.mean_queueing(q.service, q.arrivals), np.inf
            ),
            sending=clock.frame.astype(float),
            repeats=clock.cycle * (self.service.frames.counted.mean - 1),
            processing=clock.processing.astype(float),
        )

    def highest_rate(self, allowed: Floats) -> Floats:
        """The largest arrival rate at which the tail is at most `allowed`, or 0."""
        return self.traffic.highest_rate(self.service, self.arrivals, self.deadline, allowed)
