"""Laplace inversion along a vertical line, with relative accuracy in both tails.

For a deficit D ≥ 0, a margin x > 0 and K(t) = ln E[e^(t(D−x))],

    ε(x) = E[min(1, e^(D−x))] = 1/(2πj) ∫ e^K(t) / (t(1−t)) dt    along Re t = c, 0 < c < 1,

because 1/(t(1−t)) is the two-sided Laplace transform of min(1, e^u). The left side is the form of
the RCUs bound (Devassy et al., arXiv:1806.09396, Theorem 2). The code sums N nodes
t_m = c + 2πj(m + ½)/P of the midpoint rule, under a window w that falls smoothly from 1 to 0:

    ε(x) ≈ 1/(1 + e^(cP)) + (2/P) Σ_m w_m Re[e^K(t_m) / (t_m(1−t_m))].

By Poisson summation the endless sum is Σ_i (−1)^i e^(icP) ε(x + iP), so the terms i ≠ 0 are
aliases. The first term above removes them as far as ε(x + iP) is 1 for i < 0 and 0 for i > 0, and
lets c lie on either side of the pole at 0, or on it. Chernoff's bound at another tilt c′ puts
what remains on that side of c below e^(K(c′) − |c′ − c|P), which sets the period P.

The window smooths the law of D over P/√(_SHARPNESS·N). In return the sum ends after N nodes even
where e^K hardly decays: at high SNR, where D piles up at 0.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, ndtr

from urllc_dash.support.arrays import Floats

Complexes = NDArray[np.complex128]

# w_m = Φ((centre·N − m) / (width·√N)). Both are empirical. With them the window is within 1e-6
# of 1 and of 0 at the two ends of 40 nodes.
_WINDOW_CENTRE, _WINDOW_WIDTH = 0.53, 0.6
_SHARPNESS = (2 * math.pi * _WINDOW_WIDTH) ** 2  # from the window's Fourier transform
_TINY = 1e-300  # keeps logarithms and quotients finite
LARGEST_EXPONENT = 300  # the product of two such exponentials is still a double


class Inverted(NamedTuple):
    """ε and 1 − ε, each with its own digits."""

    error: Floats
    success: Floats


def frequencies(period: Floats | float, nodes: int) -> Floats:
    """Im t at the nodes, along a new last axis."""
    return 2 * np.pi / np.asarray(period)[..., None] * (np.arange(nodes) + 0.5)


def exponentials(values: Floats, points: Complexes) -> Complexes:
    """e^(t·value) at a contour's `points` t, along a new last axis: a geometric sequence."""
    size = np.clip(points[0].real * values, -LARGEST_EXPONENT, LARGEST_EXPONENT)
    terms = np.empty((*values.shape, len(points)), complex)
    phase = _phase(points[0].imag * values)
    terms[..., 0] = np.exp(size) * phase
    _continue(np.moveaxis(terms, -1, 0), phase * phase)
    return terms


def odd_phases(angles: Floats, count: int) -> Complexes:
    """e^(j·angle), e^(3j·angle), … as (count, angles): the phases at a contour's nodes."""
    terms = np.empty((count, len(angles)), complex)
    terms[0] = _phase(angles)
    _continue(terms, terms[0] * terms[0])
    return terms


def _phase(angles: Floats) -> Complexes:
    """e^(j·angle), without the cost of a complex exponential."""
    phase = np.empty(angles.shape, complex)
    phase.real, phase.imag = np.cos(angles), np.sin(angles)
    return phase


def _continue(terms: Complexes, ratio: Complexes) -> None:
    """Fill `terms` with the geometric sequences that start at terms[0].

    Each pass doubles the terms that are known, which is quicker than a running product.
    """
    done = 1
    while len(following := terms[done : 2 * done]):
        np.multiply(terms[: len(following)], ratio, out=following)
        done, ratio = 2 * done, ratio * ratio


@cache
def _window(nodes: int) -> Floats:
    return ndtr((_WINDOW_CENTRE * nodes - np.arange(nodes)) / (_WINDOW_WIDTH * nodes**0.5))


def log_odds(error: Floats, success: Floats) -> Floats:
    """ln(ε / (1−ε)), which keeps the digits of ε and of 1−ε alike."""
    return np.log(np.maximum(error, _TINY)) - np.log(np.maximum(success, _TINY))


@dataclass(frozen=True)
class Contour:
    """One line for each frame.

    Attributes:
        tilt: c.
        period: P.
        pole_exponent: z in the term 1/(1 + e^z). It is cP, or ±∞ where the aliases on one side
            are small as they stand.
        points: the nodes t in the upper half plane, as (frames, nodes).
    """

    tilt: Floats
    period: Floats
    pole_exponent: Floats
    points: Complexes

    @property
    def nodes(self) -> int:
        return int(self.points.shape[-1])

    def with_nodes(self, nodes: int) -> Self:
        """The same lines, followed further."""
        return replace(self, points=self.tilt[:, None] + 1j * frequencies(self.period, nodes))

    def integral(self, values: Complexes) -> Floats:
        """1/(2πj) ∫ f(t) dt, from f at `points` or the first of them, as (…, frames, nodes)."""
        return 2 / self.period * (values.real * _window(values.shape[-1])).sum(axis=-1)

    def unsettled(self, transform: Complexes, shares: Iterable[float]) -> float:
        """The most that ε changes if only one of these `shares` of the nodes is summed."""
        terms = self._integrand(transform)
        rough = [self.integral(terms[..., : round(share * self.nodes)]) for share in shares]
        return float(np.abs(rough - self.integral(terms)).max())

    def _integrand(self, transform: Complexes) -> Complexes:
        return transform / (self.points * (1 - self.points))

    def invert(self, transform: Complexes) -> Inverted:
        """ε and 1−ε, from e^K at `points`."""
        integral = self.integral(self._integrand(transform))
        return Inverted(expit(-self.pole_exponent) + integral, expit(self.pole_exponent) - integral)


@dataclass(frozen=True)
class ContourRule:
    """How c and P are chosen.

    Attributes:
        nodes: N.
        cancellation: the nats by which K(c) may exceed min K, and so the terms their sum.
        tilts_tried: how many such c are tried, evenly spaced from the lowest. The one with the
            shortest period wins, since it smooths least.
        periods_per_octave: P is rounded up to these, so that frames share their frequencies.
    """

    nodes: int
    cancellation: float
    tilts_tried: int
    periods_per_octave: int

    def place(self, tilts: Floats, exponents: Floats, aliasing: float) -> Contour:
        """Contours whose aliases stay `aliasing` nats below the Chernoff bound min e^K.

        `exponents` holds K at the rising `tilts` ≤ 1, as (frames, tilts). On each side of c,

            P ≥ min over c′ of (g + g²/(_SHARPNESS·N)) / |c′ − c|,  g = K(c′) − min K + aliasing,

        where the square allows for what the window's smoothing adds to K(c′).
        """
        rows = np.arange(len(exponents))
        excess = exponents - exponents.min(axis=1, keepdims=True)
        lowest = self._first_allowed(tilts, excess)
        highest = self._first_allowed(tilts[::-1], excess[:, ::-1])
        tried = np.arange(self.tilts_tried)[:, None]
        tilt = lowest + (highest - lowest) * tried / self.tilts_tried
        decay = excess + aliasing
        decay += decay**2 / (_SHARPNESS * self.nodes)
        inverse = (tilts - tilt[..., None]) / decay  # ±1/P, as (tried, frames, c′)
        needed = 1 / np.minimum(inverse.max(axis=-1), -inverse.min(axis=-1)).clip(_TINY)
        best = needed.argmin(axis=0), rows
        octaves = np.ceil(self.periods_per_octave * np.log2(needed[best])) / self.periods_per_octave
        period = np.exp2(octaves)
        # A tilt c′ < 0 bounds 1 − ε, and a tilt c′ > 0 bounds ε.
        left_tends_to_one = tilts[inverse[best].argmin(axis=1)] < 0
        right_tends_to_zero = tilts[inverse[best].argmax(axis=1)] > 0
        pole = np.where(left_tends_to_one, tilt[best] * period, np.inf)
        points = tilt[best][:, None] + 1j * frequencies(period, self.nodes)
        return Contour(tilt[best], period, np.where(right_tends_to_zero, pole, -np.inf), points)

    @staticmethod
    def nodes_to_separate(distance: float, nats: float) -> int:
        """The N at which the smoothing of a mass `distance` periods away has fallen by `nats`."""
        return math.ceil(2 * nats / (_SHARPNESS * distance**2))

    def _first_allowed(self, tilts: Floats, excess: Floats) -> Floats:
        """The first tilt at which the chords of the convex `excess` fall to `cancellation`."""
        rows = np.arange(len(excess))
        inner = np.maximum((excess <= self.cancellation).argmax(axis=1), 1)
        above, below = excess[rows, inner - 1], excess[rows, inner]
        outside = np.maximum(above - self.cancellation, 0)
        share = outside / np.maximum(above - below, _TINY)
        return tilts[inner - 1] + share * (tilts[inner] - tilts[inner - 1])
