"""Tables over a grid of thresholds, read at any threshold by cubic interpolation.

A curve over the frame size has a table for each point and reads a few thresholds from each. So
all that does not touch the tables is done for all rows at once.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from urllc_dash.channel.density.lattice import lagrange_weights
from urllc_dash.support.arrays import Bools, Floats, Ints

UNRESOLVED_CELLS = 4  # the cubic sharing of the pile at the ceiling reaches this far below it
_NODES = np.arange(4)
_MOST_GATHERED = 250_000  # numbers read at once, which bounds the memory


class Stencil(NamedTuple):
    """For each threshold, the four rows of a table around it and their weights."""

    rows: Ints
    weights: Floats

    def read(self, table: Floats, start: int, stop: int) -> Floats:
        """`table`, shape (levels, columns), at the thresholds numbered `start` … `stop` − 1."""
        if stop - start > 1 and (stop - start) * table.shape[1] > _MOST_GATHERED:
            middle = (start + stop) // 2
            return np.vstack([self.read(table, start, middle), self.read(table, middle, stop)])
        return np.asarray((self.weights[start:stop] @ table[self.rows[start:stop]])[:, 0])


class Levels(NamedTuple):
    """The thresholds (first + i·every + ½)·step for i < size, of one grid or of one for each row.

    `period` is nonzero when frames often come close to their ceiling, ln 2 for each coded bit.
    The law of τ then changes abruptly just below each multiple of it, which is `period` steps.
    """

    step: Any
    first: Any
    every: Any
    size: Any
    period: Any

    @classmethod
    def repeated(cls, each: Sequence[Self], counts: Sequence[int]) -> Self:
        return each[0] if len(each) == 1 else cls(*np.array(each).T.repeat(counts, axis=1))

    def stencil(self, thresholds: Floats) -> Stencil:
        """It never reaches across an abrupt change."""
        steps = thresholds / self.step
        position = (steps - 0.5 - self.first) / self.every
        left = np.floor(position) - 1
        if np.any(self.period):
            start = steps // np.maximum(self.period, 1) * self.period - self.first
            inside = np.minimum(np.maximum(left, start), start + self.period - UNRESOLVED_CELLS - 3)
            left = np.where(self.period, inside, left)
        left = np.minimum(np.maximum(left, 0), self.size - len(_NODES))
        rows = left.astype(np.int64)[:, None] + _NODES
        return Stencil(rows, lagrange_weights(position - left).T[:, None].copy())

    def unresolved(self, thresholds: Floats) -> Bools:
        """Which thresholds lie too close below an abrupt change."""
        within = thresholds / self.step % np.maximum(self.period, 1)
        return np.asarray((within > self.period - UNRESOLVED_CELLS) & (self.period > 0))
