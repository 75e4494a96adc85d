"""The RCUs achievability bound on the bi-AWGN channel.

    ε = min over α of E[min(1, (M−1) e^(−S))] = min over α of E[min(1, e^(D−x))],

where D = n ln 2 − S is the frame's deficit and x = n ln 2 − ln(M−1) its margin (Martinez and
Guillén i Fàbregas, "Saddlepoint approximation of random-coding bounds", 2011, Theorem 1).
"""

import math

import numpy as np
from scipy.special import expit, log_ndtr

from urllc_dash import work
from urllc_dash.arrays import Floats, Ints
from urllc_dash.channel.contour import Contour
from urllc_dash.channel.minimise import minimum
from urllc_dash.channel.symbol_transform import TILTS, log_transform_at_tilts, log_transform_on
from urllc_dash.memo import memo

_GALLAGER = np.flatnonzero(TILTS > -1)[1::2]
_LOG_UNDERFLOW = -650.0
_LOG_ROUNDING = -40.0


def margin_of(symbols: Ints, k: int) -> Floats:
    """x = symbols·ln 2 − ln(2^k − 1): the deficit at which the union bound reaches 1."""
    return (symbols - k) * math.log(2) - math.log1p(-(2.0**-k))


def rcus(snr: float, k: int, n: Ints) -> Floats:
    """The bound for each frame size in `n`."""
    margin = margin_of(n, k)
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
    return log_transform_at_tilts(snr, 1 + TILTS[_GALLAGER])[np.arange(len(_GALLAGER)), _GALLAGER]


def _least_log_odds(snr: float, n: Ints, margin: Floats, start: Floats) -> Floats:
    """Search the temperature 1/α, in which the bound stays smooth up to α = ∞."""

    def log_odds(which: Ints, temperature: Floats) -> Floats:
        work.charge(1e5 * len(which))
        size, x = n[which, None], margin[which, None]
        exponents = size * log_transform_at_tilts(snr, temperature[1]) - x * TILTS
        contour = Contour.near_saddle(TILTS, exponents, margin[which])
        log_transform = log_transform_on(contour, snr, temperature)
        return contour.log_odds(size * log_transform - x * contour.points)

    return minimum(log_odds, start, limits=(0, 2.1), spacing=0.01, tolerance=2e-4)
