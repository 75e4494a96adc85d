"""The peak age under Bernoulli traffic, for any law of the hold h and the delivery y.

A step is without an update with chance q, so the wait T for one has P[T > j] = q^j. Devassy et al.
(Section V) derive three of the four laws for ARQ only; each holds for any service, because an
update finds the future independent of the past.
"""

from dataclasses import dataclass

import numpy as np

from urllc_dash.queueing.age.gaps import NEVER, Around, DrawnGaps, Gaps, Span
from urllc_dash.service.counts import Duration
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.series import solve_renewal, sums_beyond

_LEAST_LOG = -800.0  # e^(−800) is 0 in floating point, and unlike −∞ can be multiplied by 0


class GeometricGaps(Gaps):
    def __init__(self, log_quiet: Floats) -> None:
        self._log_q = np.maximum(log_quiet, _LEAST_LOG)
        self._q, self._busy = np.exp(self._log_q), -np.expm1(self._log_q)

    def to_next_start(self, hold: Duration) -> list[Span]:
        """h + T."""
        return [Span.of(hold), Span(self._quiet_for, lambda: 1 / self._busy)]

    def to_next_start_with_room(self, hold: Duration, *, keep_newest: bool) -> list[Span]:
        """The wait in the queue + max(h, T)."""

        def tail(length: int) -> Floats:
            held = hold.tail(length)
            return held + self._quiet_for(length) * (1 - held)

        longer = Span(tail, lambda: hold.mean + self._q * self.finishing(hold) / self._busy)
        return [self._wait_of_newest(hold) if keep_newest else self._wait_of_first(hold), longer]

    def _wait_of_first(self, hold: Duration) -> Span:
        """(h − T)⁺. P[h − T > j] = (1 − q)·P[h > j + 1] + q·P[h − T > j + 1], from the far end."""

        def tail(length: int) -> Floats:
            beyond = hold.discounted_tail(length, self._log_q)[:, None]
            forcing = self._busy[:, None] * np.hstack([beyond, hold.tail(length)[:, :0:-1]])
            return solve_renewal(np.column_stack([self._q, self._q]), forcing)[:, ::-1]

        return Span(tail, lambda: hold.mean - hold.discounted_tail(0, self._log_q))

    def _wait_of_newest(self, hold: Duration) -> Span:
        """P[w = j] = (1 − q)·q^j·P[h > j] for j ≥ 1."""

        def tail(length: int) -> Floats:
            quiet_for = self._quiet_for(length + 1)
            beyond = quiet_for[:, -1] * hold.discounted_tail(length, self._log_q)
            within = sums_beyond(quiet_for[:, :-1] * hold.tail(length))
            return np.asarray(self._busy[:, None] * (within + beyond[:, None]))

        def mean() -> Floats:
            # Σ j·q^j·P[h > j], summed by parts.
            total, moment = hold.discounted_masses(1, self._log_q)
            shorter = hold.discounted_tail(0, self._log_q)
            return np.maximum(self._q * (shorter - total - moment), 0)

        return Span(tail, mean)

    def preempted_peak(self, delivery: Duration) -> list[Span]:
        """A finished service, the wait for an update, and the time until some service finishes.

        A service finishes in step j with chance P[y = j]·q^(j−1), and is preempted in it with
        chance (1 − q)·q^(j−1)·P[y > j], after which all starts afresh.
        """
        finishing, moment = delivery.discounted_masses(1, self._log_q)
        ever, divisor = finishing > NEVER, np.maximum(finishing, NEVER)

        def undisturbed(length: int) -> Floats:
            return np.hstack([np.zeros((len(ever), 1)), self._quiet_for(length - 1)])

        def finished(length: int) -> Floats:
            chances = undisturbed(length + 1)
            beyond = chances[:, -1] * delivery.discounted_masses(length, self._log_q).total
            tail = sums_beyond(delivery.masses(length) * chances[:, :-1]) + beyond[:, None]
            return np.where(ever[:, None], np.minimum(tail / divisor[:, None], 1), 1)

        def to_finish(length: int) -> Floats:
            going = delivery.tail(length)
            preempted = self._busy[:, None] * undisturbed(length) * going
            return solve_renewal(preempted, self._quiet_for(length) * going)

        def mean_to_finish() -> Floats:
            return np.where(ever, delivery.discounted_tail(0, self._log_q) / divisor, np.inf)

        # An update in the very step of a finish starts at once, so the wait for one is T − 1.
        wait = Span(lambda length: self._quiet_for(length + 1)[:, 1:], lambda: self._q / self._busy)
        return [Span(to_finish, mean_to_finish), Span(finished, lambda: 1 + moment / divisor), wait]

    def finishing(self, delivery: Duration) -> Floats:
        """Σ P[y = j]·q^(j−1)."""
        return delivery.discounted_masses(1, self._log_q).total

    def _quiet_for(self, length: int) -> Floats:
        return np.exp(self._log_q[:, None] * np.arange(length))


@dataclass(frozen=True)
class DrawnGeometricGaps(DrawnGaps):
    """Only the first and the last update during a service can matter, so only those are drawn."""

    next_arrival: Ints
    quiet: Ints

    def between(self) -> Ints:
        return self.next_arrival

    def after(self, holds: Ints) -> Ints:
        return self.next_arrival

    def around(self, holds: Ints, waited: int) -> Around:
        return Around(self.next_arrival, self.quiet)
