"""The undetected error far below ln M, where M − 1 magnifies what the tables drop."""

import math

import numpy as np

from urllc_dash.channel.base import Channel
from urllc_dash.channel.density.frame_density import frame_law
from urllc_dash.scheme.threshold_decoding.stopping_table import (
    choose_grid,
    first_frame,
    later_frames,
)
from urllc_dash.support.arrays import Floats
from urllc_dash.support.memo import memo

_TILTS = (0.0, 0.5)  # the law as it is, and midway to that of a wrong codeword
# Few, so that packet sizes share their laws; each costs about a quarter of the next. The last is
# just above underflow.
_FLOORS = (1e-72, 1e-145, 1e-290)
_FLOOR_PER_USE = 1e-30  # its n-th power keeps the laws of the shortest frames short
_SPARE_NATS = 25  # for the sum of all that is dropped


def log_rare_crossings(
    channel: Channel, n: int, threshold: float, frames: int, least: float
) -> Floats:
    """ln E[e^(−S_τ); τ = t] for t = 1 … frames, right at least down to the logarithm `least`.

    Under the law tilted by e^(−θS), with φ = E[e^(−θS)] for one frame, it is

        φ^t e^(−(1−θ)γ) E_θ[e^(−(1−θ)(S_τ − γ)); τ = t].

    Every θ can only lose mass to the floor, so the largest result is the best. A law's length
    grows with the depth of its floor, and its cost with the square, so it is the highest that
    does for θ = 0.
    """
    needed = math.exp(least + threshold - _SPARE_NATS)
    floor = next((floor for floor in _FLOORS if floor <= needed), _FLOORS[-1])
    return _above(channel, n, threshold, frames, floor)


@memo
def _above(channel: Channel, n: int, threshold: float, frames: int, floor: float) -> Floats:
    grid = choose_grid(channel, n, threshold, threshold)
    stencil, best = grid.levels.stencil(np.array([threshold])), np.full(frames, -np.inf)
    for tilt in _TILTS:
        law = frame_law(channel, n, grid.cells, tilt, max(_FLOOR_PER_USE**n, floor))
        start = first_frame(law, grid, 1 - tilt, floor)
        table = later_frames(law, grid, start, floor, frames)[:frames]
        logs = stencil.read(np.log(np.maximum(table.T, floor)), 0, 1)[0]
        found = np.flatnonzero((table > floor).any(axis=1) & (logs > math.log(floor) + 1))
        scale = (found + 1) * law.log_scale - (1 - tilt) * threshold
        best[found] = np.maximum(best[found], logs[found] + scale)
    return best
