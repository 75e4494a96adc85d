"""Frame sizes worth looking at. Curves in n jump wherever a count of frames changes."""

from collections.abc import Iterable, Iterator
from types import SimpleNamespace

import numpy as np

from urllc_dash.analysis.batch import LIMITS, Metric
from urllc_dash.protocol.clock import Clock
from urllc_dash.queueing import TRAFFIC
from urllc_dash.scenario import Scenario
from urllc_dash.support.arrays import Ints, ceil_div

_PERIODS_BACK = 3  # earlier bursts whose own jumps are still large enough to see


def around_jumps(
    scenario: Scenario, metrics: Iterable[Metric], low: int, high: int, narrowest: float = 1
) -> set[int]:
    """The frame sizes in low … high on both sides of each tooth at least `narrowest` wide.

    >>> sorted(around_jumps(Scenario(deadline=300), ["delay"], 70, 200))
    [74, 75, 99, 100, 149, 150]
    """
    n = np.arange(low, high + 1)
    sizes: set[int] = set()
    for metric in metrics:
        for count in _counts(scenario, metric, n):
            first = np.flatnonzero(np.diff(count)) + 1
            # A tooth of ⌈limit/n⌉ is about n/count wide, even where whole sizes show less.
            width = np.maximum(np.diff(first, prepend=0), n[first] / (count[first] + 2))
            wide = n[first[width >= narrowest]]
            sizes.update(wide.tolist(), (wide - 1).tolist())
    return sizes


def _counts(scenario: Scenario, metric: Metric, n: Ints) -> Iterator[Ints]:
    """The whole numbers through which a curve depends on the frame size `n`."""
    columns = SimpleNamespace(**vars(scenario) | {"n": n})
    clock = Clock.for_delay(columns) if metric == "delay" else Clock.for_age(columns)
    limit, burst = getattr(scenario, LIMITS[metric]), scenario.burst
    period = TRAFFIC[scenario.traffic].period(scenario.arrival_rate, burst)
    yield clock.attempts(limit)
    if (on_grid := clock.grid > 1).any():
        yield clock.cycle // clock.grid
        # Counted from the arrival, the longest wait for the grid is one use short of a step.
        yield clock.steps_within(limit + clock.counts_from_arrival)
    if period is not None:
        yield ceil_div(period, clock.grid if metric == "age" else burst * clock.hold_unit)
    if metric == "age" or on_grid.any():
        return
    # Without a grid, each packet ahead has jumps of its own.
    for ahead in range(1, 1 if clock.waits else burst):
        yield clock.attempts(limit - ahead * clock.hold_unit)
    for back in range(1, _PERIODS_BACK + 1 if period is not None and clock.waits else 1):
        yield clock.attempts(limit + back * period)
