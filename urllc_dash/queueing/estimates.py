"""Large-deviation estimates of the delay tail, as Devassy et al. give them.

They are for the paper's queue: single Bernoulli arrivals, and a hold of n·τ that ends with the
delivery.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import erfcx, logsumexp

from urllc_dash.queueing.delay import DelayQueue
from urllc_dash.service.counts import FrameCount
from urllc_dash.support.arrays import Floats, Ints, ceil_div
from urllc_dash.support.work_meter import charge

_STEEPEST = 600.0
_GOLDEN = (math.sqrt(5) - 1) / 2
_ROUNDS = 40


def saddlepoint(queue: DelayQueue) -> Floats:
    """The lattice saddlepoint approximation of P[delay ≥ deadline].

    Above the mean it is B₀(θσ)/(σ(1 − e^(−θ)))·exp(κ(θ) − θd). Below, the same formula is applied
    to P[−D ≥ 1 − d]. The prefactor is capped at 1 (the Chernoff bound), which matters only where
    the formula diverges: at the very edge of the delay's support.
    """

    def approximate(queue: DelayQueue) -> Floats:
        law, clock = queue.service.holds, queue.service.clock
        charge(60 * _ROUNDS * law.pmf.size)
        steps = ceil_div(np.maximum(queue.deadline - clock.processing, 1), clock.grid)
        upper = steps * clock.grid + clock.processing > sum(queue.mean_parts())
        sign, level = np.where(upper, 1, -1), np.where(upper, steps, steps - 1)

        def exponent(theta: Floats) -> Floats:
            return _cumulant(queue, sign * theta) - sign * theta * level

        theta = _minimise(exponent, 1e-7 / steps, np.full(len(law), _STEEPEST))
        least, spread = np.minimum(exponent(theta), 0), steps.astype(float)
        for _ in range(2):
            nudge = 0.01 / np.maximum(spread, 0.1)
            curvature = (exponent(theta + nudge) + exponent(theta - nudge) - 2 * least) / nudge**2
            spread = np.sqrt(np.where(np.isfinite(curvature) & (curvature > 0), curvature, 0))
        prefactor = theta / -np.expm1(-theta) * erfcx(theta * spread / math.sqrt(2)) / 2
        side = np.minimum(prefactor, 1) * np.exp(least)
        return np.where(upper, side, 1 - side)

    return queue.on_stable(approximate, 1)


def _cumulant(queue: DelayQueue, theta: Floats) -> Floats:
    """κ(θ) = ln E[e^(θD)] in steps of the grid, infinite beyond the PGF's pole."""
    law, clock, rate = queue.service.holds, queue.service.clock, queue.arrivals.rate
    n, scale, chances = clock.frame, clock.frame // clock.grid, clock.grid
    with np.errstate(all="ignore"):
        log_service = _service_cumulant(law, theta * scale)
        service = np.expm1(log_service)
        arrived = np.expm1(chances * np.log1p(rate * service))
        waiting = np.log1p(-queue.load) - np.log1p(-arrived / np.expm1(theta))
        if queue.arrivals.of_last and not clock.counts_from_arrival:
            log_empty = n * np.log1p(-rate)
            odds = rate / (1 - rate) * np.exp(log_service)
            growth = np.where(odds > 1e-200, np.expm1(n * np.log1p(odds)) / odds, n)
            own = log_service + np.log(growth * rate / (1 - rate) / np.expm1(-log_empty))
        else:
            own = log_service + np.log(arrived / (chances * rate * service))
        return np.where(np.isfinite(waiting + own), waiting + own, np.inf)


def _service_cumulant(law: FrameCount, theta: Floats) -> Floats:
    size = law.pmf.shape[1]
    exponents = theta[:, None] * np.arange(size)
    # ln E[e^(θτ) | the remainder]; NaN beyond its pole
    remainder = theta * size - np.log1p(-law.ratio * np.expm1(theta) / (1 - law.ratio))
    exponents = np.column_stack([exponents, np.where(law.rest > 0, remainder, 0)])
    masses = np.column_stack([law.pmf, law.rest])
    near_zero = np.log1p(np.vecdot(masses, np.expm1(np.minimum(exponents, _STEEPEST))))
    small = (np.abs(near_zero) < 0.5) & (exponents.max(axis=1) < _STEEPEST)
    if small.all():
        return np.asarray(near_zero)
    return np.where(small, near_zero, logsumexp(exponents + np.log(masses), axis=1))


def network_calculus(frame_error: Floats, n: Ints, rate: Floats, frames: Ints) -> Floats:
    """inf over s > 1 of U^(d−1)/(1 − A·U), with U = ε + (1 − ε)/s and A = (1 − λ + λs)^n.

    d counts the fewest `frames` that are too many.
    Published as an upper bound, it can fall below the exact tail at light load on a good channel.
    """

    def log_estimate(theta: Floats) -> Floats:
        served = _log_served(frame_error, theta)
        drift = n * np.log1p(rate * np.expm1(theta)) + served
        backlog = -np.expm1(np.minimum(drift, -1e-300))
        return np.where(drift < 0, (frames - 1) * served - np.log(backlog), np.inf)

    theta = _minimise(log_estimate, np.full(len(n), 1e-9), np.full(len(n), _STEEPEST))
    return np.exp(np.minimum(log_estimate(theta), 0))


def network_calculus_rate(frame_error: Floats, n: Ints, frames: Ints, target: Floats) -> Floats:
    """The largest arrival rate at which `network_calculus` meets the target, or 0."""

    def rate(theta: Floats) -> Floats:
        served = _log_served(frame_error, theta)
        slack = np.maximum(1 - np.exp((frames - 1) * served) / target, 1e-300)
        return np.maximum(np.expm1((np.log(slack) - served) / n) / np.expm1(theta), 0)

    def loss(theta: Floats) -> Floats:
        # Where no rate is allowed, a larger θ is the way to go.
        allowed = rate(theta)
        return np.where(allowed > 0, -allowed, 1 / theta)

    return rate(_minimise(loss, np.full(len(n), 1e-9), np.full(len(n), _STEEPEST)))


def _log_served(frame_error: Floats, theta: Floats) -> Floats:
    return np.log(frame_error + (1 - frame_error) * np.exp(-theta))


def _minimise(function: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Golden-section search in ln θ, row by row. The function may be infinite on the right."""
    start, width = np.log(low), np.log(high / low)
    left, right = (function(np.exp(start + share * width)) for share in (1 - _GOLDEN, _GOLDEN))
    for _ in range(_ROUNDS):
        rightwards = right < left
        start = np.where(rightwards, start + (1 - _GOLDEN) * width, start)
        width = width * _GOLDEN
        fresh = function(np.exp(start + np.where(rightwards, _GOLDEN, 1 - _GOLDEN) * width))
        left, right = np.where(rightwards, right, fresh), np.where(rightwards, fresh, left)
    return np.exp(start + np.where(right < left, _GOLDEN, 1 - _GOLDEN) * width)
