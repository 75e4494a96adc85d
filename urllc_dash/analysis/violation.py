"""The three ways to fail: too late (or too old), wrong, or given up."""

from typing import NamedTuple

import numpy as np

from urllc_dash.analysis.batch import Batch, Metric
from urllc_dash.queueing.age import AgeQueue
from urllc_dash.queueing.delay import delay_tail
from urllc_dash.service.law import ServiceLaw
from urllc_dash.support.arrays import Floats


class Failures(NamedTuple):
    tail: Floats
    undetected_error: Floats
    erasure: Floats

    @property
    def violation(self) -> Floats:
        """The union bound over the three."""
        return np.minimum(self.tail + self.undetected_error + self.erasure, 1)


def failures(links: Batch, metric: Metric) -> Failures:
    """For links whose thresholds are chosen."""
    return Failures(*links.map(_of_delay if metric == "delay" else _of_age, metric, outputs=3))


def _of_delay(batch: Batch, law: ServiceLaw) -> Failures:
    tail = delay_tail(law, batch.n, batch.rate, batch.deadline, batch.options.kind)
    return Failures(tail, law.undetected_error, law.erasure)


def _of_age(batch: Batch, law: ServiceLaw) -> Failures:
    queue = AgeQueue(law, batch.n, batch.rate, batch.options.policy)
    return Failures(queue.tail(batch.age_limit), *queue.errors())
