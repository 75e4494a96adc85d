"""The search that all designs share, over values that are listed with the boldest first."""

import bisect
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from urllc_dash.scenario.fields import NUMBERS

_SCAN_POINTS = 13
_FIRST_STRIDE, _LONGEST_STRIDE = 32, 512  # hundredths of a dB


class Remedy(NamedTuple):
    """With the `fields` as they are in `link`, the question has that `link` for its answer."""

    fields: tuple[str, ...]
    link: Any


@cache
def snrs() -> list[float]:
    """Every hundredth of a dB."""
    low, high = NUMBERS["snr_db"].limits
    return [step / 100 for step in range(int(low * 100), int(high * 100) + 1)]


@cache
def four_digits(low: float, high: float) -> list[float]:
    """Every number with four digits between two powers of ten, falling."""
    decades = range(round(np.log10(high)) - 1, round(np.log10(low)) - 1, -1)
    return [high, *(float(f"{d}e{power - 3}") for power in decades for d in range(9999, 999, -1))]


def evenly(first: int, last: int) -> list[int]:
    return sorted({round(index) for index in np.linspace(first, last, _SCAN_POINTS)})


def geometrically(last: int) -> list[int]:
    """Indices from 0 to `last`, closest together near 0."""
    return sorted({round(index) - 1 for index in np.geomspace(1, last + 1, _SCAN_POINTS)})


def from_nearby(violation: Callable[[int], float], snr_db: float, target: float) -> list[int]:
    """A scan of `snrs` that brackets the target, in growing steps from `snr_db`. The violation
    falls with the SNR, and the far ends are the dearest to compute."""
    last = len(snrs()) - 1
    scan, stride = [min(bisect.bisect_left(snrs(), snr_db), last)], _FIRST_STRIDE
    is_met = violation(scan[0]) <= target
    while scan[-1] != (0 if is_met else last) and (violation(scan[-1]) <= target) == is_met:
        scan.append(min(max(scan[-1] + (-stride if is_met else stride), 0), last))
        stride = min(4 * stride, _LONGEST_STRIDE)
    return sorted(scan)


def first_met(
    violation: Callable[[int], float], scan: list[int], target: float, *, has_valley: bool = False
) -> int:
    """The first index whose `violation` meets the target or, failing that, the closest.

    A scan comes before the bisection because not every violation is monotone: peak age falls as
    the arrival rate grows, while delay rises. If it `has_valley`, the search closes in on the best
    of the scan even when that is the last. `violation` should remember its results.
    """
    last = scan[-1]
    while (met := next((i for i in scan if violation(i) <= target), None)) is None:
        best = min(reversed(range(len(scan))), key=lambda at: _rounded(violation(scan[at])))
        closer = evenly(scan[max(best - 1, 0)], scan[min(best + 1, len(scan) - 1)])
        if closer == scan or (scan[best] == last and not has_valley):
            return scan[best]
        scan = closer
    missed = max((i for i in scan if i < met), default=met - 1)
    while met - missed > 1:
        middle = (met + missed) // 2
        missed, met = (missed, middle) if violation(middle) <= target else (middle, met)
    return met


def _rounded(violation: float) -> float:
    """So that rounding errors make no valley in a flat stretch."""
    return float(f"{violation:.9g}")
