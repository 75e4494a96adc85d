"""Sums of independent holds, known exactly up to a horizon and by their excess beyond it."""

from typing import NamedTuple, Self

import numpy as np

from urllc_dash.service.counts import Duration, FrameCount
from urllc_dash.support.arrays import Floats
from urllc_dash.support.series import NEGLIGIBLE, Convolution, masses_of, sums_beyond


class Work(NamedTuple):
    """A whole number X ≥ 0, one for each row.

    Attributes:
        tail: P[X > j] for j below the horizon J.
        excess: Σ_(j≥J) P[X > j].
        mean: E[X].
    """

    tail: Floats
    excess: Floats
    mean: Floats

    @classmethod
    def of_frames(cls, frames: FrameCount, horizon: int) -> Self:
        return cls(frames.tail(horizon), frames.excess(horizon)[:, -1], frames.mean)

    @classmethod
    def of_steps(cls, steps: Duration, horizon: int) -> Self:
        return cls(steps.tail(horizon), steps.excess_beyond(horizon), steps.mean)

    @property
    def excesses(self) -> Floats:
        """Σ_(i>j) P[X > i] for j below the horizon."""
        return sums_beyond(self.tail) + self.excess[:, None]


class Adder:
    """Adds an independent copy of `work`: P[X + Y > j] = P[X > j] + Σ_i P[X = i]·P[Y > j − i]."""

    def __init__(self, work: Work) -> None:
        self._work, self._masses = work, masses_of(work.tail)
        self._convolve = Convolution(self._masses)

    def to_tail(self, other: Floats) -> Floats:
        tail = self._work.tail + self._convolve(other)
        return np.asarray(tail * (tail > NEGLIGIBLE))

    def __call__(self, other: Work) -> Work:
        work = self._work
        within = np.vecdot(self._masses, other.excesses[:, ::-1])
        excess = within + work.excess + work.tail[:, -1] * other.mean
        return Work(self.to_tail(other.tail), excess, work.mean + other.mean)


def copies(one: Work, count: int) -> Work:
    """The sum of `count` ≥ 1 copies, by doubling."""
    if count == 1:
        return one
    half = copies(one, count // 2)
    whole = Adder(half)(half)
    return Adder(one)(whole) if count % 2 else whole


def tail_ahead(one: Work, burst: int, of_last: bool) -> Floats:
    """The tail of the holds ahead of a packet in its own burst: of the last, or of any one."""
    if burst == 1:
        return np.zeros_like(one.tail)
    if of_last:
        return copies(one, burst - 1).tail
    # The packet is in the first half of the burst, in the second, or the odd one at the end.
    half = burst // 2
    first = tail_ahead(one, half, of_last=False)
    total = half * (first + Adder(copies(one, half)).to_tail(first))
    return (total + copies(one, burst - 1).tail if burst % 2 else total) / burst
