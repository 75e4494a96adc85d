"""What traffic is: the wait that it causes, its gaps between updates, and its sampler."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from urllc_dash.protocol.clock import Clock
from urllc_dash.protocol.service import Service
from urllc_dash.queueing.age.gaps import DrawnGaps, Gaps
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parts import Part, Registry
from urllc_dash.support.arrays import Floats, Ints, Rows


@dataclass(frozen=True)
class Arrivals(Rows):
    """`rate` packets per channel use, in bursts of `burst`.

    With `of_last`, the delay is that of the last packet of a bulk; otherwise, of any packet.
    """

    rate: Floats
    burst: int = 1
    of_last: bool = True

    @property
    def mean_ahead(self) -> float:
        """Packets of its own burst that are served before the one observed."""
        return (self.burst - 1) * (1 if self.of_last else 0.5)


class Traffic(Part):
    """The methods on the delay are given stable queues only, one for each row.

    Attributes:
        memoryless: whether each channel use brings a burst independently of the others.
    """

    memoryless: ClassVar[bool]

    def load(self, service: Service, arrivals: Arrivals) -> Floats:
        return arrivals.rate * service.mean_hold

    def period(self, rate: Any, burst: int) -> Any:
        """The channel uses between two bursts, if that is fixed; otherwise None."""
        return None

    @abstractmethod
    def delay_tail(self, service: Service, arrivals: Arrivals, deadline: Ints) -> Floats:
        """P[delay ≥ deadline]."""

    @abstractmethod
    def mean_queueing(self, service: Service, arrivals: Arrivals) -> Floats:
        """The mean time spent behind other packets, in channel uses."""

    @abstractmethod
    def highest_rate(
        self, service: Service, arrivals: Arrivals, deadline: Ints, allowed: Floats
    ) -> Floats:
        """The largest rate with a delay tail of at most `allowed`, or 0."""

    @abstractmethod
    def gaps(self, clock: Clock, arrivals: Arrivals) -> Gaps:
        """The arrivals as the age queue sees them."""

    @abstractmethod
    def first_arrival(self, rng: np.random.Generator, scenario: Scenario) -> int:
        """The channel use, from 1 on, in which a simulation's first burst comes."""

    @abstractmethod
    def draw_gaps(self, rng: np.random.Generator, scenario: Scenario, bursts: int) -> Ints:
        """The channel uses from each burst to the next."""

    def draw_leads(self, rng: np.random.Generator, scenario: Scenario, bursts: int) -> Ints | int:
        """How much earlier each burst comes, at offsets from the grid that its gaps never visit.

        A lead never carries an arrival into another step of the grid.
        """
        return 0

    @abstractmethod
    def draw_updates(self, rng: np.random.Generator, scenario: Scenario, count: int) -> DrawnGaps:
        """The arrivals around `count` services of the age queue."""

    @abstractmethod
    def draw_arrivals(
        self, rng: np.random.Generator, scenario: Scenario, horizon: int
    ) -> tuple[Ints, Ints]:
        """The uses up to `horizon` that bring a burst: to the delay queue and to the age queue."""


TRAFFIC: Registry[Traffic] = Registry("traffic")
