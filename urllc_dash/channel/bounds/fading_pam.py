"""The transform of one block's deficit with square QAM, on a channel that the receiver knows.

At the amplitude b = √ρ‖h‖, a block of ℓ uses is 2ℓ real symbols at the SNR b², so

    E[e^(tD)] = E_b[ψ(t | b)^(2ℓ)],    ψ(t | b) = E[e^(td)] over the level sent and the noise z.

d depends on α only through √α·b and √α·z. At fixed nodes, a nearby α changes weights alone.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.special import logsumexp

from urllc_dash.channel.bounds.contour import LARGEST_EXPONENT, Complexes, odd_phases
from urllc_dash.channel.bounds.fading_transform import Demand, amplitude_grid
from urllc_dash.channel.fading.blocks import Blocks
from urllc_dash.channel.pam import Pam
from urllc_dash.support.arrays import Floats
from urllc_dash.support.work_meter import charge

_REACH = 8.0  # of the noise; a million symbols pass it with a chance of 1e-9
# Empirical steps of the noise: the widest, the finest, and in units of a neighbour's
# log-likelihood ratio. Blocks of a few uses do not average out the kink of min(1, ·) and halve it.
_WIDEST_STEP, _FINEST_STEP, _LLR_STEP = 0.6, 0.02, 1.2
_FEW_USES = 4
_NEGLIGIBLE_LLR = 25.0  # leaves a deficit of e^(−25)


class _Symbol(NamedTuple):
    """Quadrature nodes at one amplitude."""

    deficits: Floats
    weights: Floats  # (trials, nodes)


@dataclass(frozen=True)
class PamBlock:
    """Nested quadrature over b and z, for a few nearby values of α (the trials)."""

    gain_weights: Floats  # (trials, b)
    pams: list[Pam]
    symbols: list[_Symbol]

    @classmethod
    def of(cls, channel: Blocks, demand: Demand, alphas: Floats) -> Self:
        """Nodes that resolve whether a block meets the `demand`."""
        alpha = float(alphas[len(alphas) // 2])
        ratios = alphas / alpha
        grid = amplitude_grid(channel, channel.snr, demand, math.sqrt(ratios.max()))
        pams = [channel.pam(amplitude**2) for amplitude in grid.amplitudes.tolist()]
        refinement = 0.5 if demand.uses < _FEW_USES else 1
        symbols = [_symbol(pam, alpha, ratios, refinement) for pam in pams]
        return cls(grid.weights(channel.gain, channel.snr * ratios), pams, symbols)

    def error_free(self, uses: int) -> float:
        """The chance that all hard decisions in the block are right."""
        return float(
            self.gain_weights[0] @ [(1 - p.symbol_error()) ** (2 * uses) for p in self.pams]
        )

    def log_transforms(self, tilts: Floats, lengths: Sequence[int]) -> list[Floats]:
        """ln E[e^(cD)] of the middle trial at the real `tilts`, for blocks of each length."""
        middle, limit = len(self.gain_weights) // 2, LARGEST_EXPONENT
        psi = [
            weights[middle] @ np.exp((deficits[:, None] * tilts).clip(-limit, limit))
            for deficits, weights in self.symbols
        ]
        log_psi, log_weights = np.log(psi), np.log(self.gain_weights[middle, :, None])
        return [logsumexp(log_weights + 2 * uses * log_psi, axis=0) for uses in lengths]

    def transforms(
        self, points: Complexes, shift: float, lengths: Sequence[int]
    ) -> list[Complexes]:
        """E[e^(t(D − 2ℓ·shift))] as (trials, points), for blocks of each length ℓ."""
        psi = np.array([_on_line(d - shift, w, points) for d, w in self.symbols])
        log_psi = np.log(np.maximum(np.abs(psi), 1e-300)) + 1j * np.angle(psi)
        log_weights = np.log(self.gain_weights.T[..., None])
        return [np.exp(log_weights + 2 * uses * log_psi).sum(axis=0) for uses in lengths]


def _on_line(values: Floats, weights: Floats, points: Complexes) -> Complexes:
    """Σ weight·e^(t·value) as (trials, points), at the nodes t of one contour."""
    sizes = np.exp(np.clip(points[0].real * values, -LARGEST_EXPONENT, LARGEST_EXPONENT))
    return (weights * sizes) @ odd_phases(points[0].imag * values, len(points)).T


def _symbol(pam: Pam, alpha: float, variances: Floats, refinement: float) -> _Symbol:
    slope = 2 * alpha * pam.half_spacing
    if slope * (pam.half_spacing - _REACH) > _NEGLIGIBLE_LLR:
        return _Symbol(np.zeros(1), np.ones((len(variances), 1)))
    step = max(refinement * min(_WIDEST_STEP, _LLR_STEP / slope), _FINEST_STEP)
    half = math.ceil(_REACH / step)
    noise = step * np.arange(-half, half + 1, dtype=np.float64)
    charge(5e5 + 2e3 * half * 2**pam.bits)
    deficits, shares = pam.deficits(noise, alpha)
    density = np.exp(-(noise**2) / (2 * variances[:, None]))
    density /= density.sum(axis=1, keepdims=True)
    return _Symbol(deficits.ravel(), (shares[:, None] * density[:, None]).reshape(len(density), -1))
