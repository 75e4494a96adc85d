"""The wait of periodic bursts, as a sum over the bursts of one busy period.

The queue starts afresh whenever a burst does not wait. Let q_m(w) be the chance that the m bursts
after such a one all wait, the last of them for w. Then

    q_m(w) = Σ_h P[holds = h]·q_(m−1)(w + P − h)    for w > 0,

and P[W = w] = Σ_m q_m(w) / Σ_m Σ_w q_m(w). Holds are multiples of a unit c, so q_m lives on
w = base_m + c·j, and a step is a short convolution in the level j. Only positive terms are added.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from urllc_dash.queueing.own_delay import grid_wait_reaches
from urllc_dash.support.arrays import Bools, Floats, Ints, ceil_div
from urllc_dash.support.series import Convolution, pick, sums_beyond
from urllc_dash.support.work_meter import charge

_LONGEST_BLOCK, _BLOCK_NUMBERS = 64, 500_000
_STEP_COST = 50_000


def busy_period_wait(
    masses: Floats,
    burst: int,
    unit: Ints,
    period: Ints,
    grid: Ints,
    points: Ints,
    levels: int,
    negligible: Floats,
) -> tuple[Floats, Floats]:
    """P[W + U ≥ points] and E[W], if a packet holds for k units with masses[:, k].

    Waits of more than `levels` units are dropped, and so is a busy period once it is `negligible`.
    """
    whole = period // unit
    # The chance of rising by −levels … levels + 1 over the whole units of a period.
    index = whole[:, None] + np.arange(-levels, levels + 2)
    holds = _of_burst(masses, burst, int(index.max()) + 1)
    rises = pick(holds, np.clip(index, 0, holds.shape[1] - 1)) * (index < holds.shape[1])

    reached, waited = grid_wait_reaches(points, grid), np.zeros(len(unit))
    count, rows, done = np.ones(len(unit)), np.arange(len(unit)), 0
    state = np.zeros((len(unit), levels))
    state[:, 0] = 1
    while len(rows):
        # The bursts are followed in blocks that double, and each block is added up at once.
        room = _BLOCK_NUMBERS // (len(rows) * (levels + points.shape[1]))
        size, c = max(min(max(done, 2), _LONGEST_BLOCK, room), 1), unit[rows, None]
        charge(size * (state.size * levels + 50 * len(rows) * points.shape[1] + _STEP_COST))
        bursts = np.arange(done, done + size + 1)
        bases = (-bursts * (period[rows, None] % c) - 1) % c + 1
        bases[:, 0] *= done > 0
        states = _advance(state, rises[rows], bases[:, :-1] <= period[rows, None] % c)

        above = sums_beyond(states.reshape(-1, levels + 1))  # P[level ≥ j], up to j = levels
        short = points[rows, None] - bases[:, 1:, None]
        enough = ceil_div(short, c[:, None])
        # One level lower, the wait for the grid may make up the rest.
        lacking = (short - c[:, None] * (enough - 1)).reshape(len(rows), -1)
        helped = grid_wait_reaches(lacking, grid[rows]).reshape(short.shape)
        surely, nearly = (
            pick(above, np.clip(j, 0, levels).reshape(len(above), -1)).reshape(short.shape)
            for j in (enough, enough - 1)
        )
        reached[rows] += ((1 - helped) * surely + helped * nearly).sum(axis=1)
        above = above.reshape(states.shape)
        waited[rows] += (bases[:, 1:] * above[..., 0] + c * above[..., 1:].sum(axis=2)).sum(axis=1)
        count[rows] += above[..., 0].sum(axis=1)
        going = above[:, -1, 0] > negligible[rows]
        rows, state, done = rows[going], states[going, -1, 1:], done + size
    return reached / count[:, None], waited / count


def _advance(state: Floats, rises: Floats, borrows: Bools) -> Floats:
    """q for each next burst, as (rows, bursts, 1 + levels) with a leading 0.

    Where the base `borrows` a unit to stay positive, the level falls by one more.
    """
    rows, levels = state.shape
    windows = sliding_window_view(rises, levels, axis=1)[:, 1:-1]
    states = np.zeros((rows, borrows.shape[1], levels + 1))
    for burst, borrow in enumerate(borrows.T[:, :, None]):
        moved = np.vecdot(windows, state[:, None, ::-1].copy())
        states[:, burst, 1:] = state = np.where(borrow, moved[:, 1:], moved[:, :-1])
    return states


def _of_burst(masses: Floats, burst: int, length: int) -> Floats:
    """The law of `burst` holds, as far as `length` or its end."""
    if burst == 1:
        return masses
    half = _of_burst(masses, burst // 2, length)
    size = min(length, burst * (masses.shape[1] - 1) + 1)
    half, one = (
        np.pad(x[:, :size], ((0, 0), (0, max(size - x.shape[1], 0)))) for x in (half, masses)
    )
    whole = Convolution(half)(half)
    return Convolution(one)(whole) if burst % 2 else whole
