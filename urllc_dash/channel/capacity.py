"""Capacity, and the normal approximation built on it."""

import math

import numpy as np
from scipy.special import ndtr

from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.memo import memo

# Trapezoid nodes for the noise reach past the decision boundary at 20 dB.
_NOISE = np.linspace(-16, 8, 601)
_NOISE_WEIGHTS = np.exp(-(_NOISE**2) / 2) / np.exp(-(_NOISE**2) / 2).sum()
_LOG_GAINS = np.linspace(-14, 4, 55)


def _lost_bits(snr: Floats | float) -> Floats:
    """1 − i/ln 2 of a bi-AWGN symbol at each node of the noise, along a new last axis."""
    amplitude = np.sqrt(snr)[..., None]
    return np.logaddexp(0, -2 * amplitude * (amplitude + _NOISE)) / math.log(2)


@memo
def binary_capacity(snr: float) -> float:
    """Bits per bi-AWGN use: C(ρ) = 1 − E[log2(1 + e^(−2Z))] with Z ~ N(ρ, ρ)."""
    return float(1 - _lost_bits(snr) @ _NOISE_WEIGHTS)


@memo
def ergodic_capacity(snr: float, antennas: int) -> float:
    """2 E[C(ρ‖h‖²)]: bits per QPSK use under Rayleigh fading, with the channel known."""
    gains = np.exp(_LOG_GAINS)
    weights = np.exp(antennas * _LOG_GAINS - gains)
    lost = np.average(_lost_bits(snr * gains) @ _NOISE_WEIGHTS, weights=weights)
    return float(2 * (1 - lost))


def normal_approximation(snr: float, k: int, n: Ints) -> Floats:
    """ε ≈ Q((nC − k + ½ log2 n) / √(nV)) on bi-AWGN, V being the variance of i in bits².

    It is no bound: it can fall below the converse, or rise above what is achievable.
    """
    lost = _lost_bits(snr)
    mean = lost @ _NOISE_WEIGHTS
    dispersion = (lost - mean) ** 2 @ _NOISE_WEIGHTS
    return ndtr((k - n - np.log2(n) / 2 + n * mean) / np.sqrt(n * dispersion))
