"""Whether a curve can be that of a code with its n and k.

A misread size shifts the SNR or the rate by far more than simulation noise does, so both tests
leave wide margins: they catch gross errors only.
"""

import math
from itertools import pairwise

from scipy.special import log_ndtr

from urllc_dash.channel.biawgn import BiAwgn
from urllc_dash.channel.frame_error import frame_errors
from urllc_dash.scenario.fields import NUMBERS

Points = dict[float, float]

# A point that rests on a few errors may lie below the converse, but not by both of these.
_BEYOND_DB, _BEYOND_FACTOR = 1, 3
_POINTS_TRIED = 12
_SCREEN = 100  # the converse is slow, and is not this far above the normal approximation
_BEHIND_DB = 6  # hard decisions and a poor decoder together lose less
_SATURATED = 0.9  # above this frame error, good codes are worse than none


def implausibility(points: Points, n: int, k: int) -> str:
    """Why no (n, k) code has these frame errors by SNR, or nothing if one may."""
    code = f"with n = {n} and k = {k}"
    if (snr := _beyond_converse(points, n, k)) is not None:
        return (
            f"{code}, a frame error of {points[snr]:.3g} at ρ = {snr:.2f} dB is over "
            f"{_BEYOND_DB} dB better than any code can be"
        )
    telling = [(snr, error) for snr, error in points.items() if error < _SATURATED]
    if telling and all(error > _repeated(snr - _BEHIND_DB, n, k) for snr, error in telling):
        return f"{code}, every point is over {_BEHIND_DB} dB worse than repeating each bit"
    return ""


def _beyond_converse(points: Points, n: int, k: int) -> float | None:
    """The SNR of a point far below the meta-converse, among a few spread over the curve."""
    lowest, highest = NUMBERS["snr_db"].limits
    snrs = [snr for snr in points if snr + _BEYOND_DB <= highest]

    def excess(snr: float, bound: str) -> float:
        channel = BiAwgn(max(snr + _BEYOND_DB, lowest))
        return float(frame_errors(channel, k, [n], bound)[0]) / points[snr]

    tried = snrs[:: -math.ceil(len(snrs) / _POINTS_TRIED)] if snrs else []
    screened, worst = max(((excess(snr, "normal"), snr) for snr in tried), default=(0, 0))
    if screened * _SCREEN > _BEYOND_FACTOR and excess(worst, "metaconverse") > _BEYOND_FACTOR:
        return worst
    return None


def _repeated(snr_db: float, n: int, k: int) -> float:
    """The frame error 1 − (1 − Q(√(ρn/k)))^k of sending each bit n/k times."""
    return -math.expm1(k * log_ndtr(math.sqrt(10 ** (snr_db / 10) * n / k)))


def rises(points: Points) -> list[str]:
    """A warning if the frame error rises with the SNR, naming the steepest rise."""
    steps = [(points[high] / points[low], low, high) for low, high in pairwise(points)]
    if not (rising := [step for step in steps if step[0] > 1]):
        return []
    _, low, high = max(rising)
    more = f", and at {len(rising) - 1} more of the steps" if len(rising) > 1 else ""
    return [
        f"Warning: the frame error rises with the SNR, from {points[low]:.4g} at ρ = {low:.2f} dB "
        f"to {points[high]:.4g} at {high:.2f} dB{more}. The cause may be too few errors counted, "
        "a typing error, or two curves mixed."
    ]
