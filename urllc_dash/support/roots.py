"""Roots of many nearly straight, rising functions at once.

SciPy's elementwise solver does this too, but its bookkeeping costs more than the queue does.
"""

from collections.abc import Callable

import numpy as np

from urllc_dash.support.arrays import Floats, Ints

_MOST_STEPS = 120


def last_at_most_zero(
    function: Callable[[Floats, Ints], Floats],
    count: int,
    span: tuple[float, float],
    tolerance: float,
) -> Floats:
    """For each row, the largest x in `span` with function(x, row) ≤ 0, to within `tolerance`;
    −∞ if there is none. Secant steps from the best point so far, kept inside a bracket. As in
    Brent's method, one that is not half as long as the step before last gives way to bisection.

    >>> last_at_most_zero(lambda x, rows: x + x**3 - 2 * rows, 2, (-9, 9), 1e-9).round(6) + 0
    array([0., 1.])
    """
    rows = np.arange(count)
    low, high = (np.full(count, float(end)) for end in span)
    at_low, at_high = function(low, rows), function(high, rows)
    roots = np.where(at_low > 0, -np.inf, high)
    # Each column: the bracket, the best point and one more with their values, the last two steps.
    state = np.array([low, high, high, at_high, low, at_low, 2 * (high - low), 2 * (high - low)])
    open_ = (at_low <= 0) & (at_high > 0)
    for _ in range(_MOST_STEPS):
        rows, state = rows[open_], state[:, open_]
        if not len(rows):
            break
        low, high, best, at_best, other, at_other, step, earlier_step = state
        slope = np.maximum((at_best - at_other) / (best - other), 1e-300)
        # Aiming a little past the root closes the bracket from both sides.
        x = best - at_best / slope + np.where(at_best > 0, -0.4, 0.4) * tolerance
        trusted = (low < x) & (x < high) & (np.abs(x - best) < earlier_step / 2)
        x = np.where(trusted, x, (low + high) / 2)
        value, length = function(x, rows), np.abs(x - best)
        low, high = np.where(value > 0, low, x), np.where(value > 0, x, high)
        improves = np.abs(value) <= np.abs(at_best)
        points = np.where(improves, [x, value, best, at_best], [best, at_best, x, value])
        state = np.array([low, high, *points, length, np.where(trusted, step, length)])
        open_, roots[rows] = high - low > tolerance, low
    return roots
