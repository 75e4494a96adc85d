"""VLSF: frames accumulate until a codeword's information density reaches the threshold γ.

The undetected error is bounded by (M − 1)·E[e^(−S_τ)], the expected number of wrong codewords
that ever reach γ (Polyanskiy, Poor and Verdú's threshold decoder, as Devassy et al. adapt it).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from urllc_dash.channel.base import Channel
from urllc_dash.channel.biawgn import BiAwgn
from urllc_dash.channel.density.frame_density import frame_law
from urllc_dash.channel.density.lattice import LN2
from urllc_dash.scheme.threshold_decoding.one_threshold import forward_passage
from urllc_dash.scheme.threshold_decoding.stopping_table import (
    PassageTable,
    choose_grid,
    first_frame,
    passage_table,
    walk,
)
from urllc_dash.support.arrays import Floats
from urllc_dash.support.memo import memo

THRESHOLD_STEP = 0.125
# Around ln M. Further down the error bound is useless unless frames overshoot by far, and then
# the delay is no better. Further up the error is below 3e-16 and only the delay grows.
_BELOW, _ABOVE = 9, 36
_SHARED_NATS = 2.5
_DEEP_FLOOR = 1e-290
_LARGEST_LOG = 600.0


def natural_threshold(k: int) -> float:
    """ln M, rounded to the grid on which the best threshold is sought."""
    return round(k * LN2 / THRESHOLD_STEP) * THRESHOLD_STEP


def threshold_range(k: int) -> tuple[float, float]:
    """The thresholds worth trying for packets of `k` bits, in nats."""
    return max(natural_threshold(k) - _BELOW, THRESHOLD_STEP), natural_threshold(k) + _ABOVE


@dataclass(frozen=True)
class ThresholdDecoder:
    """Threshold decoding of `k` bits in frames of `n` channel uses."""

    channel: Channel
    n: int
    k: int
    max_frames: int | None

    @cached_property
    def table(self) -> PassageTable:
        # Rounded outwards, so that neighbouring packet sizes share a table.
        low, high = threshold_range(self.k)
        low, high = max(low - low % _SHARED_NATS, THRESHOLD_STEP), high + -high % _SHARED_NATS
        return passage_table(self.channel, self.n, low, high)

    @cached_property
    def candidates(self) -> Floats:
        """The thresholds among which the best is sought, in rising order."""
        low, high = threshold_range(self.k)
        thresholds = np.arange(low, high + THRESHOLD_STEP / 2, THRESHOLD_STEP)
        return thresholds[~self.table.grid.blurs(thresholds)]

    @property
    def _log_rivals(self) -> float:
        return self.k * LN2 + math.log1p(-(2.0**-self.k))

    def frames(self, threshold: float) -> int:
        """How many frames the law at `threshold` spans; NaN stands for any candidate."""
        return self._table_for(threshold).frames

    def outcomes(self, thresholds: Floats, *, rough: bool = False) -> list[tuple[Floats, Floats]]:
        """Blocks of (P[τ = t], error mass of frame t) for t = 1, 2, …, one row per threshold.

        `rough` skips a refinement that matters only where nearly every packet is erased.
        """
        low, high = threshold_range(self.k)
        inside = low <= thresholds.min() and thresholds.max() <= high
        if not inside or self.table.grid.blurs(thresholds).any():
            blocks = [(one, *self._outcome(one.item())) for one in thresholds[:, None]]
        else:
            stop, discount = self.table.at(thresholds)
            blocks = [(thresholds, stop, discount * np.exp(self._log_rivals - thresholds)[:, None])]
        return [(block[1], block[2] if rough else self._refined(*block)) for block in blocks]

    def _refined(self, thresholds: Floats, stop: Floats, wrong: Floats) -> Floats:
        """`wrong`, recomputed for the rows in which too few packets finish for the tables."""
        if self.max_frames is None or not isinstance(self.channel, BiAwgn):
            return wrong
        finishing, wrong = stop[:, : self.max_frames].sum(axis=1), wrong.copy()
        scales = np.exp(np.minimum(self._log_rivals - thresholds, _LARGEST_LOG))
        reachable = thresholds < self.max_frames * self.n * LN2
        for row in np.flatnonzero((finishing < 0.03) & (finishing * scales > 1e-16) & reachable):
            threshold = float(thresholds[row])
            _, discount = forward_passage(self.channel.snr, self.n, threshold, self.max_frames)
            if discount.sum() > 1e-17:
                frames = min(len(discount), wrong.shape[1])
                wrong[row, :frames] = discount[:frames] * scales[row]
        return wrong

    def _table_for(self, threshold: float) -> PassageTable:
        low, high = threshold_range(self.k)
        if threshold < low or threshold > high:
            return passage_table(self.channel, self.n, threshold, threshold)
        return self.table

    def _outcome(self, threshold: float) -> tuple[Floats, Floats]:
        table, one = self._table_for(threshold), np.array([threshold])
        if table.grid.blurs(one)[0] and isinstance(self.channel, BiAwgn):
            stop, discount = map(
                np.atleast_2d, forward_passage(self.channel.snr, self.n, threshold)
            )
        else:
            stop, discount = table.at(one)
        wrong = discount * math.exp(min(self._log_rivals - threshold, _LARGEST_LOG))
        if threshold < threshold_range(self.k)[0] and wrong[0, : self.max_frames].sum() < 1:
            frames = min(wrong.shape[1], self.max_frames or wrong.shape[1])
            logs = _rare_crossings(self.channel, self.n, threshold, frames) + self._log_rivals
            wrong[0, :frames] = np.exp(np.minimum(logs, _LARGEST_LOG))
        return stop, wrong


@memo
def _rare_crossings(channel: Channel, n: int, threshold: float, frames: int) -> Floats:
    """ln E[e^(−S_τ); τ = t] for t = 1 … frames, however small.

    Far below ln M the factor M − 1 magnifies crossings that the tables drop. Both the plain and
    the tilted walk can only lose mass, so the larger of the two is the better.
    """
    grid = choose_grid(channel, n, threshold, threshold)
    best = np.full(frames, -np.inf)
    for tilt in (0.0, 0.5):
        law = frame_law(channel, n, grid.cells, tilt, max(1e-30**n, _DEEP_FLOOR))
        table = walk(law, grid, first_frame(law, grid, 1 - tilt, _DEEP_FLOOR), _DEEP_FLOOR, frames)[
            :frames
        ]
        logs = grid.interpolate(np.log(np.maximum(table.T, _DEEP_FLOOR)), np.array([threshold]))[0]
        found = np.flatnonzero(
            (table > _DEEP_FLOOR).any(axis=1) & (logs > math.log(_DEEP_FLOOR) + 1)
        )
        scale = (found + 1) * law.log_scale - (1 - tilt) * threshold
        best[found] = np.maximum(best[found], logs[found] + scale)
    return best
