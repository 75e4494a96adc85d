"""Many smooth one-dimensional minimisations at once."""

from collections.abc import Callable

import numpy as np

from urllc_dash.support.arrays import Floats, Ints

_MOST_STEPS = 16
_LONGEST_STEP = 1.0


def minimum(
    objective: Callable[[Ints, Floats], Floats],
    start: Floats,
    limits: tuple[float, float],
    spacing: float,
    tolerance: float,
) -> Floats:
    """The least value of each of several unimodal functions, by bracketed Newton steps.

    `objective(which, points)` evaluates the functions numbered `which` at (3, len(which)) points,
    `spacing` apart. A function is finished once the vertex of the parabola through them is
    likely to be right within `tolerance`, so its result does not depend on the others.
    """
    least = np.full(len(start), np.inf)
    which = np.arange(len(start))
    low, high = (np.full(len(start), limit) for limit in limits)
    point = start
    for _ in range(_MOST_STEPS):
        point = np.clip(point, limits[0] + spacing, limits[1] - spacing)
        before, value, after = objective(which, point + spacing * np.array([[-1], [0], [1]]))
        slope = (after - before) / (2 * spacing)
        curvature = np.maximum((after - 2 * value + before) / spacing**2, 1e-12)
        low, high = np.where(slope < 0, point, low), np.where(slope < 0, high, point)
        step = np.clip(-slope / curvature, low - point, high - point)
        step = np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)
        gain = -step * (slope + curvature * step / 2)
        doubt = gain * np.minimum(1, 4 * np.abs(step))
        done = (doubt < tolerance) | (np.abs(step) < 1.001 * spacing)
        least[which] = np.where(done, value - gain, np.minimum(least[which], value))
        inside = (low < point + step) & (point + step < high)
        point = np.where(inside, point + step, (low + high) / 2)
        which, point, low, high = (array[~done] for array in (which, point, low, high))
        if not len(which):
            break
    return least
