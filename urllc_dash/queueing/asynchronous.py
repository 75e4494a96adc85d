"""Delay when service may start in any channel use.

The recursion of `delay.py` then runs over channel uses, with a_j = λ·P[τ > ⌊j/n⌋]. That kernel is
constant over a frame, so a whole frame of the recursion is solved at once from window sums.
"""

import numpy as np

from urllc_dash.service.law import ServiceLaw, sums_beyond
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.series import support
from urllc_dash.support.work_meter import charge


def asynchronous_tail(law: ServiceLaw, n: Ints, rate: Floats, deadline: Ints) -> Floats:
    """P[wait + n·τ ≥ deadline] for stable queues."""
    frame, offset = np.divmod(deadline - 1, n)
    length, rows = int(frame.max()) + 1, np.arange(len(law))
    waiting = _waiting_tail(law, n, rate, length, offset)
    lag = frame[:, None] - np.arange(length)
    late = np.vecdot(law.masses(length), waiting[rows[:, None], lag] * (lag >= 0))
    return np.minimum(law.tail(length)[rows, frame] + late, 1)


def _waiting_tail(law: ServiceLaw, n: Ints, rate: Floats, length: int, offset: Ints) -> Floats:
    """P[W > t·n + offset] for t = 0 … length − 1. Rows with a smaller n are padded with zeros."""
    rows, use = np.arange(len(law)), np.arange(n.max())
    tail, excess = law.tail(length), law.excess(length)
    weight = rate[:, None] * (use < n[:, None])
    uses_left = n[:, None] - 1 - use
    decay = np.exp(np.minimum(use, n[:, None]) * np.log1p(-rate)[:, None])
    backwards = np.ascontiguousarray(support(tail)[1][:, None, :0:-1])
    width = backwards.shape[2]
    charge(length * (weight.size * (width / 2 + 60) + 100_000))

    windows = np.zeros((len(law), length, len(use)))
    waiting, carried = np.zeros((len(law), length)), np.zeros_like(weight)
    for t in range(length):
        reach = min(t, width)
        earlier = (backwards[:, :, width - reach :] @ windows[:, t - reach : t])[:, 0]
        known = weight * (
            (n * excess[:, t])[:, None] + uses_left * tail[:, t, None] + earlier + carried
        )
        running = np.cumsum(known * decay, axis=1) / (decay * (1 - rate)[:, None])
        current = known + weight * running
        windows[:, t] = running + carried
        carried = sums_beyond(current)
        waiting[:, t] = current[rows, offset]
    return waiting
