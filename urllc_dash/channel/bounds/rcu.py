"""A saddlepoint approximation of the random-coding union (RCU) bound on bi-AWGN.

    RCU = E[min(1, (M−1) P[a random codeword is at least as likely as the one sent | output])].

The approximation is that of Font-Segura, Vazquez-Vilar, Martinez, Guillén i Fàbregas and Lancho
(CISS 2018), as github.com/hengjie-yang/CRC_and_list_decoding_theory evaluates and tabulates it.
With Gallager's E₀, F(r) = r ln 2 − E₀(r), the margin x and the saddle r that solves nF′(r) = x,

    RCU ≈ ξ + θ(r) [Ψ(rσ) + Ψ((1−r)σ)] e^(nF(r) − rx),
    θ(r) = (1+r)^(−½) ((1+r) / √(2πn ω(r)))^r,    Ψ(z) = ½ sign(z) e^(z²/2) erfc(|z|/√2).

ξ is 1 for r < 0, 0 up to r = 1 and θ(1) e^(nF(1) − x) beyond. Under the law tilted by e^(rd),
σ² is the variance of the frame's deficit at α = 1/(1+r), and ω that of a rival symbol's
log-likelihood given the output. Two changes keep short frames sane: beyond r = 1 both terms take
θ(1), so that their sum is positive, and the result is held within the bounds that RCU obeys.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import erfcx

from urllc_dash.channel.bounds.contour import LARGEST_EXPONENT
from urllc_dash.channel.bounds.metaconverse import metaconverse
from urllc_dash.channel.bounds.rcus import NOISELESS_SNR, margin_of, rcus
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.memo import memo
from urllc_dash.support.work_meter import charge

# Where F′ is tabulated to find the saddle. At the upper end only ξ counts; at the lower, RCU is
# close to 1 or to its value for k = n.
_SADDLES = np.geomspace(0.05, 12, 120) - 1
_OUTPUTS = (np.arange(160) + 0.5) / 160  # midpoint nodes for y > 0, as shares of its range
_REACH = 9.0  # of y beyond its mean


class _Gallager(NamedTuple):
    """F, F′, F″, σ²/n and ω."""

    value: Floats
    slope: Floats
    curvature: Floats
    variance: Floats
    rival_variance: Floats


def rcu(snr: float, k: int, n: Ints) -> Floats:
    """The approximation for each frame size in `n`, between the converse and RCUs."""
    errors, margin = rcus(snr, k, n), margin_of(n, k)
    # With k ≥ n, or without noise, RCUs is RCU. So it is, in a double, where it is 0 or 1.
    rest = (n > k) & (errors > 0) & (errors < 1) & (snr < NOISELESS_SNR)
    if rest.any():
        # A rival equals the codeword sent with the chance 2^(−n), so RCU ≥ e^(−x).
        lowest = np.maximum(metaconverse(snr, k, n[rest]), np.exp(-margin[rest]))
        estimate = np.maximum(_saddlepoint(snr, n[rest], margin[rest]), lowest)
        errors[rest] = np.minimum(estimate, errors[rest])
    return errors


def _saddlepoint(snr: float, n: Ints, margin: Floats) -> Floats:
    charge(3e4 * len(n))
    r = np.interp(np.log(margin / n), _log_slopes(snr), _SADDLES)
    near = _gallager(snr, r)
    r = np.clip(r + (margin / n - near.slope) / near.curvature, _SADDLES[0], _SADDLES[-1])
    at_saddle, at_one = _gallager(snr, r), _gallager(snr, np.ones(1))

    capped = np.minimum(r, 1)
    variance = np.where(r < 1, at_saddle.rival_variance, at_one.rival_variance)
    theta = (1 + capped) ** (capped - 0.5) / (2 * math.pi * n * variance) ** (capped / 2)
    spread = np.sqrt(n * at_saddle.variance)
    tails = sum(np.copysign(erfcx(np.abs(z) * spread / math.sqrt(2)), z) / 2 for z in (r, 1 - r))
    union = theta * np.exp(np.minimum(n * at_one.value - margin, LARGEST_EXPONENT))
    poles = np.where(r > 1, union, np.signbit(r))
    return poles + theta * tails * np.exp(np.minimum(n * at_saddle.value - r * margin, 0))


@memo
def _log_slopes(snr: float) -> Floats:
    return np.log(_gallager(snr, _SADDLES).slope)


def _gallager(snr: float, r: Floats) -> _Gallager:
    """By symmetry, e^F(r) = ∫ φ(y − √ρ) (1 + e^(−v))^(1+r) dy over y > 0, v = 2√ρ·y/(1+r)."""
    amplitude, temperature = math.sqrt(snr), 1 + r
    outputs = (amplitude + _REACH) * _OUTPUTS
    density = np.exp(-((outputs - amplitude) ** 2) / 2)
    density /= density @ (1 + np.exp(-2 * amplitude * outputs))
    v = 2 * amplitude * outputs / temperature[:, None]
    odds = np.exp(-np.minimum(v, 300))
    deficit, flip = np.log1p(odds), odds / (1 + odds)
    weights = density * np.exp(temperature[:, None] * deficit)
    total = weights.sum(axis=1)
    weights /= total[:, None]
    entropy = deficit + v * flip
    slope = (weights * entropy).sum(axis=1)
    inner = (weights * v**2 * flip * (1 - flip)).sum(axis=1)
    outer = (weights * (entropy - slope[:, None]) ** 2).sum(axis=1)
    curvature = outer + inner / temperature
    return _Gallager(np.log(total), slope, curvature, outer + inner, inner * temperature**2)
