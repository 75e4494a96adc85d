"""The transform ψ(t) = E[e^(t d)] of one bi-AWGN symbol's deficit d = ln 2 − i_α.

Here d = ln(1 + e^(−u)), and the decoder's log-likelihood ratio is u ~ N(2ρ/T, 4ρ/T²) at the
temperature T = 1/α. On a fixed grid of u, the temperature and Re t change only the weights, so
one matrix of phases serves every frame. The mass beyond the grid's upper end, where d = 0, enters
through a smooth step whose mean is known: ψ(t) = E[e^(t d) − Φ(u)] + E[Φ(u)].
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from urllc_dash.arrays import Floats
from urllc_dash.channel.contour import NODES, Complexes, Contour, frequencies, period_of
from urllc_dash.memo import memo

TILTS = np.concatenate([-np.geomspace(8, 1, 16, endpoint=False), np.linspace(-1, 1, 97)])
_HIGHEST_LLR = 24.0
_LOWEST_LLR = -100.0


@dataclass(frozen=True)
class _Grid:
    """Trapezoid nodes in u, and e^(t d) at each for some fixed values of t."""

    llr: Floats
    deficit: Floats
    smooth_step: Floats
    kernel: Floats

    @classmethod
    def of(cls, bandwidth: float, lowest: float, points: Floats | Complexes) -> Self:
        llr = np.arange(lowest, _HIGHEST_LLR, 2 * math.pi / bandwidth)
        deficit = np.logaddexp(0, -llr)
        return cls(llr, deficit, ndtr(llr), np.exp(np.outer(deficit, points)).view(np.float64))

    def transform(self, snr: float, temperature: Floats, tilt: Floats) -> tuple[Floats, Floats]:
        """The tilted weights times `kernel`, and the mass that the grid leaves out at d = 0."""
        precision = temperature / (2 * math.sqrt(snr))
        weights = precision[..., None] * self.llr - math.sqrt(snr)
        weights = np.exp(np.maximum(-0.5 * weights * weights, -300))
        weights *= (precision * (self.llr[1] - self.llr[0]) / math.sqrt(2 * math.pi))[..., None]
        beyond = ndtr(np.sqrt(snr / (1 + precision**2))) - weights @ self.smooth_step
        weights *= np.exp(np.maximum(tilt[:, None, None] * self.deficit, -200))
        return weights @ self.kernel, beyond[..., None]


def _bandwidth(snr: float) -> int:
    """The frequency in u above which the weights, at T ≤ 2, hold less than 1e-12."""
    return math.ceil(7.5 * math.sqrt(1 + 1 / snr))


@memo
def _real_grid(bandwidth: int) -> _Grid:
    return _Grid.of(bandwidth, _LOWEST_LLR, TILTS)


@memo
def _line_grid(bandwidth: int, rung: int) -> _Grid:
    omega = frequencies(rung)
    lowest = max(_LOWEST_LLR, -1.5 * float(period_of(rung)))
    return _Grid.of(bandwidth + omega[-1], lowest, 1j * omega)


def log_transform_at_tilts(snr: float, temperature: Floats) -> Floats:
    """ln ψ at `TILTS`, as (temperatures, tilts)."""
    grid = _real_grid(_bandwidth(snr))
    inside, beyond = grid.transform(snr, temperature[:, None], np.zeros(1))
    return np.log(inside + beyond)[:, 0]


def log_transform_on(contour: Contour, snr: float, temperature: Floats) -> Complexes:
    """ln ψ at the contour's points, as (trials, frames, NODES) for (trials, frames) of T."""
    transform = np.empty((*temperature.shape[::-1], NODES), complex)
    for rung in np.unique(contour.rung):
        chosen = contour.rung == rung
        grid = _line_grid(_bandwidth(snr), int(rung))
        inside, beyond = grid.transform(snr, temperature.T[chosen], contour.tilt[chosen])
        transform[chosen] = inside.view(complex) + beyond
    transform = transform.swapaxes(0, 1)
    return np.log(np.abs(transform)) + 1j * np.angle(transform)
