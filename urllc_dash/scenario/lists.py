"""Many scenarios at once: the points of a sweep, their columns, and the rows that agree."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from urllc_dash.scenario.definition import Scenario, with_each


class Variants(tuple[Scenario, ...]):
    """Scenarios that are known to differ in `field` alone, which spares comparing the others."""

    field: str


def variants(scenario: Scenario, field: str, values: Iterable[Any]) -> Variants:
    """`scenario` with `field` set to each of `values`."""
    points = Variants(with_each(scenario, field, values))
    points.field = field
    return points


def column(scenarios: Sequence[Scenario], field: str) -> NDArray[Any]:
    if _agree(scenarios, field):
        return np.full(len(scenarios), getattr(scenarios[0], field))
    return np.array([*map(itemgetter(field), map(vars, scenarios))])


def rows_alike(scenarios: Sequence[Scenario], *fields: str) -> list[list[int]]:
    """The rows that agree in `fields`."""
    if _agree(scenarios, *fields):
        return [[*range(len(scenarios))]]
    groups: dict[Any, list[int]] = defaultdict(list)
    start = 0
    # Neighbours mostly agree, and comparing their keys is far quicker than hashing each.
    for key, run in groupby(map(itemgetter(*fields), map(vars, scenarios))):
        groups[key] += range(start, start := start + len([*run]))
    return list(groups.values())


def _agree(scenarios: Sequence[Scenario], *fields: str) -> bool:
    return isinstance(scenarios, Variants) and bool(scenarios) and scenarios.field not in fields
