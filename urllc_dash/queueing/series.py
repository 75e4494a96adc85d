"""Arithmetic on rows of truncated sequences. Only positive terms are added, so tails stay exact."""

import numpy as np
from numpy.lib.stride_tricks import as_strided

from urllc_dash.arrays import Floats, Ints
from urllc_dash.work import charge

NEGLIGIBLE = 1e-60
_CALL_COST = 20_000


def support(kernel: Floats) -> tuple[int, Floats]:
    """(first column that matters, the columns from there to the last that matters)."""
    matters = kernel > NEGLIGIBLE
    columns = np.flatnonzero(matters.any(axis=0))
    first, stop = (int(columns[0]), int(columns[-1]) + 1) if len(columns) else (0, 1)
    return first, kernel[:, first:stop] * matters[:, first:stop]


class Convolution:
    """Row-wise convolution with a fixed kernel, truncated to the kernel's length."""

    def __init__(self, kernel: Floats) -> None:
        rows, self._length = kernel.shape
        first, kept = support(kernel)
        self._reversed = np.ascontiguousarray(kept[:, None, ::-1])
        self._shift = first + kept.shape[1] - 1
        self._padded = np.zeros((rows, self._shift + self._length))
        row, item = self._padded.strides
        shape = (rows, self._length, kept.shape[1])
        self._windows = as_strided(self._padded, shape, (row, item, item), writeable=False)

    def __call__(self, sequence: Floats) -> Floats:
        charge(self._windows.size / 2 + 40 * sequence.size + _CALL_COST)
        self._padded[:, self._shift :] = sequence
        return np.asarray(np.vecdot(self._windows, self._reversed))


def solve_renewal(kernel: Floats, forcing: Floats) -> Floats:
    """y with y[j] = forcing[j] + Σ_(i=1..j) kernel[i]·y[j − i]; kernel[0] is not used."""
    rows, length = forcing.shape
    first, kept = support(kernel[:, 1:length]) if length > 1 else (0, np.zeros((rows, 1)))
    width, backwards = kept.shape[1], np.ascontiguousarray(kept[:, ::-1])
    charge(length * (rows * (width / 2 + 60) + _CALL_COST / 2))
    solution = forcing.copy()
    for j in range(first + 1, length):
        reach = min(width, j - first)
        past = solution[:, j - first - reach : j - first]
        solution[:, j] += np.vecdot(past, backwards[:, width - reach :])
    return solution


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
