"""Laplace inversion along a vertical line, with relative accuracy in both tails.

For a deficit D ≥ 0, a margin x > 0 and K(t) = ln E[e^(t(D−x))],

    E[min(1, e^(D−x))] = 1/(2πj) ∫ e^K(t) / (t(1−t)) dt    along Re t = c, 0 < c < 1.

The midpoint rule with step 2π/P returns the wanted value plus copies of it at x ± P, x ± 2P, …,
weighted by e^(±cP), … (Poisson summation). The copies on the left tend to 1 and are summed in
closed form, so c may lie on either side of the pole at 0, or on it. A smooth taper ends the sum,
which also serves where e^K hardly decays because D piles up at 0.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, ndtr

from urllc_dash.arrays import Floats, Ints

Complexes = NDArray[np.complex128]

NODES = 40
_OFFSETS = np.arange(NODES) + 0.5
_TAPER = ndtr((0.55 - _OFFSETS / NODES) / 0.095)
_CANCELLATION = 4.0  # nats by which the terms of the sum may exceed its Chernoff bound
_ALIASING = 13.0  # nats by which the copies stay below that bound
_RUNGS_PER_OCTAVE = 2
_TINY = 1e-300


def period_of(rung: Ints | int) -> Floats:
    """Periods P come from a geometric ladder, so that many frames share their frequencies."""
    return np.exp2(np.divide(rung, _RUNGS_PER_OCTAVE))


def frequencies(rung: Ints | int) -> Floats:
    """Im t at the nodes, along a new last axis."""
    return 2 * np.pi / period_of(rung)[..., None] * _OFFSETS


class Contour(NamedTuple):
    """One line of integration for each frame: its `tilt` c and the `rung` of its period."""

    tilt: Floats
    rung: Ints

    @classmethod
    def near_saddle(cls, tilts: Floats, exponents: Floats, margin: Floats) -> Self:
        """Lines a little to the left of the minimum of K, given at `tilts` as (frames, tilts).

        Standing Δ to the left of the minimum damps the copy at x + P by e^(−ΔP), however heavy
        the tail of D. The copy at x − P needs P ≥ x or, failing that, its own Chernoff bound.
        """
        frames = np.arange(len(exponents))
        saddle = exponents.argmin(axis=1)
        excess = exponents - exponents[frames, saddle, None]
        inner = np.maximum((excess <= _CANCELLATION).argmax(axis=1), 1)
        above, below = excess[frames, inner - 1], excess[frames, inner]
        share = np.minimum((_CANCELLATION - below) / np.maximum(above - below, _TINY), 1)
        tilt = tilts[inner] + share * (tilts[inner - 1] - tilts[inner])
        right = _ALIASING / np.maximum(tilts[saddle] - tilt, _CANCELLATION / margin)
        left = ((excess + _ALIASING) / np.maximum(tilt[:, None] - tilts, 1e-100)).min(axis=1)
        period = np.maximum(right, np.minimum(left, margin))
        return cls(tilt, np.ceil(_RUNGS_PER_OCTAVE * np.log2(period)).astype(np.int64))

    @property
    def points(self) -> Complexes:
        """The nodes t in the upper half plane, (frames, NODES)."""
        return self.tilt[:, None] + 1j * frequencies(self.rung)

    def log_odds(self, exponents: Complexes) -> Floats:
        """ln(ε / (1−ε)) for ε = E[min(1, e^(D−x))], from K at `points`, as (…, frames, NODES)."""
        t, period = self.points, period_of(self.rung)
        scale = exponents[..., 0].real
        terms = (np.exp(exponents - scale[..., None]) * (_TAPER / (t * (1 - t)))).real
        integral = 2 / period * terms.sum(axis=-1) * np.exp(scale)
        error = expit(-self.tilt * period) + integral
        success = expit(self.tilt * period) - integral
        return np.log(np.maximum(error, _TINY)) - np.log(np.maximum(success, _TINY))
