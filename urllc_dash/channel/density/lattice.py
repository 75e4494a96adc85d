"""Laws on a lattice, added by direct convolution so that both tails keep their relative accuracy.

The natural variable is the *deficit* bits·ln 2 − i ≥ 0 of a symbol's information density. At high
SNR it piles up at 0, which is a lattice point; a step that divides ln 2 keeps the pile in place.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from urllc_dash.channel.pam import Pam
from urllc_dash.support.arrays import Floats, Numbers
from urllc_dash.support.work_meter import charge

LN2 = math.log(2)
_LONG_CONVOLUTION = 1e8  # products; about a tenth of a second
_FFT_NOISE = 1e-15
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(5)
_SHORT_NODES, _SHORT_WEIGHTS = np.polynomial.legendre.leggauss(3)  # for the many panels of QAM
_SURVEY_POINTS = 20  # to two standard deviations of the noise, to find where panels should end


@dataclass(frozen=True)
class Band:
    """A sequence that is zero outside the indices first, …, stop − 1."""

    first: int
    values: Numbers

    @property
    def stop(self) -> int:
        return self.first + len(self.values)

    def convolve(self, other: Self, rounded: bool = False) -> Self:
        """`rounded` lets long sequences go by FFT, which loses what is 1e-16 of the largest."""
        if not (len(self.values) and len(other.values)):
            return type(self)(self.first + other.first, self.values[:0])
        if rounded and len(self.values) * len(other.values) > _LONG_CONVOLUTION:
            return type(self)(self.first + other.first, _by_fft(self.values, other.values))
        charge(self.values.nbytes * (len(other.values) + 100) / 16 + 20_000)
        return type(self)(self.first + other.first, np.convolve(self.values, other.values))

    def trim(self, floor: float) -> Self:
        """Without the ends that lie below `floor`."""
        (kept,) = (np.abs(self.values) > floor).nonzero()
        start, stop = (int(kept[0]), int(kept[-1]) + 1) if len(kept) else (0, 0)
        return type(self)(self.first + start, self.values[start:stop])

    def cut(self, start: int, stop: int) -> Self:
        """Only what lies in start, …, stop − 1."""
        start = max(start, self.first)
        return type(self)(start, self.values[start - self.first : max(stop - self.first, 0)])

    def dense(self, start: int, stop: int) -> Numbers:
        """The values at start, …, stop − 1, zeros included."""
        values, inside = np.zeros(stop - start, self.values.dtype), self.cut(start, stop)
        values[inside.first - start : inside.stop - start] = inside.values
        return values


def _by_fft(first: Numbers, second: Numbers) -> Numbers:
    """Their convolution, with the rounding noise set to 0."""
    length = len(first) + len(second) - 1
    size = fft.next_fast_len(length)
    charge(600 * size)
    values = fft.ifft(fft.fft(first, size) * fft.fft(second, size))[:length]
    values[np.abs(values) < _FFT_NOISE * np.abs(values).max()] = 0
    return values if np.iscomplexobj(first) else values.real


def symbol_deficit(pam: Pam, step: float, reach: float = 12, cap: float = math.inf) -> Floats:
    """Weights of min(cap, d), for the deficit d of one symbol, on 0, step, 2·step, ….

    Each value is shared among four neighbours by cubic interpolation. That keeps three moments
    exact, so errors do not pile up over thousands of symbols; a weight may be slightly negative.
    The noise is followed for `reach` standard deviations.

    >>> round(float(symbol_deficit(Pam(1, 1.0), LN2 / 4).sum()), 12)
    1.0
    """
    if pam.bits == 1:
        deficits, mass = _binary_nodes(pam.snr, step, reach, cap)
    else:
        deficits, mass = _multilevel_nodes(pam, step, reach, cap)
    position = np.minimum(deficits, cap) / step
    left = np.maximum(position.astype(np.int64) - 1, 0)
    shares = lagrange_weights(position - left) * mass
    weights = np.bincount((left + np.arange(4)[:, None]).ravel(), shares.ravel())
    return np.asarray(weights / weights.sum(), dtype=np.float64)


def _binary_nodes(snr: float, step: float, reach: float, cap: float) -> tuple[Floats, Floats]:
    """Deficits ln(1 + e^(−2Z)), Z ~ N(ρ, ρ), and their masses; panels end at lattice points."""
    spread = math.sqrt(snr)
    low, high = snr - reach * spread, snr + reach * spread
    cells = max(math.ceil(min(cap, np.logaddexp(0, -2 * low)) / step), 1)
    deficits = step * np.arange(1, cells + 1)
    corners = -0.5 * (deficits + np.log(-np.expm1(-deficits)))
    # Just above the first corner the deficit falls as e^(−2Z), much faster than the density.
    near = corners[0] + np.arange(0.5, 8, 0.5)
    edges = np.concatenate([corners, near, np.linspace(low, high, int(4 * reach) + 1)])
    edges = np.unique(edges[(edges >= low) & (edges <= high)])
    half = np.diff(edges)[:, None] / 2
    z = (edges[:-1, None] + half * (1 + _GAUSS_NODES)).ravel()
    mass = (half * _GAUSS_WEIGHTS).ravel() * np.exp(-((z - snr) ** 2) / (2 * snr))
    return np.logaddexp(0, -2 * z), mass


def _multilevel_nodes(pam: Pam, step: float, reach: float, cap: float) -> tuple[Floats, Floats]:
    """The same for more levels. d is convex in the noise, so it meets a lattice point twice."""
    survey = np.linspace(-reach, reach, int(_SURVEY_POINTS * reach) + 1)
    regular = np.linspace(-reach, reach, int(4 * reach) + 1)
    deficits, masses = [], []
    for rank, (row, share) in enumerate(zip(*pam.deficits(survey), strict=True)):
        cells = math.ceil(min(cap, row.max()) / step)
        charge(1e6 + 300 * cells * 2**pam.bits)
        # Below the first lattice point d falls exponentially, much faster than the density.
        corners = math.log(step) + np.append(np.arange(-15.0, 0), np.log(np.arange(1, cells + 1)))
        logs, least = np.log(np.maximum(row, 1e-300)), int(row.argmin())
        falling = np.interp(corners, logs[least::-1], survey[least::-1])
        rising = np.interp(corners, logs[least:], survey[least:])
        edges = np.unique(np.concatenate([falling, rising, regular]))
        half = np.diff(edges)[:, None] / 2
        noise = (edges[:-1, None] + half * (1 + _SHORT_NODES)).ravel()
        deficits.append(pam.deficit(rank, noise))
        masses.append(share * (half * _SHORT_WEIGHTS).ravel() * np.exp(-(noise**2) / 2))
    return np.concatenate(deficits), np.concatenate(masses)


def lagrange_weights(u: Floats) -> Floats:
    """Weights, shape (4, len(u)), that interpolate at `u` from the nodes 0, 1, 2 and 3."""
    outer, inner = u * (u - 3) / 2, (u - 1) * (u - 2) / 6
    return np.array([inner * (3 - u), outer * (u - 2), outer * (1 - u), inner * u])
