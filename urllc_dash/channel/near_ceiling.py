"""First passage of one threshold that lies just below a multiple of n·ln 2, on bi-AWGN.

At high SNR the walk arrives within a hair of that multiple, so whether it has crossed depends on
a deficit far smaller than any table's step. The walk is followed forwards on a fine lattice, and
the chance of that first, close call is taken from a lattice scaled to the gap itself.
"""

import math

import numpy as np

from urllc_dash.arrays import Floats
from urllc_dash.channel.frames import FLOOR, summed_deficit
from urllc_dash.channel.lattice import LN2, Band, symbol_deficit
from urllc_dash.memo import memo

_CELLS = 64
_GAP_CELLS = 64


@memo
def forward_passage(snr: float, n: int, threshold: float) -> tuple[Floats, Floats]:
    """P[τ = t] and E[e^(γ − S_τ); τ = t] for t = 1, 2, …, for any one threshold."""
    step = LN2 / _CELLS
    earliest = int(threshold // (n * LN2)) + 1
    gap = max(earliest * n * LN2 - threshold, 1e-13)
    frame, _ = summed_deficit(snr, n, _CELLS, 0.0, FLOOR)
    deficit, _ = summed_deficit(snr, earliest * n, _CELLS, 0.0, FLOOR)

    stop, discount = [0.0] * (earliest - 1), [0.0] * (earliest - 1)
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
        deficit = Band(deficit.first, short).trim(FLOOR).convolve(frame)
        gap += n * LN2
    return np.maximum(stop, 0) / math.fsum(stop), np.maximum(discount, 0)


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
