"""Laws of a number of frames, and of the steps of time that they take. One law per row."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from urllc_dash.support.arrays import Floats, Ints, Rows, ceil_div
from urllc_dash.support.lazy import cached_property
from urllc_dash.support.series import pick, sums_beyond


class Discounted(NamedTuple):
    """Σ q^i·v_i and Σ i·q^i·v_i over i ≥ 0."""

    total: Floats
    moment: Floats


@dataclass(frozen=True)
class FrameCount(Rows):
    """The law of a count N ≥ 1, or the part of it on which some event occurs.

    Attributes:
        pmf: P[N = t] for t = 0 … T − 1, shape (rows, T).
        rest, ratio: a geometric remainder, P[N = T + i] = rest·(1 − ratio)·ratio^i, shape (rows,).
    """

    pmf: Floats
    rest: Floats
    ratio: Floats

    @classmethod
    def geometric(cls, total: Floats, ratio: Floats) -> Self:
        return cls(np.zeros((len(ratio), 1)), total, ratio)

    def __len__(self) -> int:
        return len(self.pmf)

    @property
    def total(self) -> Floats:
        """The chance of the event, at most 1."""
        return np.minimum(self.pmf.sum(axis=1) + self.rest, 1)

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
        """P[N = t] for t = 0 … length − 1."""
        return self._continued(self.pmf, self.rest * (1 - self.ratio), length)

    def tail(self, length: int) -> Floats:
        """P[N > t] for t = 0 … length − 1."""
        return self._continued(self._tail, self.rest * self.ratio, length)

    def tail_at(self, index: Ints) -> Floats:
        """P[N > index], for any indices of shape (rows, j)."""
        last = self.pmf.shape[1] - 1
        further = self.ratio[:, None] ** np.maximum(index - last, 0)
        return pick(self._tail, np.clip(index, 0, last)) * further

    def up_to(self, last: Ints) -> Discounted:
        """P[N ≤ last] and E[N; N ≤ last], as sums without a discount."""
        frames = np.arange(size := self.pmf.shape[1])
        within, further = self.pmf * (frames <= last[:, None]), np.maximum(last - size + 1, 0)
        ratio = np.clip(self.ratio, np.finfo(float).tiny, 1)
        ended = -np.expm1(further * np.log(ratio))
        runs = np.where(
            ratio < 1, ended * ratio / np.maximum(1 - ratio, np.finfo(float).tiny), further
        )
        moment = within @ frames + self.rest * (size * ended + runs - further * (1 - ended))
        return Discounted(within.sum(axis=1) + self.rest * ended, moment)

    def reach(self, negligible: Floats | float) -> Floats:
        """The least t with P[N > t] ≤ `negligible`; infinite if there is none."""
        head = (self._tail > np.reshape(negligible, (-1, 1))).sum(axis=1)
        with np.errstate(divide="ignore", invalid="ignore"):
            further = np.log(self.rest / negligible) / np.abs(np.log(self.ratio))
        return head + np.where(self.rest > negligible, np.floor(further), 0)

    def excess(self, length: int) -> Floats:
        """Σ_(i>t) P[N > i] for t = 0 … length − 1."""
        tail = self.tail(max(length, self.pmf.shape[1]))
        beyond = tail[:, -1] * self.ratio * self._run
        return (sums_beyond(tail) + beyond[:, None])[:, :length]

    @cached_property
    def mean(self) -> Floats:
        return np.asarray(self._tail.sum(axis=1) + self.rest * self.ratio * self._run)

    @property
    def factorial_moment(self) -> Floats:
        """E[N(N − 1)] = 2 Σ t·P[N > t]."""
        size = self.pmf.shape[1]
        remainder = self.rest * self.ratio * self._run * (size + self.ratio * self._run)
        return np.asarray(2 * (self._tail @ np.arange(size) + remainder))

    def discounted_masses(self, start: Ints, log_q: Floats) -> Discounted:
        """Of v_i = P[N = start + i]."""
        return self._discounted(self.masses(self._through(start)), start, log_q)

    def discounted_tail(self, start: Ints, log_q: Floats) -> Discounted:
        """Of v_i = P[N > start + i]."""
        return self._discounted(self.tail(self._through(start)), start, log_q)

    def _through(self, start: Ints) -> int:
        return max(int(start.max()), self.pmf.shape[1]) + 1

    def _discounted(self, values: Floats, start: Ints, log_q: Floats) -> Discounted:
        """The last column of `values` lies in the geometric remainder."""
        skipped = int(start.min())
        lag = np.arange(skipped, values.shape[1]) - start[:, None]
        terms = values[:, skipped:] * np.exp(log_q[:, None] * np.maximum(lag, 0)) * (lag >= 0)
        q = np.exp(log_q)
        further = q * self.ratio / (q * (1 - self.ratio) - np.expm1(log_q))
        beyond = terms[:, -1] * further
        moment = np.vecdot(terms, lag) + beyond * (lag[:, -1] + 1 + further)
        return Discounted(terms.sum(axis=1) + beyond, moment)

    def _continued(self, head: Floats, following: Floats, length: int) -> Floats:
        if (missing := length - head.shape[1]) <= 0:
            return head[:, :length]
        return np.hstack([head, following[:, None] * self.ratio[:, None] ** np.arange(missing)])


@dataclass(frozen=True)
class Duration(Rows):
    """The steps X = first + stride·(N − 1) that N `frames` take, with 1 ≤ first ≤ stride."""

    frames: FrameCount
    stride: Ints
    first: Ints

    @cached_property
    def _is_plain(self) -> bool:
        return bool((self.stride == 1).all())

    @property
    def mean(self) -> Floats:
        return np.asarray(self.stride * self.frames.mean + (self.first - self.stride))

    def ended_by(self, steps: Ints) -> Ints:
        """The most frames that take at most `steps`, given as (rows, j) or (j,)."""
        return (steps - self.first[:, None]) // self.stride[:, None] + 1

    def tail(self, length: int) -> Floats:
        """P[X > j] for j = 0 … length − 1."""
        if self._is_plain:
            return self.frames.tail(length)
        return pick(self.frames.tail(length), self.ended_by(np.arange(length)))

    def masses(self, length: int) -> Floats:
        """P[X = j] for j = 0 … length − 1."""
        if self._is_plain:
            return self.frames.masses(length)
        steps = np.arange(length)
        ends = (steps - self.first[:, None]) % self.stride[:, None] == 0
        return pick(self.frames.masses(length), self.ended_by(steps)) * ends

    def excess_beyond(self, length: int) -> Floats:
        """Σ_(j≥length) P[X > j]."""
        ended = self.ended_by(np.array([length - 1]))
        left = self.first + ended[:, 0] * self.stride - length
        later = pick(self.frames.excess(int(ended.max()) + 1), ended)[:, 0]
        return np.asarray(left * self.frames.tail_at(ended)[:, 0] + self.stride * later)

    def discounted_masses(self, start: int, log_q: Floats) -> Discounted:
        """Of v_i = P[X = start + i], for start ≥ 1."""
        earlier = ceil_div(start - self.first, self.stride)
        offset = self.first + earlier * self.stride - start
        total, moment = self.frames.discounted_masses(earlier + 1, log_q * self.stride)
        scale = np.exp(log_q * offset)
        return Discounted(scale * total, scale * (offset * total + self.stride * moment))

    def discounted_tail(self, start: int, log_q: Floats) -> Floats:
        """Σ q^i·P[X > start + i]: the rest of the present stride, then whole strides."""
        ended = self.ended_by(np.array([start]))
        left = self.first + ended[:, 0] * self.stride - start
        later = self.frames.discounted_tail(ended[:, 0] + 1, log_q * self.stride).total
        present = self.frames.tail_at(ended)[:, 0] * np.expm1(log_q * left)
        later = later * np.exp(log_q * left) * np.expm1(log_q * self.stride)
        return np.asarray((present + later) / np.expm1(log_q))
