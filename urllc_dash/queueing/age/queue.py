"""The peak age of a queue of at most two packets, which has a steady state at every load."""

from dataclasses import dataclass

import numpy as np

from urllc_dash.protocol.service import Service
from urllc_dash.queueing.age.gaps import NEVER, Gaps
from urllc_dash.queueing.age.policies import Policy
from urllc_dash.service.counts import FrameCount
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.series import tail_of_sum, tail_of_sum_at


@dataclass(frozen=True)
class AgeQueue:
    """One queue for each row."""

    service: Service
    gaps: Gaps
    policy: Policy

    def tail(self, age_limit: Ints) -> Floats:
        """P[peak age ≥ age_limit]."""
        last = self.service.clock.steps_within(age_limit)
        parts = self.policy.peak(self.gaps, self.service)
        first, *others, total = (part.tail(int(last.max()) + 1) for part in parts)
        for other in others:
            total = tail_of_sum(other, total)
        return tail_of_sum_at(first, total, last)

    def mean(self) -> Floats:
        """In channel uses; infinite if nothing is ever delivered."""
        steps = sum(part.mean() for part in self.policy.peak(self.gaps, self.service))
        return np.asarray(self.service.clock.time_of(steps))

    def share(self, part: FrameCount) -> Floats:
        """The chance of a failure among the packets that finish their service."""
        if self.policy.when_busy != "preempts" or not part.total.any():
            return part.total
        finishing = self.gaps.finishing(self.service.delivery)
        failing = np.minimum(self.gaps.finishing(self.service.delivery_of(part)), finishing)
        return np.where(finishing > NEVER, failing / np.maximum(finishing, NEVER), part.total)
