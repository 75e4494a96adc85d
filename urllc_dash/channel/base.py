"""What a channel is: its frame errors, a frame's information density, and its noise."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from urllc_dash.channel.density.lattice import Band
from urllc_dash.channel.noise import Singles
from urllc_dash.channel.pam import Symbols
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parts import Conflict, Part, Registry, not_covered
from urllc_dash.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Channel(Part):
    """The physical channel, apart from the code and the traffic.

    A subclass is a frozen dataclass with one attribute for each of its `fields`. Below, `n` counts
    the channel uses that the channel sees: a blocklength, never a duration.

    Attributes:
        real_uses: whether a use is one real dimension, so that a resource element holds two.
        bounds: the names of the frame-error bounds that it computes.
        resolution: the smallest probability that its methods resolve.
        costly: whether a frame size costs so much that plots should take fewer of them.
        takes_code: whether it is the channel on which code curves are measured.
        in_complex_uses: the channel that is the same with two real uses counted as one, if any.
    """

    real_uses: ClassVar[bool]
    bounds: ClassVar[tuple[str, ...]]
    resolution: ClassVar[float]
    costly: ClassVar[bool] = False
    takes_code: ClassVar[bool] = False
    in_complex_uses: ClassVar[str] = ""

    snr_db: float

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        return cls(scenario.snr_db, **{name: getattr(scenario, name) for name in cls.fields})

    @classmethod
    def conflict(cls, scenario: Scenario) -> Conflict | None:
        if scenario.bound not in cls.bounds:
            return not_covered(scenario, "bound", "channel")
        return None

    def covers(self, bound: str) -> bool:
        """Whether `bound` is computed with these values of the fields."""
        return bound in self.bounds

    def repeated(self, times: int) -> Self:
        """What one frame sees when `times` copies of it are combined (Chase combining)."""
        return replace(self, snr_db=self.snr_db + 10 * math.log10(times))

    def extended(self, times: int) -> Self:
        """What one codeword sees that runs over `times` frames (incremental redundancy)."""
        return self

    @property
    def snr(self) -> float:
        """The linear SNR ρ."""
        return float(10 ** (self.snr_db / 10))

    @property
    def shortest_frame(self) -> int:
        """The fewest uses that carry data."""
        return 1

    @property
    @abstractmethod
    def bits_per_use(self) -> int:
        """log2 of the size of the input alphabet."""

    @abstractmethod
    def capacity(self) -> float:
        """In bits per use."""

    @abstractmethod
    def frame_errors(self, k: int, n: Ints, bound: str) -> Floats:
        """The chance that `k` bits fail in a frame, by one of `bounds`, for each length in `n`."""

    @abstractmethod
    def frame_deficit(self, n: int, cells: int, tilt: float, floor: float) -> tuple[Band, float]:
        """The law of a frame's deficit D = n·bits_per_use·ln 2 − S, at `cells` steps per bit.

        It is tilted by e^(tilt·D), normalised and cut at `floor`; then comes ln E[e^(tilt·D)].
        """

    @abstractmethod
    def draw_densities(
        self, rng: np.random.Generator, n: int, frames: int
    ) -> tuple[Singles, Singles]:
        """Information densities in nats, shaped (frames, real symbols of a frame in their order).

        The first array is for the codeword sent. The second is for a rival codeword drawn from
        the posterior given the same outputs.
        """

    def real_symbols(self, n: int) -> Symbols | None:
        """A frame as independent, like real symbols, if it is that; VLSF then resolves more."""
        return None

    def draws_per_frame(self, n: int) -> int:
        """Roughly how many random numbers `draw_densities` takes for one frame."""
        return n * self.bits_per_use + 2 * self.shortest_frame


CHANNELS: Registry[type[Channel]] = Registry("channel", exclusive=True)


def channel_of(scenario: Scenario) -> Channel:
    return CHANNELS[scenario.channel].of(scenario)
