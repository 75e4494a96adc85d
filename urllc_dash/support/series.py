"""Arithmetic on rows of truncated sequences. Only positive terms are added, so tails stay exact."""

import numpy as np
from numpy.lib.stride_tricks import as_strided

from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.work_meter import charge

NEGLIGIBLE = 1e-60
_CALL_COST = 20_000
_BLOCK = 64
_SUBNORMAL_RISK = 1e-240  # smaller factors would give subnormal products, which are very slow


def sums_beyond(values: Floats) -> Floats:
    """Σ_(i>j) values[:, i] for each j, summed from the small end."""
    sums = np.zeros_like(values)
    np.cumsum(values[:, :0:-1], axis=1, out=sums[:, -2::-1] if values.shape[1] > 1 else None)
    return sums


def pick(values: Floats, index: Ints) -> Floats:
    """values[row, index[row, j]]."""
    return values[np.arange(len(values))[:, None], index]


def support(kernel: Floats) -> tuple[int, Floats]:
    """(first column that matters, the columns from there to the last that matters)."""
    matters = kernel > NEGLIGIBLE
    columns = np.flatnonzero(matters.any(axis=0))
    if not len(columns):
        return 0, np.zeros((len(kernel), 1))
    first, stop = int(columns[0]), int(columns[-1]) + 1
    return first, kernel[:, first:stop] * matters[:, first:stop]


class Convolution:
    """Row-wise convolution with a fixed kernel, truncated to the kernel's length."""

    def __init__(self, kernel: Floats) -> None:
        rows, self._length = kernel.shape
        first, kept = support(kernel)
        self._reversed = np.ascontiguousarray(kept[:, None, ::-1])
        self._shift = first + kept.shape[1] - 1
        self._padded = np.zeros((rows, self._shift + self._length))
        self._windows = _windows(self._padded, self._length, kept.shape[1])

    def __call__(self, sequence: Floats) -> Floats:
        self._padded[:, self._shift :] = sequence
        stop = self._length
        if stop > _BLOCK:
            stop = int(np.flatnonzero(sequence.any(axis=0)).max(initial=0)) + self._shift + 1
        windows, result = self._windows[:, :stop], np.zeros_like(sequence)
        charge(windows.size / 2 + 40 * sequence.size + _CALL_COST)
        np.vecdot(windows, self._reversed, out=result[:, :stop])
        return result


def solve_renewal(kernel: Floats, forcing: Floats) -> Floats:
    """y with y[j] = forcing[j] + Σ_(i=1..j) kernel[i]·y[j − i]; kernel[0] is not used."""
    rows, length = forcing.shape
    first, kept = support(kernel[:, 1:length])
    width, backwards = kept.shape[1], np.ascontiguousarray(kept[:, ::-1])
    charge(length * rows * (width / 2 + 60) + min(length, 2 * _BLOCK) * _CALL_COST / 2)
    history = np.zeros((rows, width + first + length))
    solution, windows = history[:, width + first :], _windows(history, length, width)
    if length <= 2 * _BLOCK:
        solution[:] = forcing
        for j in range(first + 1, length):
            solution[:, j] += np.vecdot(windows[:, j], backwards)
        return solution

    # A block at a time: what earlier blocks contribute, spread by the response to an impulse.
    impulse = np.zeros((rows, _BLOCK))
    impulse[:, 0] = 1
    respond = Convolution(solve_renewal(kernel, impulse))
    for start in range(0, length, _BLOCK):
        size, unused = min(_BLOCK, length - start), max(width - start - _BLOCK, 0)
        block = slice(start, start + size)
        earlier = np.vecdot(windows[:, block, unused:], backwards[:, None, unused:])
        impulse[:, :size] = forcing[:, block] + earlier
        values = respond(impulse)[:, :size]
        solution[:, block] = values * (values > _SUBNORMAL_RISK)
    return solution


def _windows(padded: Floats, count: int, width: int) -> Floats:
    """A view of shape (rows, count, width) whose entry j starts at column j."""
    row, item = padded.strides
    return as_strided(padded, (len(padded), count, width), (row, item, item), writeable=False)


def masses_of(tail: Floats) -> Floats:
    """P[X = j] from P[X > j].

    The subtraction is harmless inside `tail_of_sum`: its error in the j-th term is a rounding
    of P[X > j − 1]·P[Y > J − j], and that product is itself at most P[X + Y > J].
    """
    masses = -tail
    masses[:, 0] += 1
    masses[:, 1:] += tail[:, :-1]
    return np.maximum(masses, 0)


def tail_of_sum(first: Floats, second: Floats) -> Floats:
    """P[X + Y > j] for every j, from the tails of independent X and Y. Let X be the shorter."""
    return first + Convolution(masses_of(first))(second)


def tail_of_sum_at(first: Floats, second: Floats, index: Ints) -> Floats:
    """P[X + Y > index], with one index per row."""
    rows = np.arange(len(index))
    lag = index[:, None] - np.arange(first.shape[1])
    mirrored = second[rows[:, None], lag] * (lag >= 0)
    return np.minimum(first[rows, index] + np.vecdot(masses_of(first), mirrored), 1)
