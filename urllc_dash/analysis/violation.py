"""The three ways to fail: too late (or too old), wrong, or given up."""

from typing import NamedTuple

import numpy as np

from urllc_dash.analysis.links import Links, Metric
from urllc_dash.arrays import Floats
from urllc_dash.channel.law import ServiceLaw
from urllc_dash.queueing.age import AgeQueue
from urllc_dash.queueing.delay import delay_tail


class Failures(NamedTuple):
    tail: Floats
    undetected_error: Floats
    erasure: Floats

    @property
    def violation(self) -> Floats:
        """The union bound over the three."""
        return np.minimum(self.tail + self.undetected_error + self.erasure, 1)


def failures(links: Links, metric: Metric) -> Failures:
    """For links whose thresholds are chosen."""
    return Failures(*links.map(_of_delay if metric == "delay" else _of_age, metric, outputs=3))


def _of_delay(batch: Links, law: ServiceLaw) -> Failures:
    tail = delay_tail(law, batch.n, batch.rate, batch.deadline, batch.options.kind)
    return Failures(tail, law.undetected_error, law.erasure)


def _of_age(batch: Links, law: ServiceLaw) -> Failures:
    queue = AgeQueue(law, batch.n, batch.rate, batch.options.policy)
    return Failures(queue.tail(batch.age_limit), *queue.errors())
