"""The law of one frame's information density (α = 1), on a lattice."""

import math
from dataclasses import dataclass

import numpy as np

from urllc_dash.channel.base import Channel
from urllc_dash.channel.density.lattice import LN2, Band, symbol_deficit
from urllc_dash.channel.pam import Pam
from urllc_dash.support.memo import memo

FLOOR = 1e-20  # probabilities below this are dropped
_FFT_RESOLUTION = 1e-12  # a channel that resolves less than this does not feel an FFT's rounding


@dataclass(frozen=True)
class FrameLaw:
    """P[S = j·step] = density[j] · exp(log_scale + tilt·j·step), with S at most ceiling·step."""

    density: Band
    step: float
    ceiling: int
    tilt: float = 0.0
    log_scale: float = 0.0
    rounded: bool = False  # whether the density has an absolute error of about 1e-16 already

    def moments(self) -> tuple[float, float]:
        """Mean and variance of the (tilted) density."""
        nats = self.step * np.arange(self.density.first, self.density.stop)
        mean = float(self.density.values @ nats)
        return mean, max(float(self.density.values @ (nats - mean) ** 2), 0.0)


def frame_law(
    channel: Channel, n: int, cells: int, tilt: float = 0.0, floor: float = FLOOR
) -> FrameLaw:
    """The law of a frame of `n` channel uses, on a lattice of `cells` steps per bit."""
    step, ceiling = LN2 / cells, n * channel.bits_per_use * cells
    deficit, log_scale = channel.frame_deficit(n, cells, tilt, floor)
    density = Band(ceiling - deficit.stop + 1, deficit.values[::-1].copy())
    log_scale -= tilt * ceiling * step
    rounded = channel.resolution > _FFT_RESOLUTION
    return FrameLaw(density, step, ceiling, tilt, log_scale, rounded)


@memo
def summed_deficit(
    pam: Pam, symbols: int, cells: int, tilt: float, floor: float
) -> tuple[Band, float]:
    """The deficit D of `symbols` real symbols, tilted by e^(tilt·D), and ln E[e^(tilt·D)]."""
    if symbols == 1:
        reach = min(math.sqrt(-2 * math.log(floor)) + 1 + 2 * tilt * math.sqrt(pam.snr), 37)
        weights = symbol_deficit(pam, LN2 / cells, reach)
        weights = weights * np.exp(tilt * LN2 / cells * np.arange(len(weights)))
        total = float(weights.sum())
        return Band(0, weights / total).trim(floor), math.log(total)
    # Splitting off the highest power of two lets neighbouring frame sizes share their parts.
    part = 1 << ((symbols - 1).bit_length() - 1)
    left, left_scale = summed_deficit(pam, part, cells, tilt, floor)
    right, right_scale = summed_deficit(pam, symbols - part, cells, tilt, floor)
    return left.convolve(right).trim(floor), left_scale + right_scale
