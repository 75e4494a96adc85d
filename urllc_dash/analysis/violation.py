"""The four ways to fail: too late (or too old), wrong, given up, or lost to a missed NACK."""

from typing import NamedTuple

import numpy as np

from urllc_dash.analysis.batch import Batch, Metric
from urllc_dash.queueing.age.queue import AgeQueue
from urllc_dash.queueing.delay import DelayQueue
from urllc_dash.support.arrays import Floats


class Failures(NamedTuple):
    tail: Floats
    undetected_error: Floats
    given_up: Floats
    lost_to_feedback: Floats

    @property
    def erasure(self) -> Floats:
        return np.minimum(self.given_up + self.lost_to_feedback, 1)

    @property
    def violation(self) -> Floats:
        """The union bound over the four."""
        return np.minimum(self.tail + self.undetected_error + self.erasure, 1)


def failures(batch: Batch, metric: Metric) -> Failures:
    """For a batch whose thresholds are chosen."""
    if metric == "delay":
        return Failures(*batch.delay_queues(lambda _, q: delay_failures(q), len(Failures._fields)))
    return Failures(*batch.age_queues(_of_age, len(Failures._fields)))


def delay_failures(queue: DelayQueue) -> Failures:
    frames = queue.service.frames
    return Failures(queue.tail(), frames.wrong.total, frames.given_up.total, frames.lost.total)


def _of_age(batch: Batch, queue: AgeQueue) -> Failures:
    frames = queue.service.frames
    shares = map(queue.share, (frames.wrong, frames.given_up, frames.lost))
    return Failures(queue.tail(batch.age_limit), *shares)
