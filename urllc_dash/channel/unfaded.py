"""What the channels without fading share: a use is one or two real symbols, all alike."""

from dataclasses import dataclass

import numpy as np

from urllc_dash.channel.base import Channel
from urllc_dash.channel.bounds.metaconverse import metaconverse
from urllc_dash.channel.bounds.pam_rcus import pam_rcus
from urllc_dash.channel.bounds.rcu import rcu
from urllc_dash.channel.bounds.rcus import rcus
from urllc_dash.channel.capacity import normal_approximation, pam_capacity
from urllc_dash.channel.density.frame_density import summed_deficit
from urllc_dash.channel.density.lattice import Band
from urllc_dash.channel.noise import Singles, sampled_densities
from urllc_dash.channel.pam import Pam, Symbols
from urllc_dash.support.arrays import Floats, Ints

_BINARY = {"rcus": rcus, "metaconverse": metaconverse, "rcu": rcu}
_ANY_ALPHABET = {"rcus": pam_rcus, "normal": normal_approximation}


@dataclass(frozen=True)
class Unfaded(Channel):
    """Each real dimension has the SNR ρ: a complex use halves both its energy and its noise."""

    bounds = ("rcus", "normal", "metaconverse", "rcu")
    resolution = 1e-20

    @property
    def dimensions(self) -> int:
        return 1 if self.real_uses else 2

    @property
    def pam(self) -> Pam:
        return Pam(self.bits_per_use // self.dimensions, self.snr)

    def covers(self, bound: str) -> bool:
        return bound in _ANY_ALPHABET or (bound in _BINARY and self.pam.bits == 1)

    def capacity(self) -> float:
        return self.dimensions * pam_capacity(self.pam)

    def frame_errors(self, k: int, n: Ints, bound: str) -> Floats:
        if self.pam.bits == 1 and bound in _BINARY:
            return _BINARY[bound](self.snr, k, self.dimensions * n)
        return _ANY_ALPHABET[bound](self.pam, k, self.dimensions * n)

    def real_symbols(self, n: int) -> Symbols:
        return Symbols(self.pam, self.dimensions * n)

    def frame_deficit(self, n: int, cells: int, tilt: float, floor: float) -> tuple[Band, float]:
        return summed_deficit(self.pam, self.dimensions * n, cells, tilt, floor)

    def draw_densities(
        self, rng: np.random.Generator, n: int, frames: int
    ) -> tuple[Singles, Singles]:
        amplitude = np.array(self.snr**0.5, dtype=np.float32)
        return sampled_densities(rng, self.pam.bits, amplitude, (frames, self.dimensions * n))
