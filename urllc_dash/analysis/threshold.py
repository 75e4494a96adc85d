"""The decoding threshold with the least violation, by branch and bound.

A higher threshold makes packets later and more often erased, but less often wrong. So between two
thresholds the violation is at least the lateness at the lower plus the error at the upper, and a
stretch whose bound is no better than the best value so far needs no closer look. The result is
the least value on the whole grid of candidates, even where high SNR makes the curve a staircase.
"""

import numpy as np

from urllc_dash.analysis.batch import Batch, Metric
from urllc_dash.analysis.violation import failures
from urllc_dash.scheme.vlsf import ThresholdDecoders
from urllc_dash.support.arrays import Floats, ceil_div

_STRIDES = (36, 6, 1)  # candidates between two looks, in each pass
_WORTH_A_LOOK = 1 - 1e-7


def undecided(batch: Batch) -> ThresholdDecoders | None:
    """The decoders, if some of them have yet to be given their best threshold."""
    decoders = batch.decoders
    return (
        decoders if isinstance(decoders, ThresholdDecoders) and decoders.undecided.any() else None
    )


def with_best_threshold(batch: Batch, *metrics: Metric) -> Batch:
    """`batch`, with the threshold that minimises the worst of `metrics` where none was chosen."""
    if (decoders := undecided(batch)) is None:
        return batch
    thresholds, rows = decoders.thresholds.copy(), decoders.undecided
    thresholds[rows] = _search(batch[rows], decoders[rows], metrics)
    return batch.replace(decoders=decoders.at(thresholds))


def _search(batch: Batch, decoders: ThresholdDecoders, metrics: tuple[Metric, ...]) -> Floats:
    grids = decoders.candidates
    index = np.arange(ceil_div(grids.shape[1] - 1, _STRIDES[0]) * _STRIDES[0] + 1)
    candidates = grids.take(index, axis=1, mode="clip")
    late, wrong = np.full((2, len(metrics), *candidates.shape), np.inf)
    promising = np.ones(candidates.shape, dtype=bool)
    for stride in _STRIDES:
        rows, columns = np.nonzero(promising[:, ::stride] & np.isinf(late[0, :, ::stride]))
        if not len(rows):
            break
        columns *= stride
        trials = batch[rows].replace(
            decoders=decoders[rows].at(candidates[rows, columns], rough=True)
        )
        for which, metric in enumerate(metrics):
            found = failures(trials, metric)
            late[which, rows, columns] = found.tail + found.erasure
            wrong[which, rows, columns] = found.undetected_error
        violation = (late[..., ::stride] + wrong[..., ::stride]).max(axis=0)
        bound = (late[..., :-1:stride] + wrong[..., stride::stride]).max(axis=0)
        best = np.minimum(violation.min(axis=1, keepdims=True), 1)
        promising[:, :-1] &= np.repeat(bound < best * _WORTH_A_LOOK, stride, axis=1)

    # Among equals, as when nothing is feasible, take the one nearest to ln M.
    natural, violation = decoders.natural[:, None], (late + wrong).max(axis=0)
    equals = np.isfinite(violation) & (np.minimum(violation, 1) <= best * (1 + 1e-12))
    choice = np.where(equals, np.abs(candidates - natural), np.inf).argmin(axis=1)
    return np.asarray(candidates[np.arange(len(batch)), choice])
