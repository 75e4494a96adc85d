"""When the information density first reaches γ, tabulated for a whole range of γ.

The tables depend on the channel and the frame size alone: not on the traffic, the deadline or
the frame limit, and on k only through the range of γ.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from urllc_dash.channel.base import Channel
from urllc_dash.channel.density.frame_density import FLOOR, FrameLaw, frame_law
from urllc_dash.channel.density.lattice import Band
from urllc_dash.scheme.threshold_decoding.all_thresholds import crossings_by_frame
from urllc_dash.scheme.threshold_decoding.interpolation import UNRESOLVED_CELLS, Levels
from urllc_dash.support.arrays import Bools, Floats, Numbers
from urllc_dash.support.lazy import cached_property
from urllc_dash.support.memo import memo

# S falls by x nats with probability at most e^(−x), so levels this far up do not matter.
_MARGIN = 35.0
# Lattice steps per bit; empirical. Twice as many serve frames of so few real symbols that their
# law has kinks, and SNRs at which a symbol's information is narrower than a step.
_CELLS, _FEW_SYMBOLS, _FAINT_DB = 4, 4, -10


class Stopping(NamedTuple):
    """P[τ = t] and E[e^(γ − S_τ); τ = t], for t = 1, 2, … along the last axis."""

    stop: Floats
    discount: Floats


@dataclass(frozen=True)
class Grid:
    """The thresholds (j + ½)·step for j in `indices`, with step = `coarsening` lattice steps.

    `period` is as in `Levels`.
    """

    step: float
    indices: range
    cells: int
    coarsening: int
    period: int

    @cached_property
    def levels(self) -> Levels:
        indices = self.indices
        return Levels(self.step, indices.start, indices.step, len(indices), self.period)


@dataclass(frozen=True, eq=False)
class StoppingTable:
    """ln P[τ = t], then ln E[e^(γ − S_τ); τ = t], for t = 1 … frames, in one row per level."""

    grid: Grid
    logs: Floats

    @property
    def frames(self) -> int:
        return int(self.logs.shape[1] // 2)


def read_tables(
    tables: Sequence[StoppingTable], counts: Sequence[int], thresholds: Floats
) -> tuple[Stopping, Bools]:
    """One row for each of `thresholds`, and whether it is too close below an abrupt change.

    Each of `tables` serves the next so many of them as `counts` says.
    """
    levels = Levels.repeated([table.grid.levels for table in tables], counts)
    stencil, start = levels.stencil(thresholds), 0
    both = np.zeros((len(thresholds), 2, max(table.frames for table in tables)))
    for table, count in zip(tables, counts, strict=True):
        logs = stencil.read(table.logs, start, start + count).reshape(count, 2, -1)
        np.exp(logs, out=both[start : start + count, :, : table.frames])
        start += count
    both *= both >= 2 * FLOOR
    stop, discount = both.swapaxes(0, 1)
    stop /= stop.sum(axis=1, keepdims=True)
    return Stopping(stop, discount), levels.unresolved(thresholds)


@memo
def stopping_table(channel: Channel, n: int, low: float, high: float) -> StoppingTable:
    """The table for thresholds from `low` to `high` nats."""
    grid = choose_grid(channel, n, low, high)
    law = frame_law(channel, n, grid.cells)
    # Both obey the same recursion, so they travel as the two parts of one complex sequence.
    both = later_frames(law, grid, first_frame(law, grid, 0) + 1j * first_frame(law, grid, 1)).T
    logs = np.hstack([both.real, both.imag])
    return StoppingTable(grid, np.log(np.maximum(logs, FLOOR, out=logs), out=logs))


def first_frame(law: FrameLaw, grid: Grid, decay: float, floor: float = FLOOR) -> Floats:
    """E[e^(−decay·overshoot); τ = 1] under `law`, at every level that can matter."""
    every, density = grid.coarsening, law.density
    size = (grid.indices.stop + math.ceil(_MARGIN / grid.step)) * every
    if decay:
        reach = min(math.ceil(-math.log(floor) / (decay * law.step)), max(density.stop, 1))
        discounts = np.exp(-decay * law.step * (np.arange(reach, 0, -1) - 0.5))
        sums = density.cut(1, size + reach).convolve(Band(-reach, discounts)).dense(0, size)
    else:
        above = np.cumsum(density.values[::-1])[::-1]
        sums = np.append(above, 0).take(np.arange(1, size + 1) - density.first, mode="clip")
    # Euler–Maclaurin: these sums stand for integrals, except over the pile-up at the ceiling.
    edge = density.dense(0, min(size, max(law.ceiling - UNRESOLVED_CELLS, 0)) + 1)
    sums[: len(edge) - 1] += (edge[:-1] * (1 + decay * law.step) - edge[1:]) / 24
    return sums[every // 2 :: every]


def later_frames(
    law: FrameLaw, grid: Grid, start: Numbers, floor: float = FLOOR, frames: float = math.inf
) -> Numbers:
    """From `start` in frame 1 to every later frame: shape (frames, levels), down to `floor`."""
    every, density = grid.coarsening, law.density
    skip = -density.first % every
    sampled = density.values[skip::every]
    kernel = Band((density.first + skip) // every, (sampled / sampled.sum()).astype(start.dtype))
    blocks, count = [], 0
    for block in crossings_by_frame(
        kernel, start, grid.indices, floor, not grid.period, law.rounded
    ):
        blocks.append(block)
        if (count := count + len(block)) >= frames:
            break
    return np.concatenate(blocks)


def choose_grid(channel: Channel, n: int, low: float, high: float) -> Grid:
    """The coarsest grid that resolves the frame's law, for thresholds from `low` to `high`."""
    bits = n * channel.bits_per_use
    few = (n if channel.real_uses else 2 * n) < _FEW_SYMBOLS
    cells = 2 * _CELLS if few or channel.snr_db < _FAINT_DB else _CELLS
    law = frame_law(channel, n, cells)
    if _reaches_ceiling(law, low, high):
        cells *= 2
        step, coarsening, period, every = law.step / 2, 1, bits * cells, 1
    else:
        mean, variance = law.moments()
        coarsening, period = _coarsening(law, math.sqrt(variance)), 0
        step = law.step * coarsening
        every = max(1, int(min(math.sqrt(low * variance / mean), low) / (10 * step)))
    start = max(0, int(low / step) - 4 * every)
    stop = max(int(high / step), start + every) + 4 * every + 1
    return Grid(step, range(start, stop, every), cells, coarsening, period)


def _reaches_ceiling(law: FrameLaw, low: float, high: float) -> bool:
    """Whether the first multiple of the ceiling near the range is approached often (Chernoff)."""
    ceiling = law.ceiling * law.step
    frames = max(1, math.ceil((low - 1) / ceiling))
    if frames * ceiling > high + 3:
        return False
    deficit = ceiling - law.step * np.arange(law.density.first, law.density.stop)
    transform = max(float(law.density.values @ np.exp(-6 * deficit)), 0.0)
    return bool(transform**frames > 1e-5)


def _coarsening(law: FrameLaw, spread: float) -> int:
    """How many lattice steps apart samples still carry the whole law, and its lower tail.

    The number is odd, so that coarse levels are also fine levels, and at most 5, because tails
    change by a factor of up to e per nat.
    """
    values = law.density.values
    tilted = values * np.exp(-0.5 * law.step * np.arange(len(values)))
    for every in (5, 3):
        if spread > 3 * every * law.step:
            phase = np.arange(len(values)) % every
            bulk, low = (np.bincount(phase, weights) for weights in (values, tilted))
            if np.ptp(bulk) < 1e-5 * bulk.mean() and (
                np.ptp(low) < 1e-3 * low.mean() or law.density.first > 0
            ):
                return every
    return 1
