"""The bi-AWGN channel: inputs ±√ρ in real Gaussian noise of unit variance."""

import math
from dataclasses import dataclass

import numpy as np

from urllc_dash.channel.base import CHANNELS, Channel
from urllc_dash.channel.bounds.metaconverse import metaconverse
from urllc_dash.channel.bounds.rcus import rcus
from urllc_dash.channel.capacity import binary_capacity, normal_approximation
from urllc_dash.channel.density.frame_density import summed_deficit
from urllc_dash.channel.density.lattice import Band
from urllc_dash.channel.noise import Singles, binary_densities
from urllc_dash.channel.pam import Pam, Symbols
from urllc_dash.support.arrays import Floats, Ints

_METHODS = {"rcus": rcus, "normal": normal_approximation, "metaconverse": metaconverse}


@CHANNELS.add
@dataclass(frozen=True)
class BiAwgn(Channel):
    """
    >>> round(BiAwgn(snr_db=0.187).capacity(), 4)
    0.5
    """

    name = "biawgn"
    label = "bi-AWGN"
    real_uses = True
    bounds = tuple(_METHODS)
    resolution = 1e-20

    @property
    def bits_per_use(self) -> int:
        return 1

    def capacity(self) -> float:
        return binary_capacity(self.snr)

    def frame_errors(self, k: int, n: Ints, bound: str) -> Floats:
        return _METHODS[bound](self.snr, k, n)

    def real_symbols(self, n: int) -> Symbols:
        return Symbols(Pam(1, self.snr), n)

    def frame_deficit(self, n: int, cells: int, tilt: float, floor: float) -> tuple[Band, float]:
        return summed_deficit(self.snr, n, cells, tilt, floor)

    def draw_densities(
        self, rng: np.random.Generator, n: int, frames: int
    ) -> tuple[Singles, Singles]:
        return binary_densities(rng, np.array(math.sqrt(self.snr), dtype=np.float32), (frames, n))
