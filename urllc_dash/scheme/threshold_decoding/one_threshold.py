"""First passage of one threshold on bi-AWGN, followed forwards on a fine lattice.

It serves where the tables are too coarse. At high SNR the walk arrives within a hair of a multiple
of n·ln 2, so just below one, crossing depends on a deficit far smaller than any table's step; that
close call is taken from a lattice scaled to the gap itself. And under a tight frame limit, only
the steep upper tail of the walk crosses at all.
"""

import math
import sys

import numpy as np

from urllc_dash.channel.density.frame_density import FLOOR, summed_deficit
from urllc_dash.channel.density.lattice import LN2, Band, symbol_deficit
from urllc_dash.support.arrays import Floats
from urllc_dash.support.memo import memo

_CELLS = 64
_GAP_CELLS = 64


@memo
def forward_passage(
    snr: float, n: int, threshold: float, frames: int | None = None
) -> tuple[Floats, Floats]:
    """P[τ = t] and E[e^(γ − S_τ); τ = t] for t = 1, 2, …, up to `frames` if that is given."""
    cells = _CELLS // 2 if frames and n >= 16 else _CELLS
    step = LN2 / cells
    earliest = int(threshold // (n * LN2)) + 1
    gap = max(earliest * n * LN2 - threshold, 1e-13)
    frame, _ = summed_deficit(snr, n, cells, 0.0, FLOOR)
    deficit, _ = summed_deficit(snr, earliest * n, cells, 0.0, FLOOR)

    stop, discount = [0.0] * (earliest - 1), [0.0] * (earliest - 1)
    # A walk with a larger deficit cannot cross in time.
    hopeless = int((frames * n * LN2 - threshold) / step) + 2 if frames else sys.maxsize
    frame = frame.cut(0, hopeless)
    while len(deficit.values):
        overshoot = gap - step * np.arange(deficit.first, deficit.stop)
        short = deficit.values * np.clip(0.5 - overshoot / step, 0, 1)
        crossed = deficit.values - short
        if len(stop) < earliest and gap < _GAP_CELLS * step and deficit.first * step < gap:
            weights, cell = _close_call(snr, earliest * n, gap)
            crossed, overshoot = weights[: _GAP_CELLS + 1], gap - cell * np.arange(_GAP_CELLS + 1)
            edge = min(int(gap / step) + 1 - deficit.first, len(short) - 1)
            short[edge] += weights[_GAP_CELLS + 1 :].sum() - short.sum()
        stop.append(float(crossed.sum()))
        discount.append(float(crossed @ np.exp(-np.maximum(overshoot, 0))))
        if len(stop) == frames:
            break
        deficit = Band(deficit.first, short).cut(0, hopeless).trim(FLOOR).convolve(frame)
        gap += n * LN2
    return np.maximum(stop, 0) / (1 if frames else math.fsum(stop)), np.maximum(discount, 0)


def _close_call(snr: float, symbols: int, gap: float) -> tuple[Floats, float]:
    """(weights, step) of the deficit of `symbols` symbols, capped a little above `gap`."""
    step, cap = gap / (_GAP_CELLS + 0.5), _GAP_CELLS + 8

    def add(left: Floats, right: Floats) -> Floats:
        total = np.convolve(left, right)
        return np.append(total[:cap], total[cap:].sum())

    power, total = symbol_deficit(snr, step, cap=cap * step), np.ones(1)
    for bit in range(symbols.bit_length()):
        if symbols >> bit & 1:
            total = add(total, power)
        power = add(power, power)
    return total, step
