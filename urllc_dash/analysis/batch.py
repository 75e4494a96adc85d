"""Many scenarios as columns, so that whole curves go through the queueing code at once."""

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Literal, Self

import numpy as np

from urllc_dash.protocol.clock import Clock
from urllc_dash.protocol.feedback import Feedback
from urllc_dash.protocol.service import Service
from urllc_dash.queueing import POLICIES, TRAFFIC
from urllc_dash.queueing.age.queue import AgeQueue
from urllc_dash.queueing.delay import DelayQueue
from urllc_dash.queueing.traffic import Arrivals, Traffic
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.lists import column, rows_alike
from urllc_dash.scheme import SCHEMES, scheme_of
from urllc_dash.scheme.base import Decoders
from urllc_dash.support.arrays import (
    Floats,
    Ints,
    Rows,
    ceil_div,
    chunks,
    size_class,
    small_ones_joined,
)

Metric = Literal["delay", "age"]
LIMITS: dict[Metric, str] = {"delay": "deadline", "age": "age_limit"}

_SHARED = ("scheme", "traffic", "policy", "timing", "retransmit", "burst", "delay_of")
_COLUMNS = (
    *("n", "users", "feedback_delay", "processing_time"),
    *("arrival_rate", "deadline", "age_limit", "target"),
)
# A law that never ends is listed over the time limit and over this many gaps between bursts.
# Discounting by e^(−40) then hides the rest from the age, and a stable queue hardly reaches it.
_GAPS_LISTED = 40
_FRAMES_LISTED = (4096, 2**17)


@dataclass(frozen=True)
class Batch(Rows):
    """Scenarios that differ only in their channel and their numbers, one for each row.

    Attributes:
        place: each row's position in the list that it came from.
        shared: one of the scenarios, for the fields in which all agree.
    """

    place: Ints
    shared: Scenario
    decoders: Decoders
    n: Ints
    users: Ints
    feedback_delay: Ints
    processing_time: Ints
    arrival_rate: Floats
    deadline: Ints
    age_limit: Ints
    target: Floats

    def __len__(self) -> int:
        return len(self.n)

    def replace(self, **columns: Any) -> Self:
        return dataclasses.replace(self, **columns)

    @property
    def timing(self) -> str:
        return self.shared.timing

    @property
    def retransmit(self) -> str:
        return self.shared.retransmit

    @property
    def traffic(self) -> Traffic:
        return TRAFFIC[self.shared.traffic]

    @property
    def arrivals(self) -> Arrivals:
        return Arrivals(self.arrival_rate, self.shared.burst, self.shared.delay_of == "bulk")

    def delay_queues(self, compute: Callable[[Self, DelayQueue], Any], outputs: int = 1) -> Floats:
        """`compute(some rows, their queue)` over all rows, as shape (outputs, rows)."""

        def of(rows: Self, service: Service) -> Any:
            return compute(rows, DelayQueue(service, self.traffic, rows.arrivals, rows.deadline))

        return self._map(of, Clock.for_delay(self), self.deadline, outputs)

    def age_queues(self, compute: Callable[[Self, AgeQueue], Any], outputs: int = 1) -> Floats:
        """The same for the age queue."""
        policy = POLICIES[self.shared.policy]

        def of(rows: Self, service: Service) -> Any:
            gaps = self.traffic.gaps(service.clock, rows.arrivals)
            return compute(rows, AgeQueue(service, gaps, policy))

        return self._map(of, Clock.for_age(self), self.age_limit, outputs)

    def _map(
        self, compute: Callable[[Self, Service], Any], clock: Clock, limit: Ints, outputs: int
    ) -> Floats:
        """Rows go together if their sequences are about as long, and in chunks of bounded
        memory."""
        feedback = Feedback(*attrgetter(*Feedback._fields)(self.shared))
        steps, own = ceil_div(limit, clock.step), self.decoders.round_frames
        gap = self.shared.burst / (self.arrival_rate * clock.cycle)
        most = np.maximum(np.clip(_GAPS_LISTED * gap, *_FRAMES_LISTED), steps + 1)
        listed = feedback.frames_to_list(own, self.decoders.restart, most)
        group = size_class(steps) * 16 + size_class(np.maximum(listed - own, 16))
        # The work of up to 50 bursts is kept for each step, or a few numbers for each use.
        numbers = steps * np.maximum(np.minimum(steps, 50), self.shared.burst)
        numbers = numbers + 4 * np.maximum(listed, own) + 2 * limit * clock.counts_from_arrival
        results = np.empty((outputs, len(self)))
        for part in small_ones_joined(chunks(group, numbers), numbers):
            rows = self[part]
            frames = feedback.frames(rows.decoders.law(), int(listed[part].max()))
            results[:, part] = compute(rows, Service(clock[part], frames))
        return results


def batches_of(scenarios: Sequence[Scenario]) -> list[Batch]:
    of_schemes = (name for scheme in SCHEMES.values() for name in scheme.shared_fields)
    batches = []
    for rows in rows_alike(scenarios, *_SHARED, *Feedback._fields, *of_schemes):
        alike = scenarios if len(rows) == len(scenarios) else [scenarios[row] for row in rows]
        columns = (column(alike, name) for name in _COLUMNS)
        decoders = scheme_of(alike[0]).decoders(alike)
        batches.append(Batch(np.array(rows), alike[0], decoders, *columns))
    return batches


def gather(batches: Iterable[Batch], compute: Callable[[Batch], Any], outputs: int = 1) -> Floats:
    """`compute` of each batch, as (outputs, scenarios) in their first order; NaN where it is
    None."""
    batches = list(batches)
    results = np.full((outputs, sum(map(len, batches))), np.nan)
    for batch in batches:
        if (values := compute(batch)) is not None:
            results[:, batch.place] = values
    return results
