"""Block fading with square QAM: gains that are fresh in every block of every frame."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from urllc_dash.channel.base import Channel
from urllc_dash.channel.bounds.fading_rcus import fading_rcus
from urllc_dash.channel.capacity import ergodic_capacity
from urllc_dash.channel.density.fading_density import fading_frame_law
from urllc_dash.channel.density.lattice import LN2, Band
from urllc_dash.channel.fading.blocks import Blocks
from urllc_dash.channel.noise import Singles, sampled_densities
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parts import Conflict, conflict
from urllc_dash.support.arrays import Floats, Ints


@dataclass(frozen=True)
class BlockFading(Channel):
    """A frame is split over `branches` blocks and received on `antennas`, each at the SNR ρ."""

    real_uses = False
    bounds = ("rcus",)
    resolution = 1e-9
    costly = True

    branches: int = 1
    antennas: int = 1

    @property
    @abstractmethod
    def fading(self) -> Blocks:
        """The channel as the numerical methods take it."""

    @classmethod
    def conflict(cls, scenario: Scenario) -> Conflict | None:
        if scenario.blocklength < (least := cls.of(scenario).shortest_frame):
            least += scenario.n - scenario.blocklength
            causes = ("pilots", "branches") if "pilots" in cls.fields else ("branches",)
            named = " and ".join(f"{{{name}}}" for name in reversed(causes))
            template = f"{{n}} must be at least {least} to leave data with {named}"
            return conflict(scenario, template, *causes, "n")
        return super().conflict(scenario)

    @property
    def shortest_frame(self) -> int:
        return self.branches * (self.fading.pilots + 1)

    @property
    def bits_per_use(self) -> int:
        return 2 * self.fading.bits

    def repeated(self, times: int) -> Self:
        """Each copy of a symbol meets a gain of its own, as on a further set of antennas."""
        return replace(self, antennas=self.antennas * times)

    def extended(self, times: int) -> Self:
        """Splitting tn uses evenly over t times the branches repeats one frame's split t times."""
        return replace(self, branches=self.branches * times)

    def capacity(self) -> float:
        """The ergodic capacity, with the channel known."""
        return ergodic_capacity(self.fading.pam(self.snr), self.fading.gain)

    def frame_errors(self, k: int, n: Ints, bound: str) -> Floats:
        return fading_rcus(self.fading, k, n)

    def frame_deficit(self, n: int, cells: int, tilt: float, floor: float) -> tuple[Band, float]:
        first, weights, log_scale = fading_frame_law(self.fading, n, LN2 / cells, tilt)
        return Band(first, weights), log_scale

    def draw_densities(
        self, rng: np.random.Generator, n: int, frames: int
    ) -> tuple[Singles, Singles]:
        """With the channel known, a use is two real symbols at the SNR ρ‖h‖²."""
        fading = self.fading
        lengths = [2 * uses for uses, count in fading.blocks(n) for _ in range(count)]
        power = fading.gain.draw(rng, (frames, self.branches))
        amplitudes = np.repeat(np.sqrt(self.snr * power), lengths, axis=1)
        return sampled_densities(rng, fading.bits, amplitudes, (frames, 2 * n))
