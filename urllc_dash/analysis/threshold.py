"""The decoding threshold with the least violation, by branch and bound.

A higher threshold makes packets later and more often erased, but less often wrong. So between two
thresholds the violation is at least the lateness at the lower plus the error at the upper, and a
stretch whose bound is no better than the best value so far needs no closer look. The result is
the least value on the whole grid of candidates, even where high SNR makes the curve a staircase.
"""

import numpy as np

from urllc_dash.analysis.batch import Batch, Metric
from urllc_dash.analysis.violation import failures
from urllc_dash.scheme.threshold_decoding.decoder import natural_threshold
from urllc_dash.support.arrays import Floats

_STRIDES = (36, 6, 1)
_WORTH_A_LOOK = 1 - 1e-7


def with_best_threshold(links: Batch, *metrics: Metric) -> Batch:
    """`links`, with the threshold that minimises the worst of `metrics` where none was chosen."""
    undecided = links.undecided
    if not undecided.any():
        return links
    thresholds = links.threshold.copy()
    thresholds[undecided] = _search(links[undecided].for_search(), metrics)
    return links.replace(threshold=thresholds)


def _search(links: Batch, metrics: tuple[Metric, ...]) -> Floats:
    grids = [decoder.candidates for decoder in links.decoder]
    count = -(-(max(map(len, grids)) - 1) // _STRIDES[0]) * _STRIDES[0] + 1
    index = np.arange(count)
    candidates = np.array([grid.take(index, mode="clip") for grid in grids])
    late, wrong = np.full((2, len(metrics), *candidates.shape), np.inf)
    promising = np.ones(candidates.shape, dtype=bool)
    for stride in _STRIDES:
        rows, columns = np.nonzero(promising & (index % stride == 0) & np.isinf(late[0]))
        trials = links[rows].replace(threshold=candidates[rows, columns])
        for which, metric in enumerate(metrics):
            found = failures(trials, metric)
            late[which, rows, columns] = found.tail + found.erasure
            wrong[which, rows, columns] = found.undetected_error
        violation = (late + wrong).max(axis=0)
        bound = (late[..., :-1:stride] + wrong[..., stride::stride]).max(axis=0)
        best = np.minimum(violation.min(axis=1, keepdims=True), 1)
        promising[:, :-1] &= np.repeat(bound < best * _WORTH_A_LOOK, stride, axis=1)

    # Among equals, as when nothing is feasible, take the one nearest to ln M.
    natural = np.array([natural_threshold(decoder.k) for decoder in links.decoder])[:, None]
    equals = np.isfinite(violation) & (np.minimum(violation, 1) <= best * (1 + 1e-12))
    choice = np.where(equals, np.abs(candidates - natural), np.inf).argmin(axis=1)
    return np.asarray(candidates[np.arange(len(links)), choice])
