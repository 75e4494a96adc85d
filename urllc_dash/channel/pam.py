"""One real dimension of a channel use: equally likely, evenly spaced levels in Gaussian noise.

When the level x is sent and y = x + z received, the information density i_α of the metric
e^(−α(y−x)²/2) falls short of the logarithm of the number of levels by the *deficit*

    d = ln Σ_x′ exp(−α δ(δ/2 + z)) ≥ 0,    δ = x − x′.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from urllc_dash.support.arrays import Floats, Ints

# A level this many deviations of the metric beyond the output adds less than e^(−24) to the sum.
_METRIC_REACH = 7.0
_LARGEST_DEFICIT = 700.0  # short of overflow; at α = 1 it takes noise of 37 standard deviations


class Deficits(NamedTuple):
    """d as (levels, noise), and the probability that each row stands for."""

    values: Floats
    shares: Floats


class Pam(NamedTuple):
    """2^`bits` levels of mean energy `snr`, in noise of unit variance. One bit is bi-AWGN.

    >>> Pam(bits=2, snr=5.0).levels
    array([-3., -1.,  1.,  3.])
    """

    bits: int
    snr: float

    @property
    def half_spacing(self) -> float:
        """The distance from a level to the nearest decision boundary."""
        return math.sqrt(3 * self.snr / (4**self.bits - 1))

    @property
    def levels(self) -> Floats:
        return self.half_spacing * np.arange(1.0 - 2**self.bits, 2**self.bits, 2)

    def at_most(self, half_spacing: float) -> "Pam":
        """The same alphabet, at an SNR lowered if need be to give this `half_spacing`."""
        return Pam(self.bits, min(self.snr, half_spacing**2 * (4**self.bits - 1) / 3))

    def symbol_error(self) -> float:
        """The chance that the level nearest to the output is not the one sent."""
        return float((2 - 2.0 ** (1 - self.bits)) * ndtr(-self.half_spacing))

    def shares(self, reach: float, alpha: float = 1.0) -> Floats:
        """The probabilities of the levels that differ for |z| ≤ `reach`, from the highest down.

        The negative levels mirror the positive ones, and those far from the edge are all alike.
        """
        half = 2 ** (self.bits - 1)
        span = (reach + _METRIC_REACH / math.sqrt(alpha)) / (2 * self.half_spacing)
        shares = np.full(min(half, int(span) + 1), 1 / half)
        shares[-1] += 1 - len(shares) / half
        return shares

    def deficit(self, rank: int, noise: Floats, alpha: float = 1.0) -> Floats:
        """d of the level that has `rank` levels above it."""
        return self._deficits(np.array([rank]), noise, alpha)[0]

    def deficits(self, noise: Floats, alpha: float = 1.0) -> Deficits:
        """d of every level that differs within the range of the rising `noise`."""
        shares = self.shares(max(-noise[0], noise[-1]), alpha)
        return Deficits(self._deficits(np.arange(len(shares)), noise, alpha), shares)

    def _deficits(self, ranks: Ints, noise: Floats, alpha: float) -> Floats:
        """The levels share their terms, which depend on δ alone."""
        steps = np.arange(-ranks[-1], 2**self.bits - ranks[0])
        steps = steps[steps != 0]
        distance = 2 * self.half_spacing * steps[:, None]
        terms = (-alpha * distance) * (distance / 2 + noise)
        np.exp(terms.clip(-_LARGEST_DEFICIT, _LARGEST_DEFICIT, out=terms), out=terms)
        exists = (-ranks[:, None] <= steps) & (steps < 2**self.bits - ranks[:, None])
        return np.log1p(exists.astype(np.float64) @ terms)


class Symbols(NamedTuple):
    """A frame of `length` independent symbols, all alike."""

    pam: Pam
    length: int
