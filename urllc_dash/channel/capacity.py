"""The capacity with uniform inputs, and the normal approximation built on it."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from urllc_dash.channel.fading.gains import Gain, GainGrid
from urllc_dash.channel.pam import Pam
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.memo import memo

# Trapezoid nodes for the noise. They pass every decision boundary that is crossed with a chance
# above 1e-50, and resolve the bend of the deficit there.
_NOISE = np.linspace(-16, 16, 801)
_NOISE_WEIGHTS = np.exp(-(_NOISE**2) / 2) / np.exp(-(_NOISE**2) / 2).sum()
_NEGLIGIBLE = 1e-12  # the chance of the gains that the ergodic capacity leaves out
# Below this SNR a symmetric input carries ½ ln(1 + ρ) nats as a Gaussian one does, to within ρ⁴/12.
_FAINT_SNR = 1e-3


class _Loss(NamedTuple):
    """The mean and the variance of one symbol's deficit, in bits."""

    mean: float
    variance: float


def _loss(pam: Pam) -> _Loss:
    deficits, shares = pam.deficits(_NOISE)
    lost = deficits / math.log(2)
    mean = float(shares @ lost @ _NOISE_WEIGHTS)
    return _Loss(mean, float(shares @ (lost - mean) ** 2 @ _NOISE_WEIGHTS))


@memo
def pam_capacity(pam: Pam) -> float:
    """Bits per real symbol: C = bits − E[d]/ln 2."""
    return pam.bits - _loss(pam).mean


@memo
def ergodic_capacity(pam: Pam, gain: Gain) -> float:
    """2 E[C(ρg)]: bits per complex use, with the channel known."""
    low, high = gain.span(_NEGLIGIBLE)
    low = max(low, _NEGLIGIBLE ** (1 / gain.antennas) / 10)
    per_log = 4 + 3 * math.sqrt(gain.diversity)  # over three nodes to a standard deviation of ln g
    grid = GainGrid.between(math.sqrt(pam.snr * low), math.sqrt(pam.snr * high), per_log)
    carried = [
        pam.bits - _loss(Pam(pam.bits, snr)).mean if snr > _FAINT_SNR else math.log2(1 + snr) / 2
        for snr in (grid.amplitudes**2).tolist()
    ]
    return float(2 * grid.weights(gain, pam.snr) @ carried)


def normal_approximation(pam: Pam, k: int, n: Ints) -> Floats:
    """ε ≈ Q((nC − k + ½ log2 n) / √(nV)) for n real symbols, V being the variance of i in bits².

    It is no bound: it can fall below the converse, or rise above what is achievable.
    """
    mean, variance = _loss(pam)
    shortfall = k - n * pam.bits - np.log2(n) / 2 + n * mean
    return ndtr(shortfall / np.sqrt(n * max(variance, 1e-300)))
