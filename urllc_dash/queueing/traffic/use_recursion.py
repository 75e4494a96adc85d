"""The wait under Bernoulli arrivals, to the channel use.

A burst comes in each use with chance p, and holds the queue for N units of c uses. The recursion of
`step_recursion` then runs over channel uses. With w_j = P[W > j] and F_t = P[N > t],

    w_j = p·Σ_(i>j) F_⌊i/c⌋ + p·Σ_(i=0..j) F_⌊i/c⌋·w_(j−i)

(the asynchronous delay PGF of Devassy et al., Section IV, with no term subtracted). The kernel is
constant over a unit, so only the window sums s_j = w_j + … + w_(j−c+1) matter. For j = t·c + u,

    w_j = p·[c·Σ_(m>t) F_m + (c − 1 − u)·F_t + Σ_(m=1..t) F_m·s_(j−mc) + s_j].

Now s_j = carried_u + r_u: the first part lies in the unit before, and r_u sums this unit's w up to
u. All but r_u is `known` from earlier units, so r_u = r_(u−1) + known_u + p·r_u, which gives

    r_u = Σ_(v≤u) known_v·(1 − p)^(v − u − 1).

One cumulative sum therefore solves a whole unit.
"""

import numpy as np

from urllc_dash.queueing.own_delay import grid_wait_reaches
from urllc_dash.queueing.sums import Work
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.series import pick, sums_beyond, support
from urllc_dash.support.work_meter import charge, checkpoint

_ARRAY_COST, _STEP_COST = 60, 100_000  # in multiply-adds: for each number, and for each unit


def wait_reaches(burst: Work, unit: Ints, chance: Floats, points: Ints, grid: Ints) -> Floats:
    """P[W + U ≥ points], for a `burst` whose horizon in `unit`s covers the points."""
    width = int(np.clip(points[:, 0], 1, unit).max())
    waiting = _waiting_tail(burst, unit, chance, width).reshape(len(unit), -1)

    def place(use: Ints) -> Ints:
        units, within = np.divmod(np.maximum(use, 0), unit[:, None])
        return np.asarray(units * width + within)

    if (grid == 1).all():
        return np.where(points > 0, pick(waiting, place(points - 1)), 1)
    # Σ w_j over j = x − g … x − 1. The w fall, so sums from the far end lose nothing.
    beyond = sums_beyond(waiting)
    first = place(points - grid[:, None])
    window = pick(waiting, first) + (pick(beyond, first) - pick(beyond, place(points - 1)))
    return grid_wait_reaches(points, grid) + (points > 0) * window / grid[:, None]


def _waiting_tail(burst: Work, unit: Ints, chance: Floats, width: int) -> Floats:
    """w at (row, t, u) for u < `width`. Rows with a smaller unit are padded with zeros."""
    use, (rows, units) = np.arange(width), burst.tail.shape
    weight = chance[:, None] * (use < unit[:, None])
    uses_left, excess = unit[:, None] - 1 - use, unit[:, None] * burst.excesses
    decay = np.exp(np.minimum(use, unit[:, None]) * np.log1p(-chance)[:, None])
    growth = 1 / (decay * (1 - chance)[:, None])
    backwards = np.ascontiguousarray(support(burst.tail)[1][:, None, :0:-1])
    memory = backwards.shape[2]
    charge(units * (weight.size * (memory / 2 + _ARRAY_COST) + _STEP_COST))

    windows, waiting = np.zeros((2, rows, units, width))
    carried = np.zeros_like(weight)
    for t in range(units):
        checkpoint()
        known = excess[:, t, None] + uses_left * burst.tail[:, t, None] + carried
        if reach := min(t, memory):
            known += (backwards[:, :, memory - reach :] @ windows[:, t - reach : t])[:, 0]
        known *= weight
        running = np.cumsum(known * decay, axis=1) * growth
        np.add(known, weight * running, out=waiting[:, t])
        if t + 1 < units:
            np.add(running, carried, out=windows[:, t])
            carried = sums_beyond(waiting[:, t])
    return waiting
