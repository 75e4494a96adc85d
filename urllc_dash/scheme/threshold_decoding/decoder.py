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
- `rare_crossings`, for the error far below ln M.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from urllc_dash.channel.base import Channel
from urllc_dash.channel.density.frame_density import frame_law
from urllc_dash.channel.density.lattice import LN2
from urllc_dash.scheme.threshold_decoding.one_threshold import stopping_at
from urllc_dash.scheme.threshold_decoding.rare_crossings import log_rare_crossings
from urllc_dash.scheme.threshold_decoding.stopping_table import (
    StoppingTable,
    read_tables,
    stopping_table,
)
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.lazy import cached_property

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
_LARGEST_LOG = 600.0  # keeps e^(ln M − γ) finite; the error is capped at 1 long before
_ROUNDED_LOG = 10.0  # a larger ln M − γ lifts a fading law's rounding, 1e-16, towards 1e-11
# The most frames that a packet may need on average. At this many a table takes seconds.
MOST_MEAN_FRAMES = 45_000
# At any threshold the tail of τ falls about as e^(−tI/4), for I nats a frame, so a table spans
# over 180/I frames. This I is just below that of one real use at −10 dB.
_LEAST_NATS_A_FRAME = 0.045


class Outcomes(NamedTuple):
    """P[τ = t] and the undetected error of frame t, for t = 1, 2, … along the last axis."""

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
    def span(self) -> tuple[float, float]:
        return threshold_range(self.k)

    @cached_property
    def table(self) -> StoppingTable:
        low, high = self.span
        low, high = max(low - low % _SHARED_NATS, THRESHOLD_STEP), high + -high % _SHARED_NATS
        return stopping_table(self.channel, self.n, low, high)

    @cached_property
    def candidates(self) -> Floats:
        """The thresholds among which the best is sought, in rising order."""
        low, high = self.span
        thresholds = np.arange(low, high + THRESHOLD_STEP / 2, THRESHOLD_STEP)
        grid = self.table.grid
        return thresholds[~grid.levels.unresolved(thresholds)] if grid.period else thresholds

    @cached_property
    def log_rivals(self) -> float:
        """ln(M − 1)."""
        return self.k * LN2 + math.log1p(-(2.0**-self.k))

    def table_for(self, threshold: float) -> StoppingTable:
        """NaN stands for any candidate."""
        low, high = self.span
        if threshold < low or threshold > high:
            return stopping_table(self.channel, self.n, threshold, threshold)
        return self.table

    @property
    def always_assured(self) -> bool:
        """Whether no threshold has a `doubt`."""
        return self.channel.real_symbols(self.n) is not None and self.log_rivals <= _LARGEST_LOG

    def doubt(self, threshold: float) -> str:
        """One sentence on what is not assured at `threshold`, or nothing if all is.

        It reads the table that `outcomes` uses. NaN stands for a candidate not yet chosen.
        """
        if self.always_assured or math.isnan(threshold):
            return ""
        one, like_symbols = np.array([threshold]), self.channel.real_symbols(self.n) is not None
        (stop, discount), unresolved = read_tables([self.table_for(threshold)], [1], one)
        if not like_symbols and unresolved[0]:
            return (
                "The threshold lies just below the most that a whole number of frames can carry, "
                "where the results are extrapolated."
            )
        if self.max_frames and not like_symbols and self._few_finish(threshold, stop[0]):
            return "The frame limit erases nearly every packet, so the undetected error is rough."
        magnified = self.log_rivals - threshold
        error = discount[0, : self.max_frames].sum() * _scale(magnified)
        settled = error >= 1 or self._error_vanishes(threshold)
        if magnified > (_LARGEST_LOG if like_symbols else _ROUNDED_LOG) and not settled:
            return "The threshold lies so far below ln M that the undetected error may be too low."
        return ""

    def mended(self, threshold: float, row: Outcomes, unresolved: bool, rough: bool) -> Outcomes:
        """The `row` that the table has at `threshold`, by a finer method where it needs one."""
        symbols, scale = self.channel.real_symbols(self.n), _scale(self.log_rivals - threshold)
        stop, wrong = (values[: self.table_for(threshold).frames].copy() for values in row)
        if symbols and unresolved:
            stop, discount = stopping_at(symbols, threshold)
            wrong = discount * scale
        if threshold < self.span[0] and wrong[: self.max_frames].sum() < 1:
            frames = min(len(wrong), self.max_frames or len(wrong))
            wrong[:frames] = 0
            if not self._error_vanishes(threshold):
                least = _LOG_VANISHING - self.log_rivals
                logs = log_rare_crossings(self.channel, self.n, threshold, frames, least)
                wrong[:frames] = _scale(logs + self.log_rivals)
        if self.max_frames and symbols and not rough and self._few_finish(threshold, stop):
            discount = stopping_at(symbols, threshold, self.max_frames).discount
            if discount.sum() > _SMALLEST_DISCOUNT:
                frames = min(len(discount), len(wrong))
                wrong[:frames] = discount[:frames] * scale
        return Outcomes(stop, wrong)

    def _error_vanishes(self, threshold: float) -> bool:
        """By Chernoff's bound: wrong(t) ≤ (M − 1) e^(−γ/2) E[e^(−S/2)]^t, S being one frame's."""
        if not self.channel.real_symbols(self.n):
            return False
        per_use = frame_law(self.channel, 1, _CHERNOFF_CELLS, tilt=0.5).log_scale
        first = self.log_rivals - threshold / 2 + self.n * per_use
        return first - math.log(-math.expm1(self.n * per_use)) < _LOG_VANISHING

    def _few_finish(self, threshold: float, stop: Floats) -> bool:
        """Whether the error matters, although too few packets finish for the table."""
        finishing = stop[: self.max_frames].sum()
        ceiling = (self.max_frames or math.inf) * self.n * self.channel.bits_per_use * LN2
        matters = finishing * _scale(self.log_rivals - threshold) > _NEGLIGIBLE_ERROR
        return bool(finishing < _FEW_FINISH and matters and threshold < ceiling)


def outcomes(
    decoders: Sequence[ThresholdDecoder], which: Ints, thresholds: Floats, *, rough: bool = False
) -> Outcomes:
    """One row for each of `thresholds`, by the decoder whose number it has in `which`.

    Rows run past `max_frames`, so that the caller can sum the erasures. `rough` skips a refinement
    that matters only where nearly every packet is erased.
    """
    used, place = np.unique(which, return_inverse=True)
    each = (decoders[i] for i in used.tolist())
    columns = np.array([(*one.span, one.log_rivals, one.max_frames or 0) for one in each])
    low, high, log_rivals, limit = columns[place].T
    # Neighbouring rows share a table unless their decoders differ, or one is outside the span.
    alone = (thresholds < low) | (thresholds > high)
    shared = (which[1:] == which[:-1]) & ~(alone[1:] | alone[:-1])
    starts = [0, *(np.flatnonzero(~shared) + 1).tolist()]
    tables = [decoders[which.item(i)].table_for(thresholds.item(i)) for i in starts]
    counts = [end - start for start, end in pairwise([*starts, len(which)])]
    (stop, wrong), unresolved = read_tables(tables, counts, thresholds)
    wrong *= _scale(log_rivals - thresholds)[:, None]

    doubtful = unresolved | (thresholds < low)
    if not rough and limit.any():
        finishing = np.vecdot(stop, np.arange(stop.shape[1]) < limit[:, None])
        doubtful |= (limit > 0) & (finishing < _FEW_FINISH)
    mended = {
        i: decoders[which[i]].mended(
            thresholds.item(i), Outcomes(stop[i], wrong[i]), unresolved[i], rough
        )
        for i in np.flatnonzero(doubtful).tolist()
    }
    if (more := max((len(row.stop) for row in mended.values()), default=0) - stop.shape[1]) > 0:
        stop, wrong = (np.pad(values, ((0, 0), (0, more))) for values in (stop, wrong))
    for i, row in mended.items():
        stop[i], wrong[i] = 0, 0
        stop[i, : len(row.stop)], wrong[i, : len(row.wrong)] = row
    return Outcomes(stop, wrong)


def _scale(log: Any) -> Any:
    """e^log, kept finite; the factor (M − 1) e^(−γ) is such a number."""
    return np.exp(np.minimum(log, _LARGEST_LOG))
