"""When one threshold is first reached, followed frame by frame on a fine lattice.

With C a frame's ceiling and f the law of its deficit C − S, the packets still undecided have

    a_t = (a_(t−1) ∗ f) on the deficits above tC − γ,    P[τ = t] = the mass that this cuts off.

It serves where the tables are too coarse. At high SNR, S comes very close to a multiple of C, so
just below one, crossing depends on a deficit far smaller than any table's step; that frame is
taken from a lattice scaled to the gap itself. And under a tight frame limit, only the steep upper
tail of S crosses at all.
"""

import math
import sys

import numpy as np

from urllc_dash.channel.density.frame_density import FLOOR, summed_deficit
from urllc_dash.channel.density.lattice import LN2, Band, symbol_deficit
from urllc_dash.channel.pam import Pam, Symbols
from urllc_dash.scheme.threshold_decoding.stopping_table import Stopping
from urllc_dash.support.arrays import Floats
from urllc_dash.support.memo import memo

_CELLS = 64  # lattice steps per bit: 4 to 16 times as many as a table has
_SMOOTH_SYMBOLS = 16  # from here on a frame's law is smooth enough for half as many
_GAP_CELLS = 64  # lattice steps within the gap between the threshold and the ceiling above it


@memo
def stopping_at(symbols: Symbols, threshold: float, frames: int | None = None) -> Stopping:
    """The law at `threshold` for frames of these `symbols`, up to `frames` if that is given."""
    pam, n = symbols
    ceiling = n * pam.bits * LN2
    cells = _CELLS // 2 if frames and n >= _SMOOTH_SYMBOLS else _CELLS
    step = LN2 / cells
    earliest = int(threshold // ceiling) + 1
    gap = max(earliest * ceiling - threshold, 1e-13)
    frame, _ = summed_deficit(pam, n, cells, 0.0, FLOOR)
    deficit, _ = summed_deficit(pam, earliest * n, cells, 0.0, FLOOR)

    stop, discount = [0.0] * (earliest - 1), [0.0] * (earliest - 1)
    # A packet with a larger deficit cannot cross in time.
    hopeless = int((frames * ceiling - threshold) / step) + 2 if frames else sys.maxsize
    frame = frame.cut(0, hopeless)
    while len(deficit.values):
        overshoot = gap - step * np.arange(deficit.first, deficit.stop)
        short = deficit.values * np.clip(0.5 - overshoot / step, 0, 1)
        crossed = deficit.values - short
        if len(stop) < earliest and gap < _GAP_CELLS * step and deficit.first * step < gap:
            weights, cell = _within_gap(pam, earliest * n, gap)
            crossed, overshoot = weights[: _GAP_CELLS + 1], gap - cell * np.arange(_GAP_CELLS + 1)
            edge = min(int(gap / step) + 1 - deficit.first, len(short) - 1)
            short[edge] += weights[_GAP_CELLS + 1 :].sum() - short.sum()
        stop.append(float(crossed.sum()))
        discount.append(float(crossed @ np.exp(-np.maximum(overshoot, 0))))
        if len(stop) == frames:
            break
        deficit = Band(deficit.first, short).cut(0, hopeless).trim(FLOOR).convolve(frame)
        gap += ceiling
    total = 1 if frames else math.fsum(stop)
    return Stopping(np.maximum(stop, 0) / total, np.maximum(discount, 0))


def _within_gap(pam: Pam, symbols: int, gap: float) -> tuple[Floats, float]:
    """(weights, step) of the deficit of `symbols` symbols, capped a little above `gap`."""
    step, cap = gap / (_GAP_CELLS + 0.5), _GAP_CELLS + 8

    def add(left: Floats, right: Floats) -> Floats:
        total = np.convolve(left, right)
        return np.append(total[:cap], total[cap:].sum())

    power, total = symbol_deficit(pam, step, cap=cap * step), np.ones(1)
    for bit in range(symbols.bit_length()):
        if symbols >> bit & 1:
            total = add(total, power)
        power = add(power, power)
    return total, step
