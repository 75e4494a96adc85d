"""Every result for a list of scenarios, each computed when it is first read."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from urllc_dash.analysis.batch import Batch
from urllc_dash.analysis.threshold import with_best_threshold
from urllc_dash.analysis.throughput import estimated_rates, has_network_calculus, highest_rates
from urllc_dash.analysis.violation import Failures, failures
from urllc_dash.queueing import delay, estimates
from urllc_dash.queueing.age import AgeQueue
from urllc_dash.scenario.definition import Scenario, check_scenario
from urllc_dash.service.law import ServiceLaw
from urllc_dash.support.arrays import Bools, Floats


class Curves:
    """The fields of `Result` as arrays, one entry per scenario.

    A field that applies to none of the scenarios is None; to only some, NaN for the others.
    """

    def __init__(self, scenarios: Iterable[Scenario]) -> None:
        self.scenarios: Sequence[Scenario] = tuple(scenarios)

    def __len__(self) -> int:
        return len(self.scenarios)

    @cached_property
    def _links(self) -> Batch:
        return Batch.of(self.scenarios)

    @cached_property
    def _for_delay(self) -> Batch:
        return with_best_threshold(self._links, "delay")

    @cached_property
    def _for_age(self) -> Batch:
        return with_best_threshold(self._links, "age")

    @cached_property
    def _delay(self) -> Failures:
        return failures(self._for_delay, "delay")

    @cached_property
    def _age(self) -> Failures:
        return failures(self._for_age, "age")

    def _of_queue(self, compute: Callable[[Batch, ServiceLaw], Floats]) -> Floats:
        return np.asarray(self._for_delay.map(compute, "delay")[0])

    def _by_calculus(self, compute: Callable[[Batch], Floats]) -> Floats | None:
        applies = np.array(
            [has_network_calculus(scenario) for scenario in self.scenarios], dtype=bool
        )
        values = np.full(len(self), np.nan)
        values[applies] = compute(self._links[applies])
        return _where_it_applies(values)

    def _bits(self, rates: Floats) -> Floats:
        return rates * np.array([scenario.k for scenario in self.scenarios])

    @property
    def frame_error(self) -> Floats | None:
        return _where_it_applies(self._links.frame_error)

    @property
    def undetected_error(self) -> Floats:
        return self._delay.undetected_error

    @property
    def erasure(self) -> Floats:
        return self._delay.erasure

    @property
    def threshold(self) -> Floats | None:
        return _where_it_applies(self._for_delay.threshold)

    @property
    def age_threshold(self) -> Floats | None:
        return _where_it_applies(self._for_age.threshold)

    @cached_property
    def load(self) -> Floats:
        return self._of_queue(lambda b, law: delay.load(law, b.n, b.rate))

    @property
    def stable(self) -> Bools:
        return self.load < 1

    @cached_property
    def mean_delay(self) -> Floats:
        return self._of_queue(lambda b, law: delay.mean_delay(law, b.n, b.rate, b.options.kind))

    @property
    def delay_tail(self) -> Floats:
        return self._delay.tail

    @property
    def delay_violation(self) -> Floats:
        return self._delay.violation

    @cached_property
    def saddlepoint(self) -> Floats:
        return self._of_queue(
            lambda b, law: estimates.saddlepoint(law, b.n, b.rate, b.deadline, b.options.kind)
        )

    @cached_property
    def network_calculus(self) -> Floats | None:
        return self._by_calculus(
            lambda b: estimates.network_calculus(b.frame_error, b.n, b.rate, b.deadline)
        )

    @cached_property
    def mean_peak_age(self) -> Floats:
        def mean(batch: Batch, law: ServiceLaw) -> Floats:
            return AgeQueue(law, batch.n, batch.rate, batch.options.policy).mean()

        return np.asarray(self._for_age.map(mean, "age")[0])

    @property
    def age_tail(self) -> Floats:
        return self._age.tail

    @property
    def age_violation(self) -> Floats:
        return self._age.violation

    @cached_property
    def max_throughput(self) -> Floats:
        return self._bits(highest_rates(self._links))

    @cached_property
    def network_calculus_throughput(self) -> Floats | None:
        return None if (rates := self._by_calculus(estimated_rates)) is None else self._bits(rates)


def _where_it_applies(values: Floats) -> Floats | None:
    return None if len(values) and np.isnan(values).all() else values


def sweep(scenario: Scenario, field: str, values: Iterable[Any]) -> Curves:
    """Results as arrays, with `field` set to each of `values` in turn.

    Besides the fields of `Result` there are `max_throughput` and `network_calculus_throughput`.

    >>> curve = sweep(Scenario(), "n", range(40, 200))
    >>> curve.scenarios[curve.delay_violation.argmin()].n
    95
    """
    check_scenario(scenario)
    return Curves(scenario.replace(**{field: value}) for value in values)
