"""Every result for a list of scenarios, each computed when it is first read."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple, Self

import numpy as np

from urllc_dash.analysis.batch import Batch, batches_of, gather
from urllc_dash.analysis.columns import Columns
from urllc_dash.analysis.estimates import calculus_rates, calculus_tails, saddlepoints
from urllc_dash.analysis.results import HEADLINES
from urllc_dash.analysis.threshold import with_best_threshold
from urllc_dash.analysis.throughput import highest_rates
from urllc_dash.analysis.update_loss import UpdateLoss, update_losses
from urllc_dash.analysis.violation import Failures, delay_failures, failures
from urllc_dash.queueing.delay import DelayParts, DelayQueue
from urllc_dash.scenario.definition import Description, Scenario, changed, check_scenario
from urllc_dash.scenario.lists import variants
from urllc_dash.support.arrays import Bools, Floats
from urllc_dash.support.lazy import cached_property


class _Use(NamedTuple):
    load: Floats
    frames: Floats

    @classmethod
    def of(cls, queue: DelayQueue) -> Self:
        return cls(queue.load, queue.service.frames.sent.mean)


class _Part:
    """The entry `name` of the results that are computed together as `group`."""

    def __init__(self, group: str, name: str) -> None:
        self.group, self.name = group, name

    def __get__(self, curves: "Curves | None", owner: type) -> Any:
        if curves is None:
            return self
        return _where_it_applies(getattr(getattr(curves, self.group), self.name))


def _part(group: str, name: str) -> Any:
    return _Part(group, name)


class Curves(Columns):
    """The fields of `Result` as arrays, one entry per scenario.

    A field that applies to none of the scenarios is None; to only some, NaN for the others.
    """

    def __init__(
        self, scenarios: Iterable[Scenario], varied: Mapping[str, Sequence[Any]] | None = None
    ) -> None:
        self.scenarios: Sequence[Scenario] = (
            scenarios if isinstance(scenarios, tuple) else tuple(scenarios)
        )
        self._varied = dict(varied or {})

    def __reduce__(self) -> tuple[Any, ...]:
        """What was computed travels along, but not the tables behind it."""
        tables = ("_batches", "_for_delay", "_for_age")
        state = {name: value for name, value in vars(self).items() if name not in tables}
        return type(self), ((),), state

    def _settings(self) -> dict[str, list[Any]]:
        return {name: list(values) for name, values in self._varied.items()}

    def _columns(self, names: tuple[str, ...]) -> dict[str, Floats | None]:
        return {name: getattr(self, name) for name in names}

    def _sample(self, rows: list[int]) -> list[tuple[Scenario, list[Any]]]:
        return headlines([self.scenarios[row] for row in rows])

    def at_hand(self) -> list[str]:
        """The results that came with those read so far, and cost nothing more."""
        parts = (item for item in vars(Curves).items() if isinstance(item[1], _Part))
        return [name for name, part in parts if part.group in vars(self)]

    def __len__(self) -> int:
        return len(self.scenarios)

    @cached_property
    def _batches(self) -> list[Batch]:
        return batches_of(self.scenarios)

    @cached_property
    def _for_delay(self) -> list[Batch]:
        return [with_best_threshold(batch, "delay") for batch in self._batches]

    @cached_property
    def _for_age(self) -> list[Batch]:
        return [with_best_threshold(batch, "age") for batch in self._batches]

    @cached_property
    def _delay(self) -> Failures:
        """`_use` is set as well, since making the queues is nearly all of its cost."""
        parts = len(Failures._fields)
        both = self._of_queue(lambda q: (*delay_failures(q), *_Use.of(q)), parts + 2)
        self._use = _Use(*both[parts:])
        return Failures(*both[:parts])

    @cached_property
    def _age(self) -> Failures:
        return Failures(*gather(self._for_age, lambda batch: failures(batch, "age"), 4))

    @cached_property
    def _use(self) -> _Use:
        return _Use(*self._of_queue(_Use.of, 2))

    @cached_property
    def _times(self) -> DelayParts:
        return DelayParts(*self._of_queue(DelayQueue.mean_parts, len(DelayParts._fields)))

    @cached_property
    def _updates(self) -> UpdateLoss:
        return UpdateLoss(*gather(self._for_age, update_losses, len(UpdateLoss._fields)))

    def _of_queue(self, compute: Callable[[DelayQueue], Any], outputs: int) -> Floats:
        def of(batch: Batch) -> Floats:
            return batch.delay_queues(lambda _, queue: compute(queue), outputs)

        return gather(self._for_delay, of, outputs)

    def _bits(self, rates: Callable[[Batch], Floats]) -> Floats:
        return np.asarray(gather(self._batches, rates)[0] * [one.k for one in self.scenarios])

    delay_tail: Floats = _part("_delay", "tail")
    undetected_error: Floats = _part("_delay", "undetected_error")
    given_up: Floats = _part("_delay", "given_up")
    lost_to_feedback: Floats = _part("_delay", "lost_to_feedback")
    erasure: Floats = _part("_delay", "erasure")
    delay_violation: Floats = _part("_delay", "violation")
    age_tail: Floats = _part("_age", "tail")
    age_violation: Floats = _part("_age", "violation")
    load: Floats = _part("_use", "load")
    mean_frames: Floats = _part("_use", "frames")
    mean_frame_wait: Floats = _part("_times", "frame_wait")
    mean_queueing: Floats = _part("_times", "queueing")
    mean_sending: Floats = _part("_times", "sending")
    mean_repeats: Floats = _part("_times", "repeats")
    mean_processing: Floats = _part("_times", "processing")
    update_period: Floats | None = _part("_updates", "update_period")
    update_loss: Floats | None = _part("_updates", "update_loss")
    losses_in_a_row: Floats | None = _part("_updates", "losses_in_a_row")
    loss_run: Floats | None = _part("_updates", "loss_run")

    @cached_property
    def frame_error(self) -> Floats | None:
        return _where_it_applies(gather(self._batches, lambda b: b.decoders.frame_error)[0])

    @cached_property
    def threshold(self) -> Floats | None:
        return _where_it_applies(gather(self._for_delay, lambda b: b.decoders.threshold)[0])

    @cached_property
    def age_threshold(self) -> Floats | None:
        return _where_it_applies(gather(self._for_age, lambda b: b.decoders.threshold)[0])

    @property
    def stable(self) -> Bools:
        return self.load < 1

    @property
    def mean_delay(self) -> Floats:
        return np.asarray(np.sum(self._times, axis=0))

    @cached_property
    def saddlepoint(self) -> Floats | None:
        return _where_it_applies(gather(self._for_delay, saddlepoints)[0])

    @cached_property
    def network_calculus(self) -> Floats | None:
        return _where_it_applies(gather(self._batches, calculus_tails)[0])

    @cached_property
    def mean_peak_age(self) -> Floats:
        return np.asarray(gather(self._for_age, lambda b: b.age_queues(lambda _, q: q.mean()))[0])

    @cached_property
    def max_throughput(self) -> Floats:
        return self._bits(highest_rates)

    @cached_property
    def network_calculus_throughput(self) -> Floats | None:
        return _where_it_applies(self._bits(calculus_rates))


def _where_it_applies(values: Floats) -> Floats | None:
    return None if len(values) and np.isnan(values).all() else values


def headlines(scenarios: Sequence[Scenario]) -> list[tuple[Scenario, list[Any]]]:
    curves = Curves(scenarios)
    columns = [getattr(curves, name).tolist() for name in HEADLINES]
    return [(one, values) for one, *values in zip(scenarios, *columns, strict=True)]


def sweep(scenario: Scenario | Description, field: str, values: Iterable[Any]) -> Curves:
    """Results as arrays, with `field` set to each of `values` in turn.

    Args:
        scenario: the fields that stay.
        field: the name of any field of `Scenario`, or of the `NrLink`.
        values: what it is set to; each is checked at once.

    Returns:
        The fields of `Result` as arrays, and also `max_throughput`, `network_calculus_throughput`
        and `scenarios`. `to_dict()` gives them as columns.

    >>> curve = sweep(Scenario(), "n", range(40, 200))
    >>> curve.scenarios[curve.delay_violation.argmin()].n
    95
    """
    if isinstance(scenario, Scenario):
        scenarios = variants(scenario, field, values)
        return Curves(scenarios, {field: [*map(attrgetter(field), scenarios)]})
    check_scenario(scenario)
    links = [changed(scenario, {field: value}) for value in values]
    return Curves(map(check_scenario, links), {field: [getattr(one, field) for one in links]})
