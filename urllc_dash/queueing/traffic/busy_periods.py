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
from urllc_dash.support.arrays import Floats, Ints, ceil_div
from urllc_dash.support.series import Convolution, pick, sums_beyond
from urllc_dash.support.work_meter import charge

_STEP_COST = 200_000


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

    reached, waited, count = (
        grid_wait_reaches(points, grid),
        np.zeros(len(unit)),
        np.ones(len(unit)),
    )
    rows, base = np.arange(len(unit)), np.zeros_like(unit)
    state = np.zeros((len(unit), levels))
    state[:, 0] = 1
    while len(rows):
        charge(state.size * levels + 20 * len(rows) * points.shape[1] + _STEP_COST)
        c, lowered = unit[rows], base - period[rows] % unit[rows]
        borrows = lowered <= 0
        base = lowered + c * borrows
        moved = np.vecdot(
            sliding_window_view(rises, levels, axis=1)[:, 1:-1], state[:, None, ::-1].copy()
        )
        state = np.where(borrows[:, None], moved[:, 1:], moved[:, :-1])

        above = sums_beyond(np.pad(state, ((0, 0), (1, 0))))  # P[level ≥ j], up to j = levels
        short = points[rows] - base[:, None]
        enough = ceil_div(short, c[:, None])
        # One level lower, the wait for the grid may make up the rest.
        helped = grid_wait_reaches(short - c[:, None] * (enough - 1), grid[rows])
        surely, nearly = (pick(above, np.clip(j, 0, levels)) for j in (enough, enough - 1))
        reached[rows] += (1 - helped) * surely + helped * nearly
        waited[rows] += base * above[:, 0] + c * above[:, 1:].sum(axis=1)
        count[rows] += above[:, 0]
        if not (going := above[:, 0] > negligible[rows]).all():
            rows, base, state, rises = rows[going], base[going], state[going], rises[going]
    return reached / count[:, None], waited / count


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
