"""Rayleigh block fading with QPSK, fresh in every frame, known or estimated from pilots."""

from dataclasses import dataclass

import numpy as np

from urllc_dash.channel.base import CHANNELS, Channel
from urllc_dash.channel.blocks import Blocks
from urllc_dash.channel.bounds.fading_rcus import fading_rcus
from urllc_dash.channel.capacity import ergodic_capacity
from urllc_dash.channel.density.fading_density import fading_frame_law
from urllc_dash.channel.density.lattice import LN2, Band
from urllc_dash.channel.noise import Singles, binary_densities
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parts import Conflict, conflict
from urllc_dash.support.arrays import Floats, Ints


@CHANNELS.add
@dataclass(frozen=True)
class Rayleigh(Channel):
    name = "rayleigh"
    label = "Rayleigh"
    fields = ("branches", "antennas", "pilots")
    real_uses = False
    bounds = ("rcus",)
    resolution = 1e-9
    costly = True

    branches: int = 1
    antennas: int = 1
    pilots: int = 0

    @classmethod
    def conflict(cls, scenario: Scenario) -> Conflict | None:
        if scenario.blocklength < (least := scenario.branches * (scenario.pilots + 1)):
            least += scenario.n - scenario.blocklength
            template = (
                f"{{n}} must be at least {least} to leave data with {{branches}} and {{pilots}}"
            )
            return conflict(scenario, template, "pilots", "branches", "n")
        return super().conflict(scenario)

    @property
    def fading(self) -> Blocks:
        return Blocks(self.snr, self.branches, self.antennas, self.pilots)

    @property
    def shortest_frame(self) -> int:
        return self.branches * (self.pilots + 1)

    @property
    def bits_per_use(self) -> int:
        return 2

    def capacity(self) -> float:
        return ergodic_capacity(self.snr, self.antennas)

    def frame_errors(self, k: int, n: Ints, bound: str) -> Floats:
        return fading_rcus(self.fading, k, n)

    def frame_deficit(self, n: int, cells: int, tilt: float, floor: float) -> tuple[Band, float]:
        first, weights, log_scale = fading_frame_law(self.fading, n, LN2 / cells, tilt)
        return Band(first, weights), log_scale

    def draw_densities(
        self, rng: np.random.Generator, n: int, frames: int
    ) -> tuple[Singles, Singles]:
        """With the channel known, a QPSK use is two binary symbols."""
        lengths = [2 * uses for uses, count in self.fading.blocks(n) for _ in range(count)]
        # The squared norm of CN(0, 1) gains on all antennas has a gamma law.
        power = rng.standard_gamma(self.antennas, (frames, self.branches), dtype=np.float32)
        amplitudes = np.repeat(np.sqrt(self.snr * power), lengths, axis=1)
        return binary_densities(rng, amplitudes, (frames, 2 * n))
