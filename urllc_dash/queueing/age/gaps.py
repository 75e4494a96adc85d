"""What an age policy asks of the traffic. Times are in steps of the grid.

A burst counts as one update. An update sees the queue as it was before that step's departure.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from urllc_dash.service.counts import Duration
from urllc_dash.support.arrays import Floats, Ints

NEVER = 1e-290  # a chance of finishing below this counts as none


class Span(NamedTuple):
    """A part of the peak age: `tail(length)` gives P[X > j] for j < length, and `mean()` E[X]."""

    tail: Callable[[int], Floats]
    mean: Callable[[], Floats]

    @classmethod
    def of(cls, duration: Duration) -> "Span":
        return cls(duration.tail, lambda: duration.mean)


class Gaps(ABC):
    """The laws that the gaps between updates give. A list holds independent parts of a sum."""

    @abstractmethod
    def to_next_start(self, hold: Duration) -> list[Span]:
        """From the start of a service to the first update after its end."""

    @abstractmethod
    def to_next_start_with_room(self, hold: Duration, *, keep_newest: bool) -> list[Span]:
        """From a packet's arrival to the start of the next service, if one update may wait."""

    @abstractmethod
    def preempted_peak(self, delivery: Duration) -> list[Span]:
        """From the arrival of a packet that finishes before the next update, to the next finish."""

    @abstractmethod
    def finishing(self, delivery: Duration) -> Floats:
        """The mass of `delivery` that ends before the next update preempts it."""


class Around(NamedTuple):
    """The first update after a service's start, and the quiet steps before its end."""

    next_arrival: Ints
    quiet: Ints


class DrawnGaps(ABC):
    """The same gaps for the simulator: one entry for each of many services in a row."""

    @abstractmethod
    def between(self) -> Ints:
        """From one update to the next."""

    @abstractmethod
    def after(self, holds: Ints) -> Ints:
        """From the end of a service that began on an update, to the next update."""

    @abstractmethod
    def around(self, holds: Ints, waited: int) -> Around:
        """For services with one place to wait in; the first one's packet `waited` so long."""
