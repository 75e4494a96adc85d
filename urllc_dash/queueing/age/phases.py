"""How long after a periodic update a service starts, if one update may wait.

The phase u, from 0 to p − 1, is a Markov chain: the next is 0 if u + h < p, else (u + h) mod p. Its
stationary law is found without subtraction: by the elimination of Grassmann, Taksar and Heyman for
a short period, and by iterating the chain for a long one.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from urllc_dash.service.counts import Duration
from urllc_dash.support.arrays import Floats, Ints, Numbers, ceil_div, chunks
from urllc_dash.support.work_meter import charge, checkpoint

_NEGLIGIBLE = 1e-36
_MOST_ATOMS = 2**18  # a longer law is lumped
_FEW_PHASES = 48  # up to here elimination is the quicker
_MOST_PHASES = (
    1024  # beyond it, a chain that mixes slowly is solved on so many evenly spaced phases
)
_WIDEST = 2**17
_MOST_WORK, _STEP_COST = 3e9, 100_000
_SETTLED = 1e-12


class Atoms(NamedTuple):
    """A law with `masses` at the rising `steps`."""

    steps: Ints
    masses: Floats


def folded_holds(hold: Duration, period: Ints) -> Iterator[Atoms]:
    """Each row's holds; those longer than a period are right only up to whole periods."""
    frames, listed = hold.frames, hold.frames.pmf.shape[1]
    reaches = frames.reach(_NEGLIGIBLE)
    for row, (p, stride) in enumerate(zip(period.tolist(), hold.stride.tolist(), strict=True)):
        rest, ratio = frames.rest[row], frames.ratio[row]
        if reaches[row] < listed:
            kept = np.arange(int(reaches[row]) + 1)
            yield Atoms(stride * kept, frames.pmf[row, kept])
            continue
        # Past one period, the geometric remainder folds onto one turn of the phases.
        plain, turn = max(ceil_div(p, stride) - listed, 0), p // math.gcd(p, stride)
        count = int(min(reaches[row] - listed + 1, plain + turn))
        lump = ceil_div(count, _MOST_ATOMS)
        further = np.arange(0, count, lump)
        masses = rest * ratio**further * (1 - ratio**lump)
        if count == plain + turn:
            shape = ratio ** (further[further >= plain] - plain)
            masses[further >= plain] = rest * ratio**plain * shape / max(shape.sum(), 1e-300)
        steps = np.append(np.arange(listed), listed + further + lump // 2)
        yield Atoms(stride * steps, np.append(frames.pmf[row], masses))


def stationary_phases(hold: Duration, period: Ints) -> list[Atoms]:
    """Of a queue that starts empty."""
    found, waiting = {}, defaultdict(list)
    for row, (steps, masses) in enumerate(folded_holds(hold, period)):
        p = int(period[row])
        spacing = math.gcd(p, int(hold.stride[row]))  # only its multiples are ever visited
        rises, phases = (steps - p) // spacing, p // spacing
        rises = np.where(rises > 0, (rises - 1) % phases + 1, rises)
        if rises.max() <= 0:
            found[row] = Atoms(np.zeros(1, np.int64), np.ones(1))
        elif phases > _FEW_PHASES and (law := _iterated(rises, masses, phases)) is not None:
            found[row] = Atoms(spacing * np.arange(len(law)), law)
        else:
            cells = min(phases, _MOST_PHASES)
            waiting[cells].append((row, p, _on_cells(rises * (cells / phases), masses, cells)))
    for cells, entries in waiting.items():
        for part in chunks(np.zeros(len(entries), np.int64), np.full(len(entries), cells**2)):
            laws = _eliminated(np.array([entries[i][2] for i in part]))
            for i, law in zip(part, laws, strict=True):
                row, p, _ = entries[i]
                found[row] = Atoms(np.arange(cells) * p // cells, law)
    return [found[row] for row in range(len(period))]


def _on_cells(rises: Numbers, masses: Floats, cells: int) -> Numbers:
    """The chance of each rise from −cells to cells. One in between is shared, keeping its mean."""
    below = np.minimum(np.floor(rises), cells - 1)
    places, upper = (below + cells).astype(np.int64), rises - below
    return np.bincount(
        np.append(places, places + 1),
        np.append(1 - upper, upper) * np.tile(masses, 2),
        2 * cells + 1,
    )


def _eliminated(rises: Floats) -> Floats:
    """The stationary law for each row of `_on_cells`."""
    rows, cells = len(rises), rises.shape[1] // 2
    charge(2 * rows * cells**3 + cells * _STEP_COST)
    lag = np.arange(cells) - np.arange(cells)[:, None]
    moves = rises[:, cells + lag] + rises[:, np.minimum(2 * cells + lag, 2 * cells)] * (lag <= 0)
    moves[:, :, 0] += np.cumsum(rises, axis=1)[:, cells - 1 :: -1]
    for last in range(cells - 1, 0, -1):
        checkpoint()
        moves[:, :last, last] /= np.maximum(moves[:, last, :last].sum(axis=1), 1e-100)[:, None]
        moves[:, :last, :last] += moves[:, :last, last, None] * moves[:, last, None, :last]
    law = np.ones((rows, cells))
    for phase in range(1, cells):
        law[:, phase] = np.vecdot(law[:, :phase], moves[:, :phase, phase])
    return np.asarray(law / law.sum(axis=1, keepdims=True))


def _iterated(rises: Ints, masses: Floats, phases: int) -> Floats | None:
    """The stationary law, or None if the chain mixes so slowly that elimination is the better."""
    if rises.max() > _WIDEST:
        return None
    if phases <= _WIDEST and masses[rises < 0].sum() < _NEGLIGIBLE:
        # The queue is never idle, so the phase only wanders round the circle.
        visited = np.arange(phases) % np.gcd.reduce(np.append(rises[masses > 0], phases)) == 0
        return np.asarray(visited / visited.sum())
    lowest = max(int(rises.min()), -_WIDEST)
    kernel = np.bincount(np.maximum(rises, lowest) - lowest, masses)
    law, work = np.ones(1), 0.0
    while work < min(_MOST_WORK, phases**3 + phases * _STEP_COST) and len(law) < _WIDEST:
        # A fall by more than the present width only leads to phase 0.
        skipped = max(-lowest - len(law), 0)
        work += (cost := len(law) * (len(kernel) - skipped) + _STEP_COST)
        charge(cost)
        moved = np.convolve(law, kernel[skipped:])
        after = np.bincount(np.maximum(np.arange(len(moved)) + lowest + skipped, 0) % phases, moved)
        after[0] += kernel[:skipped].sum()
        after = after[: np.flatnonzero(after > _NEGLIGIBLE)[-1] + 1] / after.sum()
        size = min(len(law), len(after))
        change = np.abs(after[:size] - law[:size]) - _SETTLED * after[:size]
        if max(change.max(), after[size:].max(initial=0)) < 1e3 * _NEGLIGIBLE:
            return after
        law = after
    return None
