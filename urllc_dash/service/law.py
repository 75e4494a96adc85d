"""All that passes from the channel to the queue."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from urllc_dash.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class ServiceLaw:
    """The law of the frames τ that a packet needs, with its error terms: one law per row.

    Attributes:
        pmf: P[τ = t] for t = 0 … T − 1, shape (rows, T).
        wrong: the bound on an undetected error in frame t, same shape; it may exceed 1.
        erased: the chance of being given up in frame t, same shape.
        rest, ratio: a geometric remainder, P[τ = T + i] = rest·(1 − ratio)·ratio^i, shape (rows,).
    """

    pmf: Floats
    wrong: Floats
    erased: Floats
    rest: Floats
    ratio: Floats

    @classmethod
    def finite(cls, parts: Sequence[tuple[Floats, Floats]], max_frames: int | None) -> Self:
        """Laws from blocks of rows of (P[τ = t], error mass in frame t) for t = 1, 2, …."""
        rows, frames = sum(len(p) for p, _ in parts), max(p.shape[1] for p, _ in parts)
        kept = min(frames, max_frames or frames)
        pmf, wrong, erased = np.zeros((3, rows, kept + 1))
        row = 0
        for stop, error in parts:
            block, width = slice(row, row + len(stop)), min(kept, stop.shape[1])
            pmf[block, 1 : width + 1] = stop[:, :width]
            wrong[block, 1 : width + 1] = error[:, :width]
            if width < stop.shape[1]:
                erased[block, kept] = stop[:, width:].sum(axis=1)
            row += len(stop)
        return cls(pmf + erased, wrong, erased, np.zeros(rows), np.zeros(rows))

    def __len__(self) -> int:
        return len(self.pmf)

    def __getitem__(self, rows: Ints | Bools) -> Self:
        fields = (self.pmf, self.wrong, self.erased, self.rest, self.ratio)
        return type(self)(*(field[rows] for field in fields))

    @property
    def undetected_error(self) -> Floats:
        return np.minimum(self.wrong.sum(axis=1), 1)

    @property
    def erasure(self) -> Floats:
        return np.minimum(self.erased.sum(axis=1), 1)

    @cached_property
    def _tail(self) -> Floats:
        tail = np.minimum(sums_beyond(self.pmf) + self.rest[:, None], 1)
        tail[:, 0] = 1  # exactly, so that rounding never makes a full queue look stable
        return tail

    @cached_property
    def _run(self) -> Floats:
        """The mean length 1/(1 − ratio) of the remainder: infinite if it never ends."""
        with np.errstate(divide="ignore"):
            return 1 / (1 - self.ratio)

    def masses(self, length: int) -> Floats:
        """P[τ = t] for t = 0 … length − 1."""
        return self._continued(self.pmf, self.rest * (1 - self.ratio), length)

    def tail(self, length: int) -> Floats:
        """P[τ > t] for t = 0 … length − 1."""
        return self._continued(self._tail, self.rest * self.ratio, length)

    def excess(self, length: int) -> Floats:
        """Σ_(i>t) P[τ > i] for t = 0 … length − 1."""
        tail = self.tail(max(length, self.pmf.shape[1]))
        beyond = tail[:, -1] * self.ratio * self._run
        return (sums_beyond(tail) + beyond[:, None])[:, :length]

    @cached_property
    def mean(self) -> Floats:
        return np.asarray(self._tail.sum(axis=1) + self.rest * self.ratio * self._run)

    @property
    def factorial_moment(self) -> Floats:
        """E[τ(τ − 1)] = 2 Σ t·P[τ > t]."""
        size = self.pmf.shape[1]
        remainder = self.rest * self.ratio * self._run * (size + self.ratio * self._run)
        return np.asarray(2 * (self._tail @ np.arange(size) + remainder))

    def _continued(self, head: Floats, following: Floats, length: int) -> Floats:
        if (missing := length - head.shape[1]) <= 0:
            return head[:, :length]
        return np.hstack([head, following[:, None] * self.ratio[:, None] ** np.arange(missing)])


def sums_beyond(values: Floats) -> Floats:
    """Σ_(i>j) values[:, i] for each j, summed from the small end."""
    sums = np.zeros_like(values)
    np.cumsum(values[:, :0:-1], axis=1, out=sums[:, -2::-1] if values.shape[1] > 1 else None)
    return sums
