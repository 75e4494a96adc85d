"""The RCUs achievability bound on the bi-AWGN channel.

    ε = min over α of E[min(1, (M−1) e^(−S))] = min over α of E[min(1, e^(D−x))],

where D = n ln 2 − S is the frame's deficit and x = n ln 2 − ln(M−1) its margin (Devassy et al.,
"Reliable transmission of short packets through queues and noisy channels", Theorem 2).
"""

import math

import numpy as np
from scipy.special import expit, log_ndtr

from urllc_dash.channel.bounds.contour import log_odds
from urllc_dash.channel.bounds.minimise import minimum
from urllc_dash.channel.bounds.symbol_transform import TILTS, frame_transform, log_transform
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.memo import memo

# From here on e^(−x) ≤ ε ≤ e^(−x) (1 + e^(−ρ/2))^n leaves no room in a double.
NOISELESS_SNR = 120.0
_GALLAGER = np.flatnonzero(TILTS > -1)[1::2]
_LOG_UNDERFLOW = -650.0
_LOG_ROUNDING = -40.0


def margin_of(symbols: Ints, k: int) -> Floats:
    """x = symbols·ln 2 − ln(2^k − 1): the deficit at which the union bound reaches 1."""
    return (symbols - k) * math.log(2) - math.log1p(-(2.0**-k))


def rcus(snr: float, k: int, n: Ints) -> Floats:
    """The bound for each frame size in `n`."""
    margin = margin_of(n, k)
    if snr >= NOISELESS_SNR:
        return np.exp(-np.maximum(margin, 0))
    # With k ≥ n one wrong sign uses up the margin, so hard decisions (α = ∞) are best.
    errors = 1 + np.expm1(-np.maximum(margin, 0)) * np.exp(n * log_ndtr(math.sqrt(snr)))
    chernoff = n[:, None] * _gallager_function(snr) - margin[:, None] * TILTS[_GALLAGER]
    tilt, exponent = TILTS[_GALLAGER][chernoff.argmin(axis=1)], chernoff.min(axis=1)
    settled = exponent < np.where(tilt > 0, _LOG_UNDERFLOW, _LOG_ROUNDING)
    errors[settled] = tilt[settled] < 0
    rest = (n > k) & ~settled
    if rest.any():
        errors[rest] = expit(_least_log_odds(snr, n[rest], margin[rest], 1 + tilt[rest]))
    return errors


@memo
def _gallager_function(snr: float) -> Floats:
    """ln ψ(c) at α = 1/(1+c), the α that gives the best error exponent at the tilt c."""
    return log_transform(snr, 1 + TILTS[_GALLAGER])[np.arange(len(_GALLAGER)), _GALLAGER]


def _least_log_odds(snr: float, n: Ints, margin: Floats, start: Floats) -> Floats:
    """Search the temperature 1/α, in which the bound stays smooth up to α = ∞."""

    def objective(which: Ints, temperature: Floats) -> Floats:
        # A temperature within 1 % places the contour, so that many frames share its table.
        rungs, rung_of = np.unique(np.round(50 * np.log(temperature[1])), return_inverse=True)
        log_psi = log_transform(snr, np.exp(rungs / 50))[rung_of]
        contour, transform = frame_transform(snr, temperature, n[which], margin[which], log_psi)
        return log_odds(*contour.invert(transform))

    return minimum(objective, start, limits=(0, 2.1), spacing=0.01, tolerance=1e-4)
