"""When a sum of independent steps first reaches a level, for every level at once.

Let g_t(y) be the chance that the sum first reaches level y in step t, or any expectation on
that event of the overshoot. Conditioning on the first step X gives, for y > 0,

    g_t(y) = E[g_(t−1)(y − X); y − X > 0],

a convolution followed by a cut. Index j stands for the level (j + ½) lattice steps.
"""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from urllc_dash.channel.density.lattice import Band
from urllc_dash.support.arrays import Numbers
from urllc_dash.support.work_meter import charge

# Euler–Maclaurin weights that raise the midpoint rule at the cut from second to fourth order.
_END_WEIGHTS = np.array([13 / 12, 7 / 8, 25 / 24])
_STRIDE = 64  # steps taken at once, in place of as many calls to NumPy
_LONGEST_STRIDING = 2000  # a longer kernel costs far more than the call
_STEPS_BEFORE_STRIDES = 256  # fewer do not repay preparing the strides


def crossings_by_frame(
    kernel: Band, start: Numbers, levels: range, floor: float, smooth: bool, rounded: bool
) -> Iterator[Numbers]:
    """Yield g_1, g_2, … at `levels`, in blocks of rows, until nothing above `floor` is left.

    `start` is g_1. Levels beyond its end are taken to have no effect on `levels`. `smooth` says
    that g has no jumps, and `rounded` that the kernel is good to an absolute error only.
    """
    state, top, steps, strides = Band(0, start).trim(0), len(start), 0, None
    kernel = kernel.cut(-top, top)  # a longer step leaves the levels from anywhere
    yield _at(state, levels)[None]
    while len(state.values) and state.first < levels.stop:
        if steps == _STEPS_BEFORE_STRIDES and len(kernel.values) < _LONGEST_STRIDING:
            strides = _powers(kernel, floor)
        if strides and state.first + strides[0] > len(_END_WEIGHTS):
            lowest, matrix, whole = strides
            yield _block(state, lowest, matrix, levels)
            state = state.convolve(whole, rounded).cut(0, top).trim(floor)
        else:
            state = _weighted(state) if smooth else state
            state = state.convolve(kernel, rounded).cut(0, top).trim(floor)
            yield _at(state, levels)[None]
        steps += 1


def _at(state: Band, levels: range) -> Numbers:
    return state.dense(levels.start, levels.stop)[:: levels.step].copy()


def _weighted(state: Band) -> Band:
    weights = _END_WEIGHTS[state.first : state.stop]
    if not len(weights):
        return state
    values = state.values.copy()
    values[: len(weights)] *= weights
    return Band(state.first, values)


def _powers(kernel: Band, floor: float) -> tuple[int, Numbers, Band]:
    """The laws of 1 … _STRIDE steps as rows from index `lowest`, and the last of them."""
    powers = [kernel]
    for _ in range(_STRIDE - 1):
        powers.append(powers[-1].convolve(kernel).trim(floor))
    lowest, stop = min(p.first for p in powers), max(p.stop for p in powers)
    return lowest, np.array([p.dense(lowest, stop) for p in powers]), powers[-1]


def _block(state: Band, lowest: int, matrix: Numbers, levels: range) -> Numbers:
    """Many steps at once, which is exact while the sum stays clear of the cut."""
    width = matrix.shape[1]
    start, stop = levels.start - lowest - width + 1, levels.stop - lowest
    if state.stop <= start:
        return np.zeros((len(matrix), len(levels)))
    charge(matrix.size * len(levels) / 2)
    windows = sliding_window_view(state.dense(start, stop), width)[:: levels.step, ::-1]
    return np.asarray(matrix @ np.ascontiguousarray(windows).T)
