"""VLSF: frames accumulate until a codeword's information density reaches the threshold γ.

With S_t the information density of the codeword sent after t frames, and M = 2^k,

    τ = min{t ≥ 1: S_t ≥ γ},    undetected error ≤ (M − 1) P[a wrong codeword crosses no later]

(Devassy et al., arXiv:1806.09396, Theorem 4, after Polyanskiy, Poor and Verdú). A wrong codeword
is independent of the outputs, so its law is that of the one sent, weighted by e^(−S). Counting
every wrong codeword that ever crosses gives the two sequences that this module returns:

    stop(t) = P[τ = t],    wrong(t) = (M − 1) e^(−γ) E[e^(γ − S_τ); τ = t].

The last expectation is called the *discount*. Three methods compute them:

- `stopping_table`, for all thresholds near ln M at once. It is the rule.
- `one_threshold`, on a finer lattice, where the table is too coarse. It needs a frame of
  independent, like symbols; where a channel has none, `doubt` says so.
- `_log_rare_crossings`, for the error far below ln M, where M − 1 magnifies what tables drop.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from urllc_dash.channel.base import Channel
from urllc_dash.channel.density.frame_density import frame_law
from urllc_dash.channel.density.lattice import LN2
from urllc_dash.scheme.threshold_decoding.one_threshold import stopping_at
from urllc_dash.scheme.threshold_decoding.stopping_table import (
    StoppingTable,
    choose_grid,
    first_frame,
    later_frames,
    stopping_table,
)
from urllc_dash.support.arrays import Bools, Floats
from urllc_dash.support.lazy import cached_property
from urllc_dash.support.memo import memo

THRESHOLD_STEP = 0.125  # nats; a step changes the error bound by 13 %
# Around ln M. Further down the error bound is useless unless frames overshoot by far, and then
# the delay is no better. Further up the error is below 3e-16 and only the delay grows.
_BELOW, _ABOVE = 9, 36
_SHARED_NATS = 2.5  # a table's range is rounded outwards to this, so that neighbouring k share it
# When fewer packets than this finish within the frame limit, they come from the steep upper tail
# of S, which the table's lattice resolves poorly. The value is empirical.
_FEW_FINISH = 0.03
_NEGLIGIBLE_ERROR = 1e-16  # not worth refining
_SMALLEST_DISCOUNT = 1e-17  # a thousand times the floor at which lattice laws are cut
_LOG_VANISHING, _CHERNOFF_CELLS = -100.0, 16  # an error below e^(−100) is returned as 0
_RARE_TILTS = (0.0, 0.5)  # the law as it is, and midway to that of a wrong codeword
_DEEP_FLOOR = 1e-290  # just above underflow
_DEEP_FLOOR_PER_USE = 1e-30  # its n-th power keeps the laws of the shortest frames short
_LARGEST_LOG = 600.0  # keeps e^(ln M − γ) finite; the error is capped at 1 long before
_ROUNDED_LOG = 10.0  # a larger ln M − γ lifts a fading law's rounding, 1e-16, towards 1e-11
# The most frames that a packet may need on average. At this many a table takes seconds.
MOST_MEAN_FRAMES = 45_000
# At any threshold the tail of τ falls about as e^(−tI/4), for I nats a frame, so a table spans
# over 180/I frames. This I is just below that of one real use at −10 dB.
_LEAST_NATS_A_FRAME = 0.045


class Outcomes(NamedTuple):
    """P[τ = t] and the undetected error of frame t, for t = 1, 2, …; one row per threshold."""

    stop: Floats
    wrong: Floats


def natural_threshold(k: int) -> float:
    """ln M, rounded to the grid on which the best threshold is sought."""
    return round(k * LN2 / THRESHOLD_STEP) * THRESHOLD_STEP


def threshold_range(k: int) -> tuple[float, float]:
    """The thresholds worth trying for packets of `k` bits, in nats."""
    return max(natural_threshold(k) - _BELOW, THRESHOLD_STEP), natural_threshold(k) + _ABOVE


def shortest_blocklength(channel: Channel, k: int, threshold: float | None = None) -> int:
    """The least n at which the law of τ is short enough to compute; None is the best threshold.

    A packet needs about γ/(nC) frames, which may be at most `MOST_MEAN_FRAMES`, and nC may not be
    below `_LEAST_NATS_A_FRAME`.

    >>> from urllc_dash.channel.biawgn import BiAwgn
    >>> [shortest_blocklength(BiAwgn(snr_db), 12_000) for snr_db in (-20, 0)]
    [38, 1]
    """
    highest = max(threshold or 0, threshold_range(k)[1])
    nats = max(highest / MOST_MEAN_FRAMES, _LEAST_NATS_A_FRAME)
    # Most calls are spared the integral: no channel's capacity is below ρ/(2(1 + ρ)) nats.
    if nats <= channel.snr / (2 * (1 + channel.snr)):
        return 1
    return math.ceil(nats / (channel.capacity() * LN2))


@dataclass(frozen=True)
class ThresholdDecoder:
    """Threshold decoding of `k` bits in frames of blocklength `n`, for at most `max_frames`."""

    channel: Channel
    n: int
    k: int
    max_frames: int | None

    @cached_property
    def table(self) -> StoppingTable:
        low, high = threshold_range(self.k)
        low, high = max(low - low % _SHARED_NATS, THRESHOLD_STEP), high + -high % _SHARED_NATS
        return stopping_table(self.channel, self.n, low, high)

    @cached_property
    def candidates(self) -> Floats:
        """The thresholds among which the best is sought, in rising order."""
        low, high = threshold_range(self.k)
        thresholds = np.arange(low, high + THRESHOLD_STEP / 2, THRESHOLD_STEP)
        return thresholds[~self.table.grid.unresolved(thresholds)]

    def frames_spanned(self, threshold: float) -> int:
        """How many frames the law at `threshold` spans; NaN stands for any candidate."""
        return self._table_for(threshold).frames

    def outcomes(self, thresholds: Floats, *, rough: bool = False) -> list[Outcomes]:
        """Blocks of rows, which together follow the order of `thresholds`.

        They run past `max_frames`, so that the caller can sum the erasures. `rough` skips a
        refinement that matters only where nearly every packet is erased.
        """
        low, high = threshold_range(self.k)
        inside = low <= thresholds.min() and thresholds.max() <= high
        if inside and not self.table.grid.unresolved(thresholds).any():
            stop, discount = self.table.at(thresholds)
            discount *= self._error_scale(thresholds)[:, None]
            block = Outcomes(stop, discount)
            return [block if rough else self._refined(thresholds, block)]
        return [
            self._alone(one) if rough else self._refined(one, self._alone(one))
            for one in thresholds[:, None]
        ]

    @property
    def always_assured(self) -> bool:
        """Whether no threshold has a `doubt`."""
        return self.channel.real_symbols(self.n) is not None and self._log_rivals <= _LARGEST_LOG

    def doubt(self, threshold: float) -> str:
        """One sentence on what is not assured at `threshold`, or nothing if all is.

        It reads the table that `outcomes` uses. NaN stands for a candidate not yet chosen.
        """
        if self.always_assured or math.isnan(threshold):
            return ""
        one, table = np.array([threshold]), self._table_for(threshold)
        like_symbols = self.channel.real_symbols(self.n) is not None
        if not like_symbols and table.grid.unresolved(one)[0]:
            return (
                "The threshold lies just below the most that a whole number of frames can carry, "
                "where the results are extrapolated."
            )
        stop, discount = table.at(one)
        if self.max_frames and not like_symbols and self._few_finish(one, stop)[0]:
            return "The frame limit erases nearly every packet, so the undetected error is rough."
        magnified = self._log_rivals - threshold
        error = discount[0, : self.max_frames].sum() * self._error_scale(one)[0]
        settled = error >= 1 or self._error_vanishes(threshold)
        if magnified > (_LARGEST_LOG if like_symbols else _ROUNDED_LOG) and not settled:
            return "The threshold lies so far below ln M that the undetected error may be too low."
        return ""

    @property
    def _log_rivals(self) -> float:
        """ln(M − 1)."""
        return self.k * LN2 + math.log1p(-(2.0**-self.k))

    def _error_scale(self, thresholds: Floats) -> Floats:
        """(M − 1) e^(−γ)."""
        return np.exp(np.minimum(self._log_rivals - thresholds, _LARGEST_LOG))

    def _table_for(self, threshold: float) -> StoppingTable:
        low, high = threshold_range(self.k)
        if threshold < low or threshold > high:
            return stopping_table(self.channel, self.n, threshold, threshold)
        return self.table

    def _alone(self, one: Floats) -> Outcomes:
        """The row of one threshold that the shared table may not serve."""
        threshold, symbols = one.item(), self.channel.real_symbols(self.n)
        table = self._table_for(threshold)
        if symbols and table.grid.unresolved(one)[0]:
            stop, discount = map(np.atleast_2d, stopping_at(symbols, threshold))
        else:
            stop, discount = table.at(one)
        wrong = discount * self._error_scale(one)
        if threshold < threshold_range(self.k)[0] and wrong[0, : self.max_frames].sum() < 1:
            frames = min(wrong.shape[1], self.max_frames or wrong.shape[1])
            wrong[0, :frames] = 0
            if not self._error_vanishes(threshold):
                logs = _log_rare_crossings(self.channel, self.n, threshold, frames)
                wrong[0, :frames] = np.exp(np.minimum(logs + self._log_rivals, _LARGEST_LOG))
        return Outcomes(stop, wrong)

    def _error_vanishes(self, threshold: float) -> bool:
        """By Chernoff's bound: wrong(t) ≤ (M − 1) e^(−γ/2) E[e^(−S/2)]^t, S being one frame's."""
        if not self.channel.real_symbols(self.n):
            return False
        per_use = frame_law(self.channel, 1, _CHERNOFF_CELLS, tilt=0.5).log_scale
        first = self._log_rivals - threshold / 2 + self.n * per_use
        return first - math.log(-math.expm1(self.n * per_use)) < _LOG_VANISHING

    def _few_finish(self, thresholds: Floats, stop: Floats) -> Bools:
        """The rows whose error matters, although too few packets finish for the table."""
        finishing = stop[:, : self.max_frames].sum(axis=1)
        ceiling = (self.max_frames or math.inf) * self.n * self.channel.bits_per_use * LN2
        matters = finishing * self._error_scale(thresholds) > _NEGLIGIBLE_ERROR
        return (finishing < _FEW_FINISH) & matters & (thresholds < ceiling)

    def _refined(self, thresholds: Floats, block: Outcomes) -> Outcomes:
        """`block`, with the error recomputed in the rows in which few packets finish."""
        if self.max_frames is None or not (symbols := self.channel.real_symbols(self.n)):
            return block
        wrong, scales = block.wrong.copy(), self._error_scale(thresholds)
        for row in np.flatnonzero(self._few_finish(thresholds, block.stop)):
            discount = stopping_at(symbols, float(thresholds[row]), self.max_frames).discount
            if discount.sum() > _SMALLEST_DISCOUNT:
                frames = min(len(discount), wrong.shape[1])
                wrong[row, :frames] = discount[:frames] * scales[row]
        return Outcomes(block.stop, wrong)


@memo
def _log_rare_crossings(channel: Channel, n: int, threshold: float, frames: int) -> Floats:
    """ln E[e^(−S_τ); τ = t] for t = 1 … frames, however small.

    Under the law tilted by e^(−θS), with φ = E[e^(−θS)] for one frame, it is

        φ^t e^(−(1−θ)γ) E_θ[e^(−(1−θ)(S_τ − γ)); τ = t].

    Every θ can only lose mass to underflow, so the largest result is the best.
    """
    grid = choose_grid(channel, n, threshold, threshold)
    best = np.full(frames, -np.inf)
    for tilt in _RARE_TILTS:
        law = frame_law(channel, n, grid.cells, tilt, max(_DEEP_FLOOR_PER_USE**n, _DEEP_FLOOR))
        start = first_frame(law, grid, 1 - tilt, _DEEP_FLOOR)
        table = later_frames(law, grid, start, _DEEP_FLOOR, frames)[:frames]
        logs = grid.interpolate(np.log(np.maximum(table.T, _DEEP_FLOOR)), np.array([threshold]))[0]
        found = np.flatnonzero(
            (table > _DEEP_FLOOR).any(axis=1) & (logs > math.log(_DEEP_FLOOR) + 1)
        )
        scale = (found + 1) * law.log_scale - (1 - tilt) * threshold
        best[found] = np.maximum(best[found], logs[found] + scale)
    return best
