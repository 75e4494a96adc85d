"""Roots of many nearly straight, rising functions at once.

SciPy's elementwise solver does this too, but its bookkeeping costs more than the queue does.
"""

from collections.abc import Callable

import numpy as np

from urllc_dash.support.arrays import Floats, Ints

_MOST_STEPS = 80


def last_at_most_zero(
    function: Callable[[Floats, Ints], Floats],
    count: int,
    span: tuple[float, float],
    tolerance: float,
) -> Floats:
    """For each row, the largest x in `span` with function(x, row) ≤ 0, to within `tolerance`;
    −∞ if there is none. Secant steps, kept inside a bracket and backed by bisection.

    >>> last_at_most_zero(lambda x, rows: x + x**3 - 2 * rows, 2, (-9, 9), 1e-9).round(6) + 0
    array([0., 1.])
    """
    rows = np.arange(count)
    low, high = (np.full(count, float(end)) for end in span)
    at_low, at_high = function(low, rows), function(high, rows)
    roots = np.where(at_low > 0, -np.inf, high)
    # Each column: the bracket, then the last two points with their values.
    state = np.array([low, high, low, at_low, high, at_high])
    open_ = (at_low <= 0) & (at_high > 0)
    for step in range(_MOST_STEPS):
        rows, state = rows[open_], state[:, open_]
        if not len(rows):
            break
        low, high, older, at_older, last, at_last = state
        slope = np.maximum((at_last - at_older) / (last - older), 1e-300)
        # Aiming a little past the root closes the bracket from both sides.
        x = last - at_last / slope + np.where(at_last > 0, -0.4, 0.4) * tolerance
        trusted = (low < x) & (x < high) & (step < 12 or step % 2 == 0)
        x = np.where(trusted, x, (low + high) / 2)
        value = function(x, rows)
        low, high = np.where(value > 0, low, x), np.where(value > 0, x, high)
        state, open_ = np.array([low, high, last, at_last, x, value]), high - low > tolerance
        roots[rows] = low
    return roots
