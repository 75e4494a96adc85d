"""Capacity, and the normal approximation built on it."""

import math

import numpy as np
from scipy.special import ndtr

from urllc_dash.arrays import Floats, Ints
from urllc_dash.channel.model import Channel
from urllc_dash.memo import memo

# Trapezoid nodes for the noise reach past the decision boundary at 20 dB.
_NOISE = np.linspace(-16, 8, 601)
_NOISE_WEIGHTS = np.exp(-(_NOISE**2) / 2) / np.exp(-(_NOISE**2) / 2).sum()
_LOG_GAINS = np.linspace(-14, 4, 55)


def _lost_bits(snr: Floats | float) -> Floats:
    """1 − i/ln 2 of a bi-AWGN symbol at each node of the noise, along a new last axis."""
    amplitude = np.sqrt(snr)[..., None]
    return np.logaddexp(0, -2 * amplitude * (amplitude + _NOISE)) / math.log(2)


@memo
def capacity(channel: Channel) -> float:
    """Bits per channel use: C(ρ) = 1 − E[log2(1 + e^(−2Z))] with Z ~ N(ρ, ρ) on bi-AWGN.

    Under fading it is the ergodic 2 E[C(ρ‖h‖²)] of QPSK with a known channel, whatever the pilots.

    >>> round(capacity(Channel(snr_db=0.187)), 4)
    0.5
    """
    if not channel.fading:
        return float(1 - _lost_bits(channel.snr) @ _NOISE_WEIGHTS)
    gains = np.exp(_LOG_GAINS)
    weights = np.exp(channel.antennas * _LOG_GAINS - gains)
    lost = np.average(_lost_bits(channel.snr * gains) @ _NOISE_WEIGHTS, weights=weights)
    return float(2 * (1 - lost))


def normal_approximation(snr: float, k: int, n: Ints) -> Floats:
    """ε ≈ Q((nC − k + ½ log2 n) / √(nV)) on bi-AWGN, V being the variance of i in bits².

    It is no bound: it can fall below the converse, or rise above what is achievable.
    """
    lost = _lost_bits(snr)
    mean = lost @ _NOISE_WEIGHTS
    dispersion = (lost - mean) ** 2 @ _NOISE_WEIGHTS
    return ndtr((k - n - np.log2(n) / 2 + n * mean) / np.sqrt(n * dispersion))
