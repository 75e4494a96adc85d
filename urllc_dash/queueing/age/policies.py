"""The age policies. Each gives its peak age as independent parts, and its rule for the simulator.

Times are in steps of the grid. A packet blocks the queue for its hold and is delivered after its
delivery; with instant feedback both are τ.
"""

from abc import abstractmethod
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from urllc_dash.protocol.service import Service
from urllc_dash.queueing.age.gaps import DrawnGaps, Gaps, Span
from urllc_dash.scenario.parts import Part, Pen, Registry
from urllc_dash.support.arrays import Bools, Ints


class Followed(NamedTuple):
    """For each service: when the next starts, how long its packet waited, whether this one ends."""

    to_next_start: Ints
    next_waits: Ints
    finished: Bools


class Policy(Part):
    """Which packets a queue of at most two keeps.

    Attributes:
        summary: that, in one sentence.
        pen: how its curves are drawn.
        when_busy: what becomes of an update that finds a packet in service.
    """

    summary: ClassVar[str]
    pen: ClassVar[Pen]
    when_busy: ClassVar[Literal["dropped", "waits if first", "waits", "preempts"]]

    @abstractmethod
    def peak(self, gaps: Gaps, service: Service) -> list[Span]:
        """Independent parts whose sum is the peak age."""

    @abstractmethod
    def follow(self, gaps: DrawnGaps, holds: Ints, deliveries: Ints, waited: int) -> Followed:
        """Serve packets with these holds and deliveries. The first `waited` so long."""


class DropWhenBusy(Policy):
    name = "fcfs-1"
    label = "FCFS-1"
    summary = "First come, first served, holding one packet: arrivals are dropped while busy."
    pen = Pen("#a87b00", "#eecc66", "dot")
    when_busy = "dropped"

    def peak(self, gaps: Gaps, service: Service) -> list[Span]:
        return [Span.of(service.delivery), *gaps.to_next_start(service.hold)]

    def follow(self, gaps: DrawnGaps, holds: Ints, deliveries: Ints, waited: int) -> Followed:
        return Followed(holds + gaps.after(holds), 0 * holds, holds > 0)


class KeepFirst(Policy):
    name = "fcfs-2"
    label = "FCFS-2"
    summary = "First come, first served, holding two packets: the first to wait stays."
    pen = Pen("#c2455c", "#ff8fa3", "dash")
    when_busy = "waits if first"

    def peak(self, gaps: Gaps, service: Service) -> list[Span]:
        parts = gaps.to_next_start_with_room(service.hold, keep_newest=False)
        return [*parts[:-1], Span.of(service.delivery), parts[-1]]

    def follow(self, gaps: DrawnGaps, holds: Ints, deliveries: Ints, waited: int) -> Followed:
        first = gaps.around(holds, waited).next_arrival
        return Followed(np.maximum(holds, first), np.maximum(holds - first, 0), holds > 0)


class KeepNewest(Policy):
    name = "lcfs-q"
    label = "LCFS-Q"
    summary = "Last come, first served, in the queue: the newest packet takes the waiting place."
    pen = Pen("#117733", "#62c984")
    when_busy = "waits"

    def peak(self, gaps: Gaps, service: Service) -> list[Span]:
        parts = gaps.to_next_start_with_room(service.hold, keep_newest=True)
        return [*parts[:-1], Span.of(service.delivery), parts[-1]]

    def follow(self, gaps: DrawnGaps, holds: Ints, deliveries: Ints, waited: int) -> Followed:
        first, quiet = gaps.around(holds, waited)
        return Followed(np.maximum(holds, first), np.clip(holds - first, 0, quiet), holds > 0)


class Preempt(Policy):
    name = "lcfs-s"
    label = "LCFS-S"
    summary = "Last come, first served, in service: the newest packet preempts the one being sent."
    pen = Pen("#5b45b8", "#ad9dff", "dashdot")
    when_busy = "preempts"

    def peak(self, gaps: Gaps, service: Service) -> list[Span]:
        return gaps.preempted_peak(service.delivery)

    def follow(self, gaps: DrawnGaps, holds: Ints, deliveries: Ints, waited: int) -> Followed:
        return Followed(gaps.between(), 0 * holds, deliveries <= gaps.between())


POLICIES: Registry[Policy] = Registry("policy")
for _policy in (DropWhenBusy(), KeepFirst(), KeepNewest(), Preempt()):
    POLICIES.add(_policy)
