"""Laplace inversion along a vertical line, with relative accuracy in both tails.

For a deficit D ≥ 0, a margin x > 0 and K(t) = ln E[e^(t(D−x))],

    ε(x) = E[min(1, e^(D−x))] = 1/(2πj) ∫ e^K(t) / (t(1−t)) dt    along Re t = c, 0 < c < 1.

The midpoint rule with step 2π/P returns ε(x) plus copies ε(x ± P), ε(x ± 2P), …, weighted by
e^(±cP), … (Poisson summation). Chernoff bounds on the copies set P. Where the copies are ones on
the left and zeros on the right they are summed in closed form, so c may lie on either side of the
pole at 0, or on it. A smooth taper ends the sum, which also serves where e^K hardly decays.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, ndtr

from urllc_dash.support.arrays import Floats

Complexes = NDArray[np.complex128]

_TAPER_WIDTH = 0.6  # its standard deviation, in units of √nodes steps
_SHARPNESS = (2 * math.pi * _TAPER_WIDTH) ** 2  # it blurs D by P/√(sharpness·nodes)
_TINY = 1e-300


def frequencies(period: Floats | float, nodes: int) -> Floats:
    """Im t at the nodes, along a new last axis."""
    return 2 * np.pi / np.asarray(period)[..., None] * (np.arange(nodes) + 0.5)


def exponentials(values: Floats, points: Complexes) -> Complexes:
    """e^(t·value) at evenly spaced `points` t along a new last axis, as a geometric sequence."""
    terms = np.empty((*values.shape, len(points)), complex)
    size = np.clip(points[0].real * values, -300, 300)
    terms[..., 0] = np.exp(size + 1j * points[0].imag * values)
    terms[..., 1:] = np.exp((points[1] - points[0]) * values)[..., None]
    return np.cumprod(terms, axis=-1, out=terms)


def log_odds(error: Floats, success: Floats) -> Floats:
    """ln(ε / (1−ε)), which keeps the digits of ε and of 1−ε alike."""
    return np.log(np.maximum(error, _TINY)) - np.log(np.maximum(success, _TINY))


@dataclass(frozen=True)
class Contour:
    """One line for each frame. The pole at 0 adds 1 / (1 + e^`pole`) to the sum along it."""

    tilt: Floats
    period: Floats
    pole: Floats
    points: Complexes  # the nodes t in the upper half plane, (frames, nodes)

    def integral(self, values: Complexes) -> Floats:
        """1/(2πj) ∫ f(t) dt, from f at `points`, as (…, frames, nodes)."""
        nodes = values.shape[-1]
        taper = ndtr((0.53 * nodes - np.arange(nodes)) / (_TAPER_WIDTH * nodes**0.5))
        return 2 / self.period * (values.real * taper).sum(axis=-1)

    def error_and_success(self, transform: Complexes) -> tuple[Floats, Floats]:
        """ε and 1−ε, from e^K at `points`."""
        integral = self.integral(transform / (self.points * (1 - self.points)))
        return expit(-self.pole) + integral, expit(self.pole) - integral


@dataclass(frozen=True)
class Rule:
    """How contours are placed.

    The terms of a sum may exceed the Chernoff bound min e^K by `cancellation` nats. Of `choices`
    tilts that respect this, from the leftmost on, the one with the shortest period wins. Periods
    are rounded up to a ladder, so that frames share their frequencies.
    """

    nodes: int
    cancellation: float
    choices: int
    periods_per_octave: int

    def place(self, tilts: Floats, exponents: Floats, aliasing: float) -> Contour:
        """Contours whose copies stay `aliasing` nats below the Chernoff bound.

        `exponents` holds K at the rising `tilts` ≤ 1, as (frames, tilts).
        """
        frames = np.arange(len(exponents))
        excess = exponents - exponents.min(axis=1, keepdims=True)
        first = self._crossing(tilts, excess)
        last = self._crossing(tilts[::-1], excess[:, ::-1])
        tilt = first + (last - first) * np.arange(self.choices)[:, None] / self.choices
        # The tilt c′ vouches for the copies on its side of c once |c′ − c|·P covers its excess.
        # The taper blurs the law of D, which weakens the steepest of these bounds.
        cover = excess + aliasing
        cover += cover**2 / (_SHARPNESS * self.nodes)
        reach = (tilts - tilt[..., None]) / cover
        needed = 1 / np.minimum(reach.max(axis=-1), -reach.min(axis=-1)).clip(_TINY)
        best = needed.argmin(axis=0), frames
        rung = np.ceil(self.periods_per_octave * np.log2(needed[best]))
        period = np.exp2(rung / self.periods_per_octave)
        ones_on_left = tilts[reach[best].argmin(axis=1)] < 0
        zeros_on_right = tilts[reach[best].argmax(axis=1)] > 0
        pole = np.where(ones_on_left, tilt[best] * period, np.inf)
        points = tilt[best][:, None] + 1j * frequencies(period, self.nodes)
        return Contour(tilt[best], period, np.where(zeros_on_right, pole, -np.inf), points)

    @staticmethod
    def nodes_to_hide(distance: float, nats: float) -> int:
        """Nodes with which the blur of a mass `distance` periods away has fallen by `nats`."""
        return math.ceil(2 * nats / (_SHARPNESS * distance**2))

    def _crossing(self, tilts: Floats, excess: Floats) -> Floats:
        """The first tilt at which the chords of the convex `excess` are low enough."""
        frames = np.arange(len(excess))
        inner = np.maximum((excess <= self.cancellation).argmax(axis=1), 1)
        above, below = excess[frames, inner - 1], excess[frames, inner]
        outside = np.maximum(above - self.cancellation, 0)
        share = outside / np.maximum(above - below, _TINY)
        return tilts[inner - 1] + share * (tilts[inner] - tilts[inner - 1])
