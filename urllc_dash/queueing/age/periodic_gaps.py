"""The peak age when an update comes every p steps, for any law of the hold h and the delivery y.

    without room       (⌊h/p⌋ + 1)·p
    with one place     w + max(h, p − u), where w is the wait and u = w mod p its phase
    with preemption    G·p + (y given y ≤ p), where G is geometric with success P[y ≤ p]

With v = u + h − p, the next wait is 0 if v < 0. Otherwise it is v for the first update that came,
and v mod p for the newest. So the phase is the same Markov chain either way; see `phases`.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from urllc_dash.queueing.age.gaps import NEVER, Around, DrawnGaps, Gaps, Span
from urllc_dash.queueing.age.phases import folded_holds, stationary_phases
from urllc_dash.service.counts import Duration
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.series import Convolution, sums_beyond


class PeriodicGaps(Gaps):
    def __init__(self, period: Ints) -> None:
        self._period = period

    def to_next_start(self, hold: Duration) -> list[Span]:
        def tail(length: int) -> Floats:
            last_update = np.arange(length) // self._period[:, None] * self._period[:, None]
            return hold.frames.tail_at(hold.ended_by(last_update - 1))

        def mean() -> Floats:
            folded = zip(folded_holds(hold, self._period), self._period, strict=True)
            phases = [masses @ (steps % period) for (steps, masses), period in folded]
            return np.asarray(hold.mean + self._period - phases)

        return [Span(tail, mean)]

    def to_next_start_with_room(self, hold: Duration, *, keep_newest: bool) -> list[Span]:
        def tail(length: int) -> Floats:
            tails = np.ones((len(self._period), length))  # it is never less than a period
            for period in np.unique(self._period[self._period < length]).tolist():
                rows = np.flatnonzero(self._period == period)
                phases = np.zeros((len(rows), period))
                for row, (places, masses) in enumerate(
                    stationary_phases(hold[rows], self._period[rows])
                ):
                    phases[row, places] = masses
                tails[rows] = _tail_with_room(hold[rows], phases, length, keep_newest)
            return tails

        def mean() -> Floats:
            phase, idle = np.zeros((2, len(self._period)))
            for row, (places, masses) in enumerate(stationary_phases(hold, self._period)):
                phase[row], left = masses @ places, self._period[row] - places
                steps, chances = next(folded_holds(hold[np.array([row])], self._period[[row]]))
                # E[(p − u − h)⁺], from the holds that are shorter than what is left.
                count = np.searchsorted(steps, left)
                chance, time = (
                    np.append(0, np.cumsum(x))[count] for x in (chances, chances * steps)
                )
                idle[row] = masses @ (left * chance - time)
            wait = phase if keep_newest else np.maximum(phase + hold.mean - self._period + idle, 0)
            return np.asarray(wait + hold.mean + idle)

        return [Span(tail, mean)]

    def preempted_peak(self, delivery: Duration) -> list[Span]:
        period, last = self._period, delivery.ended_by(self._period[:, None])
        finishing, frames = delivery.frames.up_to(last[:, 0])
        ever, divisor = finishing > NEVER, np.maximum(finishing, NEVER)

        def periods(length: int) -> Floats:
            return np.asarray(
                delivery.frames.tail_at(last) ** (np.arange(length) // period[:, None])
            )

        def finished(length: int) -> Floats:
            # What finishes beyond `length` is left out: the period alone is then too long.
            masses = delivery.masses(length) * (np.arange(length) <= period[:, None])
            return np.where(ever[:, None], np.minimum(sums_beyond(masses) / divisor[:, None], 1), 1)

        def mean_finished() -> Floats:
            return np.asarray(
                delivery.first + delivery.stride * np.maximum(frames / divisor - 1, 0)
            )

        return [
            Span(finished, mean_finished),
            Span(periods, lambda: np.where(ever, period / divisor, np.inf)),
        ]

    def finishing(self, delivery: Duration) -> Floats:
        return delivery.frames.up_to(delivery.ended_by(self._period[:, None])[:, 0]).total


def _tail_with_room(hold: Duration, phases: Floats, length: int, keep_newest: bool) -> Floats:
    """P[w + max(h, p − u) > j] = P[w + h > j] + P[w + h ≤ j, with w and j in the same period]."""
    rows, period = phases.shape
    size = length + -length % period
    held, masses = hold.tail(size + period), hold.masses(size + period)
    waits, beyond = np.pad(phases, ((0, 0), (0, size - period))), np.zeros(rows)
    if not keep_newest:
        sums = Convolution(np.pad(phases, ((0, 0), (0, size))))(masses)  # of u + h
        waits, beyond = sums[:, period:], np.vecdot(phases, held[:, : size - 1 : -1])
        waits[:, 0] += sums[:, :period].sum(axis=1)
    longer = sums_beyond(waits) + beyond[:, None] + Convolution(waits)(held[:, :size])
    ended = np.repeat(np.cumsum(masses[:, :period], axis=1), size // period, axis=0)
    idle = Convolution(ended)(waits.reshape(-1, period)).reshape(rows, size)
    return np.minimum(longer + idle, 1)[:, :length]


@dataclass(frozen=True)
class DrawnPeriodicGaps(DrawnGaps):
    period: int
    count: int

    def between(self) -> Ints:
        return np.full(self.count, self.period)

    def after(self, holds: Ints) -> Ints:
        return self.period - holds % self.period

    def around(self, holds: Ints, waited: int) -> Around:
        def since_update(before: int, hold: int) -> int:
            return 0 if before + hold < self.period else (before + hold) % self.period

        since = np.array(
            list(itertools.accumulate(holds.tolist(), since_update, initial=waited % self.period))
        )
        return Around(self.period - since[:-1], since[1:])
