"""The transform ψ(t) = E[e^(t d)] of one bi-AWGN symbol's deficit d = ln 2 − i_α.

Here d = ln(1 + e^(−u)), and the decoder's log-likelihood ratio is u ~ N(2ρ/T, 4ρ/T²) at the
temperature T = 1/α. On a fixed grid of u, the temperature and Re t change only the weights, so
one matrix of phases serves every frame. The mass beyond the grid's upper end, where d = 0, enters
through a smooth step H whose mean is known: ψ(t) = E[e^(t d) − H(u)] + E[H(u)].
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from urllc_dash.channel.bounds.contour import (
    Complexes,
    Contour,
    ContourRule,
    exponentials,
    frequencies,
)
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.memo import memo
from urllc_dash.support.work_meter import charge

TILTS = np.concatenate([-np.geomspace(2**17, 1, 30, endpoint=False), np.linspace(-1, 1, 81)])
_RULE = ContourRule(nodes=40, cancellation=4, tilts_tried=1, periods_per_octave=2)
_BLOCK_ROWS = 24  # a multiple of the tiles that BLAS libraries use
_ALIASING = 14.0
_HIGHEST_LLR = 28.0
_STEP_AT = 20.0
_SMALLEST_PSI = 1e-120  # above the floor of the weights, so that ψ is never understated
_LOWEST_LLR = -100.0  # passed with a probability below e^(−100) at T ≥ 1


@dataclass(frozen=True)
class _Grid:
    """Trapezoid nodes in u, and e^(t d) at each for some fixed values of t."""

    llr: Floats
    deficit: Floats
    smooth_step: Floats
    kernel: Floats  # (nodes, t), complex values as pairs of columns

    @classmethod
    def of(
        cls, bandwidth: float, lowest: float, highest: float, kernel: Callable[[Floats], Floats]
    ) -> Self:
        llr = np.arange(lowest, highest, 2 * math.pi / bandwidth)
        deficit = np.logaddexp(0, -llr)
        return cls(llr, deficit, ndtr(llr - _STEP_AT), kernel(deficit))

    def transform(self, snr: float, temperature: Floats, tilt: Floats) -> tuple[Floats, Floats]:
        """The tilted weights times `kernel`, and the mass at d = 0, for (frames, trials) of T."""
        charge(temperature.size * self.kernel.size)
        precision = temperature[..., None] / (2 * math.sqrt(snr))
        weights = precision * self.llr
        weights -= math.sqrt(snr)
        weights *= weights
        weights *= -0.5
        np.exp(np.maximum(weights, -300, out=weights), out=weights)
        scale = precision * (self.llr[1] - self.llr[0]) / math.sqrt(2 * math.pi)
        step_mean = ndtr((math.sqrt(snr) - precision * _STEP_AT) / np.hypot(1, precision))
        at_zero = step_mean - scale * (weights @ self.smooth_step[:, None])
        weights *= np.exp(np.maximum(tilt[:, None, None] * self.deficit, -200))
        return scale * _in_blocks(weights, self.kernel), at_zero


def _in_blocks(weights: Floats, kernel: Floats) -> Floats:
    """`weights @ kernel`, from products of one shape, so that a row's rounding does not depend on
    how many others there are."""
    rows = weights.reshape(-1, len(kernel))
    padded = np.zeros((-(-len(rows) // _BLOCK_ROWS) * _BLOCK_ROWS, len(kernel)))
    padded[: len(rows)] = rows
    product = padded.reshape(-1, _BLOCK_ROWS, len(kernel)) @ kernel
    return product.reshape(len(padded), -1)[: len(rows)].reshape(*weights.shape[:-1], -1)


def _bandwidth(snr: float) -> int:
    """The frequency in u above which the weights, at T ≤ 2, hold less than 1e-12."""
    return math.ceil(7.5 * math.sqrt(1 + 1 / snr))


def _reach(snr: float, temperature: Floats) -> Floats:
    """A rounded-up bound on |u| that holds for ten standard deviations, at any tilt up to 1."""
    spread = 2 * math.sqrt(snr) / np.maximum(temperature, 1e-3)
    reach = spread * (np.maximum(math.sqrt(snr), spread - math.sqrt(snr)) + 10)
    return np.where(reach > 36, -_LOWEST_LLR, np.where(reach > 14, 36, 14))


@memo
def _real_grid(bandwidth: int) -> _Grid:
    return _Grid.of(bandwidth, _LOWEST_LLR, _HIGHEST_LLR, lambda d: np.exp(np.outer(d, TILTS)))


@memo
def _line_grid(bandwidth: int, period: float, reach: float) -> _Grid:
    """Deficits beyond 1.5 periods are dropped: they count no more than the aliased copies."""
    omega = frequencies(period, _RULE.nodes)
    phases: Complexes = np.multiply(1j, omega)
    largest = min(reach, 1.5 * period)
    return _Grid.of(
        bandwidth - omega[-1] * math.expm1(-largest),
        lowest=-math.log(math.expm1(largest)),
        highest=min(reach, _HIGHEST_LLR),
        kernel=lambda d: exponentials(d, phases).view(float),
    )


def log_transform(snr: float, temperature: Floats) -> Floats:
    """ln ψ at `TILTS`, as (temperatures, tilts)."""
    grid = _real_grid(_bandwidth(snr))
    inside, at_zero = grid.transform(snr, temperature[:, None], np.zeros(1))
    return np.log(np.maximum(inside + at_zero, _SMALLEST_PSI))[:, 0]


def frame_transform(
    snr: float, temperature: Floats, n: Ints, margin: Floats, log_psi: Floats
) -> tuple[Contour, Complexes]:
    """A contour for each frame, and ψ(t)^n e^(−tx) on it as (trials, frames, nodes).

    `temperature` is (trials, frames); `log_psi` is `log_transform` at a temperature near them.
    """
    n, x = n[:, None], margin[:, None]
    contour = _RULE.place(TILTS, n * log_psi - x * TILTS, _ALIASING)
    psi = np.empty((*temperature.shape, _RULE.nodes), complex)
    reaches = _reach(snr, temperature.min(axis=0))
    for period, reach in set(zip(contour.period.tolist(), reaches.tolist(), strict=True)):
        chosen = (contour.period == period) & (reaches == reach)
        grid = _line_grid(_bandwidth(snr), period, reach)
        inside, at_zero = grid.transform(snr, temperature.T[chosen], contour.tilt[chosen])
        psi[:, chosen] = (inside.view(complex) + at_zero).swapaxes(0, 1)
    return contour, _power(psi, n, x * contour.points)


def _power(psi: Complexes, n: Ints, shift: Complexes) -> Complexes:
    """ψ^n·e^(−shift), written over `psi`. NumPy's complex exponential is slow, so the phase φ comes
    from one real function: e^(iφ) = (1 − t² + 2it)/(1 + t²) with t = tan(φ/2)."""
    size, tangent = np.abs(psi), np.angle(psi)
    np.log(np.maximum(size, 1e-300, out=size), out=size)
    size *= n
    size -= shift.real
    tangent *= n / 2
    tangent -= shift.imag / 2
    square = np.tan(tangent, out=tangent) ** 2
    np.exp(size, out=size)
    size /= 1 + square
    np.multiply(size, 1 - square, out=psi.real)
    np.multiply(size, 2 * tangent, out=psi.imag)
    return psi
