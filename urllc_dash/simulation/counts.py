"""Sums over consecutive groups of packets: all that is kept of a queue's past."""

from enum import IntEnum

import numpy as np

from urllc_dash.protocol.clock import Clock
from urllc_dash.scenario.definition import Scenario, longest_time
from urllc_dash.simulation.packets import Packets
from urllc_dash.simulation.queues import Observed
from urllc_dash.support.arrays import Floats, Ints, ceil_div

MOST_GROUPS = 40
MOST_LEVELS = 41
_FEWEST_STEPS = 8


class Sum(IntEnum):
    """The columns of a table with one row a group. From TAILS on there is one for each level:
    the number of samples at or above it."""

    FRAMES = 0
    TIME = 1
    FORGETS = 2
    FINISHED = 3
    ERASED = 4
    ERROR_SHARE = 5
    ERROR_SHARE_SQUARED = 6
    SAMPLES = 7
    TAILS = 8


def group_size(packets: int) -> int:
    """The least power of two that splits `packets` into at most MOST_GROUPS groups."""
    return 1 << ((packets - 1) // MOST_GROUPS).bit_length()


def group_count(packets: int) -> int:
    return -(-packets // group_size(packets))


def tail_levels(scenario: Scenario) -> tuple[Ints, Ints]:
    """Where the delay and the age tail are counted, in channel uses."""
    delay = _levels(scenario, Clock.for_delay(scenario), scenario.deadline)
    return delay, _levels(scenario, Clock.for_age(scenario), scenario.age_limit)


def _levels(scenario: Scenario, clock: Clock, limit: int) -> Ints:
    """Times that can occur, up to about twice `limit`, among them the first at or above it."""
    step = 1 if clock.counts_from_arrival else clock.grid
    offset = (clock.delivery(1) - 1) % step + 1 - step
    violating = ceil_div(limit - offset, step)
    wanted = max(2 * limit, _FEWEST_STEPS * clock.step)
    last = max((min(wanted, longest_time(scenario.n)) - offset) // step, violating)
    spread = np.linspace(1, last, MOST_LEVELS - 1).round().astype(np.int64)
    return np.asarray(step * np.union1d(spread, [violating]) + offset)


def add_packets(
    table: Floats, before: int, services: Packets, observed: Observed, levels: Ints
) -> Floats:
    """`table`, which holds `before` packets, with a batch added and its groups merged to fit."""
    after = before + services.sent.size
    size, groups = group_size(after), group_count(after)
    merged = np.zeros((groups, Sum.TAILS + levels.size))
    if before:
        np.add.at(merged, np.arange(len(table)) * group_size(before) // size, table)
    share = services.error_share * observed.finished
    columns = {
        Sum.FRAMES: services.sent,
        Sum.TIME: observed.times * observed.counts,
        Sum.FORGETS: observed.forgets,
        Sum.FINISHED: observed.finished,
        Sum.ERASED: services.erased & observed.finished,
        Sum.ERROR_SHARE: share,
        Sum.ERROR_SHARE_SQUARED: share**2,
        Sum.SAMPLES: observed.counts,
    }
    first = before // size
    edges = np.maximum(np.arange(first, groups) * size - before, 0)
    for column, values in columns.items():
        merged[first:, column] += np.add.reduceat(values, edges, dtype=float)
    for row, times in enumerate(np.split(columns[Sum.TIME], edges[1:]), start=first):
        merged[row, Sum.TAILS :] += times.size - np.searchsorted(np.sort(times), levels)
    return merged
