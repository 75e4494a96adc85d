"""Estimates with 95 % confidence intervals, from sums over nearly independent groups."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, ndtri, stdtrit

from urllc_dash.support.arrays import Floats

_SIDE = 0.025
_Z = float(ndtri(1 - _SIDE))
_ENOUGH_CLUSTERS = 30
_VANISHING = 1e-100  # below this, squares lose their digits


@dataclass(frozen=True)
class Estimate:
    """A simulated value and its 95 % confidence interval."""

    value: float
    low: float
    high: float

    def scaled(self, factor: float, most: float = math.inf) -> "Estimate":
        return Estimate(*(min(factor * x, most) for x in (self.value, self.low, self.high)))


def residuals(sums: Floats, counts: Floats) -> Floats:
    """How far each group's sum is from what its count and the overall mean predict."""
    return sums - counts * sums.sum() / max(counts.sum(), 1)


def tail_estimates(tails: Floats, samples: Floats) -> list[Estimate]:
    """P[X ≥ level] from counts shaped (groups, levels), the levels increasing.

    Late packets come in clusters. The spread between groups tells how many samples are worth one
    independent sample, and a Clopper–Pearson interval is taken on counts reduced by that factor.
    A level with few or no events cannot show its clusters, so it inherits those of lower levels.
    Without any sample the tail is taken as 1, since nothing arrived in time.
    """
    count, cluster, estimates = float(samples.sum()), 1.0, []
    for column in tails.T:
        events = float(column.sum())
        value = events / count if count else 1.0
        if len(samples) < 2 or not count:
            estimates.append(Estimate(value, 0.0, 1.0))
            continue
        if 0 < events < count:
            seen = _variance(column, samples) / (events * (1 - value))
            cluster = max(seen, 1.0 if events >= _ENOUGH_CLUSTERS * max(seen, cluster) else cluster)
        hits, misses = events / cluster, (count - events) / cluster
        low, high = _beta(_SIDE, hits, misses + 1), _beta(1 - _SIDE, hits + 1, misses)
        estimates.append(Estimate(value, min(low, value), max(high, value)))
    return estimates


def bounded_mean(total: float, squares: float, count: float) -> Estimate:
    """The mean of `count` independent numbers in [0, 1], from their sum and sum of squares.

    The limits allow for one more number of 0 or of 1, which a short run may have missed. For
    zeros and ones this is the Clopper–Pearson interval.

    >>> round(bounded_mean(0, 0, 1000).high, 5)
    0.00368
    """

    def limit(probability: float, extra: int) -> float:
        mean = (total + extra) / (count + 1)
        variance = (squares + extra) / (count + 1) - mean**2
        if mean < _VANISHING:
            return 0.0
        if variance <= 0 or mean >= 1:
            return mean
        size = (count + 2) * mean * (1 - mean) / variance - 1
        return _beta(probability, mean * size, (1 - mean) * size)

    value = total / max(count, 1)
    return Estimate(value, min(limit(_SIDE, 0), value), max(limit(1 - _SIDE, 1), value))


def positive_mean(sums: Floats, counts: Floats, step: float) -> Estimate:
    """The mean of samples of at least `step`, which may also be how far an unseen one strays.

    Long busy periods skew the sums, so the interval is taken on the logarithm, and its upper side
    has the first Cornish–Fisher correction of a t statistic.
    """
    total, count = float(sums.sum()), float(counts.sum())
    if len(counts) < 2 or not count:
        return Estimate(total / count if count else math.inf, min(step, total), math.inf)
    value, error = total / count, math.sqrt(_variance(sums, counts) + step**2) / total
    skew = max(float((_direction(residuals(sums, counts)) ** 3).sum()), 0.0)
    low = min(max(value * math.exp(-_Z * error), step), value)
    return Estimate(value, low, value * math.exp((_Z + skew * (2 * _Z**2 + 1) / 6) * error))


def probability_sum(terms: Sequence[Estimate], deviations: Sequence[Floats]) -> Estimate:
    """The sum of `terms`, at most 1. Their groups' `deviations` tell how they are correlated."""
    directions = np.array([_direction(each) for each in deviations])
    correlation = np.clip(directions @ directions.T, 0, 1)
    np.fill_diagonal(correlation, 1)
    value, low, high = np.array([(term.value, term.low, term.high) for term in terms]).T
    below, above = (math.sqrt(side @ correlation @ side) for side in (value - low, high - value))
    total = float(value.sum())
    return Estimate(total, max(total - below, 0.0), total + above).scaled(1, most=1.0)


def _direction(vector: Floats) -> Floats:
    return vector / (float(np.linalg.norm(vector)) or 1.0)


def _variance(sums: Floats, counts: Floats) -> float:
    """Of the total of `sums`, widened from the normal to Student's law for so few groups."""
    groups = len(counts)
    widening = (stdtrit(groups - 1, _SIDE) / _Z) ** 2
    return float(widening * groups / (groups - 1) * (residuals(sums, counts) ** 2).sum())


def _beta(probability: float, hits: float, misses: float) -> float:
    if hits == 0 or misses == 0:
        return float(hits > 0)
    return float(betaincinv(hits, misses, probability))
