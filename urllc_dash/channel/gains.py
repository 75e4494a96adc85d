"""Quadrature over the amplitude b of a Rayleigh block after combining: b² ~ Gamma(antennas)."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import erf, gammainccinv

from urllc_dash.support.arrays import Floats


def highest_amplitude(antennas: int, power: float, chance: float) -> float:
    """The b that is exceeded with the given chance, at a mean `power` per antenna."""
    return math.sqrt(power * gammainccinv(antennas, chance))


@dataclass(frozen=True)
class GainGrid:
    """Trapezoid nodes b, and the `widths` of their cells in ln b."""

    amplitudes: Floats
    widths: Floats

    @classmethod
    def between(cls, lowest: float, highest: float, per_log: float, per_unit: float = 0) -> Self:
        """`per_log` nodes to a unit of ln b, plus `per_unit`·e^(−b²/5) nodes to a unit of b.

        The second density follows how fast a symbol's mean information, in standard deviations,
        changes with b.
        """

        def count(log_b: Floats) -> Floats:
            linear = math.sqrt(5 * math.pi) / 2 * erf(np.exp(log_b) / math.sqrt(5))
            return per_log * log_b + per_unit * linear

        def density(log_b: Floats) -> Floats:
            return per_log + per_unit * np.exp(log_b - np.exp(2 * log_b) / 5)

        fine = np.linspace(math.log(lowest), math.log(highest), 400)
        counts = count(fine)
        wanted = np.arange(counts[0], counts[-1])
        log_b = np.interp(wanted, counts, fine)
        log_b -= (count(log_b) - wanted) / density(log_b)
        return cls(np.exp(log_b), 1 / density(log_b))

    def weights(self, antennas: int, power: Floats | float) -> Floats:
        """The nodes' probabilities, along a new last axis, at a mean `power` per antenna.

        The lowest node also stands for the geometric series of nodes below it.
        """
        gain = self.amplitudes**2 / np.asarray(power)[..., None]
        weights = self.widths * gain**antennas * np.exp(-gain)
        weights[..., 0] /= -math.expm1(-2 * antennas * self.widths[0])
        return weights / weights.sum(axis=-1, keepdims=True)
