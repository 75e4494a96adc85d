"""The meta-converse on the bi-AWGN channel, with the capacity-achieving output law.

No code beats ε = P[S < γ], where E[e^(−S); S ≥ γ] = 1/M. In terms of the deficit D = n ln 2 − S
and the level y = n ln 2 − γ, that is the maximum over y of

    f(y) = E[min(1, e^(D−y))] − 2^(n−k) e^(−y),

reached where G(y) = E[e^D; D ≤ y] equals 2^(n−k). Every y gives a valid bound, and an error in y
costs only in second order.
"""

import math

import numpy as np
from scipy.special import log_ndtr

from urllc_dash.channel.bounds.contour import Complexes
from urllc_dash.channel.bounds.symbol_transform import TILTS, frame_transform, log_transform
from urllc_dash.support.arrays import Bools, Floats, Ints
from urllc_dash.support.memo import memo

SMALLEST_CONVERSE = 1e-30
_LOWEST_LEVEL = 1e-3  # a level y below it raises f(0) by less than y·2^(n−k)
_RARE_BIT_ERRORS = 3e-5
_NOISELESS_SNR = 160.0  # a million uncoded bits fail with a chance below `SMALLEST_CONVERSE`
_TOLERANCE = 1e-5
_MOST_STEPS = 20


def metaconverse(snr: float, k: int, n: Ints) -> Floats:
    """The bound for each frame size in `n`; 0 where it is below `SMALLEST_CONVERSE`."""
    log_target = (n - k) * math.log(2)
    uncoded = -np.expm1(n * log_ndtr(math.sqrt(snr)))
    if snr >= _NOISELESS_SNR:
        errors = np.where(n == k, uncoded, 0 - np.expm1(np.minimum(log_target, 0)))
        return np.where(errors < SMALLEST_CONVERSE, 0.0, errors)
    log_moments = n[:, None] * _log_psi(snr)
    # Chernoff's bound on G gives a level below the solution, and so does G(y) ≤ e^y.
    level = ((log_target[:, None] - log_moments[:, :-1]) / (1 - TILTS[:-1])).max(axis=1)
    level = np.maximum(level, np.where(n < k, _LOWEST_LEVEL, np.maximum(log_target, 0.5)))
    exponents = log_moments - level[:, None] * TILTS
    hopeless = exponents[:, TILTS < 0].min(axis=1) < -40
    hopeless &= log_target - level < -40
    negligible = exponents[:, TILTS > 0].min(axis=1) < math.log(SMALLEST_CONVERSE)
    errors = hopeless.astype(float)
    # With k = n and hardly any bit errors, sending the bits uncoded meets the bound.
    tight = (n == k) & (uncoded < _RARE_BIT_ERRORS)
    errors[tight] = uncoded[tight]
    if (rest := ~(hopeless | negligible | tight)).any():
        clean = (n == k) & (uncoded < 0.1)
        errors[rest] = _maximum(snr, n[rest], log_target[rest], level[rest], clean[rest])
    errors = np.clip(errors, -np.expm1(np.minimum(log_target, 0)), 1)
    return np.where(errors < SMALLEST_CONVERSE, 0.0, errors)


@memo
def _log_psi(snr: float) -> Floats:
    return log_transform(snr, np.ones(1))[0]


def _maximum(snr: float, n: Ints, log_target: Floats, level: Floats, clean: Bools) -> Floats:
    """max f, by Newton's method on ln G, kept within a bracket."""
    errors = np.zeros(len(n))
    low, high = np.zeros(len(n)), np.full(len(n), np.inf)
    which = np.arange(len(n))
    for _ in range(_MOST_STEPS):
        target = np.exp(log_target[which] - level)
        error, success, weighted, density = _at_level(snr, n[which], level, clean[which])
        error, success = error - target, success + target
        weighted, density = np.maximum(weighted, 1e-200), np.maximum(density, 1e-200)
        step = (log_target[which] - level - np.log(weighted)) * weighted / density
        gain = (target - weighted) * step / 2
        done = gain < _TOLERANCE * np.minimum(error, success)
        done |= (step > 0) & (target < SMALLEST_CONVERSE) & (error < SMALLEST_CONVERSE)
        done |= (step < 0) & (level <= _LOWEST_LEVEL)
        errors[which] = np.where(error < 0.5, error, 1 - success)
        low, high = np.where(step > 0, level, low), np.where(step > 0, high, level)
        level = np.minimum(level + step, 4 * level)
        level = np.where((low < level) & (level < high), level, (low + high) / 2)
        level = np.maximum(level, _LOWEST_LEVEL)
        which, level, low, high = (array[~done] for array in (which, level, low, high))
        if not len(which):
            break
    return errors


def _at_level(snr: float, n: Ints, level: Floats, clean: Bools) -> Floats:
    """E[min(1, e^(D−y))], its complement, e^(−y) G(y) and the density of D at y."""
    contour, transform = frame_transform(snr, np.ones((1, len(n))), n, level, _log_psi(snr))

    def inverted(values: Complexes) -> Floats:
        weighted = contour.integral(values / (1 - contour.points))
        return np.array([*contour.invert(values), weighted, contour.integral(values)])

    results = inverted(transform[0])
    if clean.any():
        # D is nearly 0 and f a small difference: cancel the error that the rule makes on D = 0.
        atom = np.exp(-level)
        exact = np.array([atom, 1 - atom, atom, np.zeros(len(n))])
        results += clean * (exact - inverted(np.exp(-level[:, None] * contour.points)))
    return results
