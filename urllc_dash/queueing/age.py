"""Peak age under the four policies, for any service law. Arrays hold one queue per row.

T is the geometric wait for a frame with an arrival, P[T > j] = q^j with q = (1 − λ)^n. In frames,
the peak age is a sum of independent parts:

    fcfs-1            τ + T + τ
    fcfs-2, lcfs-q    the wait in the queue + max(τ, T) + τ
    lcfs-s            a finished service + the wait for the next arrival
                      + the time until some service finishes unpreempted
"""

import numpy as np

from urllc_dash.queueing.delay import frames_in
from urllc_dash.service.law import ServiceLaw, sums_beyond
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.series import solve_renewal, tail_of_sum, tail_of_sum_at

_NEVER = 1e-290


class AgeQueue:
    """A queue of at most two packets, which has a steady state at every load."""

    def __init__(self, law: ServiceLaw, n: Ints, rate: Floats, policy: str) -> None:
        self.law, self.n, self.policy = law, n, policy
        with np.errstate(divide="ignore"):
            log_quiet = n * np.log1p(-rate)
        self.quiet, self.busy = np.exp(log_quiet), -np.expm1(log_quiet)
        self._log_quiet = np.maximum(log_quiet, -800)

    def tail(self, age_limit: Ints) -> Floats:
        """P[peak age ≥ age_limit]."""
        last = frames_in(age_limit, self.n) - 1
        length = int(last.max()) + 1
        service, quiet_for = self.law.tail(length), self._quiet_for(length)
        if self.policy == "fcfs-1":
            return tail_of_sum_at(service, tail_of_sum(service, quiet_for), last)
        if self.policy == "lcfs-s":
            return self._preemptive_tail(service, quiet_for, last)
        cycle = tail_of_sum(service, service + quiet_for * (1 - service))
        return tail_of_sum_at(self._waiting_tail(service, quiet_for), cycle, last)

    def mean(self) -> Floats:
        """The mean peak age in channel uses; infinite if nothing is ever delivered."""
        service = self.law.mean
        finishes, finish_moment = self._discounted_masses(1)
        shorter, shorter_moment = self._discounted_tail(0)
        if self.policy == "fcfs-1":
            frames = 2 * service + 1 / self.busy
        elif self.policy == "lcfs-s":
            frames = (shorter + finish_moment) / np.maximum(finishes, _NEVER) + 1 / self.busy
            frames = np.where(finishes > _NEVER, frames, np.inf)
        else:
            waiting = service - shorter if self.policy == "fcfs-2" else self.busy * shorter_moment
            frames = waiting + 2 * service + self.quiet * finishes / self.busy
        return np.asarray(self.n * frames)

    def errors(self) -> tuple[Floats, Floats]:
        """(undetected error, erasure) among the packets that finish their service."""
        law = self.law
        if self.policy != "lcfs-s":
            return law.undetected_error, law.erasure
        finishes = self._discounted_masses(1)[0]
        survival = self._quiet_for(law.pmf.shape[1] - 1)

        def share(mass: Floats, otherwise: Floats) -> Floats:
            weighted = np.minimum(np.vecdot(mass[:, 1:], survival), finishes)
            return np.where(finishes > _NEVER, weighted / np.maximum(finishes, _NEVER), otherwise)

        return share(law.wrong, law.undetected_error), share(law.erased, law.erasure)

    def _waiting_tail(self, service: Floats, quiet_for: Floats) -> Floats:
        busy, length = self.busy[:, None], service.shape[1]
        beyond = self._discounted_tail(length)[0][:, None]
        if self.policy == "lcfs-q":
            beyond = beyond * self.quiet[:, None] * quiet_for[:, -1:]
            return np.asarray(busy * (sums_beyond(quiet_for * service) + beyond))
        # P[τ − T > j] = (1 − q)·P[τ > j + 1] + q·P[τ − T > j + 1], solved from the far end.
        forcing = busy * np.hstack([beyond, service[:, :0:-1]])
        return solve_renewal(np.column_stack([self.quiet, self.quiet]), forcing)[:, ::-1]

    def _preemptive_tail(self, service: Floats, quiet_for: Floats, last: Ints) -> Floats:
        length = service.shape[1]
        survival = np.hstack([np.zeros((len(last), 1)), quiet_for[:, :-1]])
        finishes = self._discounted_masses(1)[0][:, None]
        beyond = quiet_for[:, -1:] * self._discounted_masses(length)[0][:, None]
        won = (sums_beyond(self.law.masses(length) * survival) + beyond) / np.maximum(
            finishes, _NEVER
        )
        won = np.where(finishes > _NEVER, np.minimum(won, 1), 1)
        to_next_start = tail_of_sum(won, self.quiet[:, None] * quiet_for)
        to_delivery = solve_renewal(self.busy[:, None] * survival * service, quiet_for * service)
        return tail_of_sum_at(to_next_start, to_delivery, last)

    def _quiet_for(self, length: int) -> Floats:
        return np.exp(self._log_quiet[:, None] * np.arange(length))

    def _discounted_masses(self, start: int) -> tuple[Floats, Floats]:
        return self._discounted(self.law.masses(max(start, self.law.pmf.shape[1]) + 1)[:, start:])

    def _discounted_tail(self, start: int) -> tuple[Floats, Floats]:
        return self._discounted(self.law.tail(max(start, self.law.pmf.shape[1]) + 1)[:, start:])

    def _discounted(self, values: Floats) -> tuple[Floats, Floats]:
        """Σ q^i·v_i and Σ i·q^i·v_i, where the last column starts the law's geometric remainder."""
        size = values.shape[1]
        terms = values * self._quiet_for(size)
        shrink = self.quiet * self.law.ratio
        further = shrink / (self.busy + self.quiet * (1 - self.law.ratio))
        total = terms.sum(axis=1) + terms[:, -1] * further
        return total, terms @ np.arange(size) + terms[:, -1] * further * (size + further)
