"""The design of a `Scenario`."""

import contextlib
import dataclasses
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from urllc_dash.analysis.sawtooth import around_jumps
from urllc_dash.analysis.solving.goal import Goal
from urllc_dash.analysis.solving.search import (
    Remedy,
    evenly,
    first_met,
    four_digits,
    from_nearby,
    geometrically,
    snrs,
)
from urllc_dash.scenario.definition import Scenario, longest_time, unused_fields
from urllc_dash.scenario.fields import CHOICES, NUMBERS
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scheme import scheme_of

_EVERY_SIZE_UP_TO = 320
_TIMES = ("deadline", "age_limit")


def solve(scenario: Scenario, field: str, goal: Goal) -> Scenario:
    """The answer or, if it does not meet the goal, the closest that there is."""
    if not goal.choose_modulation and field != "modulation":
        return _solve(scenario, field, goal)
    answers = [
        _solve(one, "n", goal) if field == "modulation" and goal.joint else _solve(one, field, goal)
        for one in _modulations(scenario)
    ]

    def rank(answer: Scenario) -> tuple[float, float]:
        violation = float(goal.violations([answer])[0])
        if field in ("n", "modulation") or violation > answer.target:
            return 1, violation
        return 0, getattr(answer, field) * (-1 if field in ("k", "arrival_rate") else 1)

    return min(answers, key=rank)  # of equals, the lowest order


def remedies(closest: Scenario, field: str, goal: Goal) -> Iterator[Remedy]:
    """Changes with which the question has an answer: the link's own before the requirement's."""
    is_free = not goal.code and scheme_of(closest).known_error(closest) is None
    freedoms = {"n": "joint"} if is_free and not goal.joint and field != "n" else {}
    if is_free and not goal.choose_modulation and len(_modulations(closest)) > 1:
        freedoms["modulation"] = "choose_modulation"
    for other, freedom in freedoms.items():
        answer = solve(closest, field, dataclasses.replace(goal, **{freedom: True}))  # type: ignore[arg-type]
        if other != field and goal.is_met(answer):
            yield Remedy((other,), answer)
    free = ("n",) * (goal.joint and field != "n") + ("modulation",) * goal.choose_modulation
    limits = [_TIMES[metric == "age"] for metric in goal.metrics]
    for other in ["snr_db"] * bool(is_free or goal.code) + ["arrival_rate", *limits]:
        if other != field and goal.is_met(eased := solve(closest, other, goal)):
            answer = solve(eased, field, goal)
            yield Remedy((other, *free), answer if goal.is_met(answer) else eased)


def _modulations(scenario: Scenario) -> list[Scenario]:
    if "modulation" in unused_fields(scenario):
        return [scenario]
    covered = []
    for name in CHOICES["modulation"].options:
        with contextlib.suppress(ParameterError):
            covered.append(scenario.replace(modulation=name))
    return covered


def _solve(scenario: Scenario, field: str, goal: Goal) -> Scenario:
    found = scenario
    if goal.joint and scheme_of(scenario).has_threshold:
        found = scenario.replace(threshold=None)
    if field == "n":
        found = _best_frame(found, goal, thorough=True)
    elif field != "modulation":
        found = _push_jointly(found, field, goal) if goal.joint else _push(found, field, goal)
    return goal.settled(goal.resized(found, found.n, scenario))


def _values(scenario: Scenario, field: str, goal: Goal) -> Sequence[float]:
    """What the field may be, the boldest first."""
    low, high = NUMBERS[field].limits
    if field == "snr_db":
        if goal.code:
            first, last = goal.code.snr_db[0], goal.code.snr_db[-1]
            return [snr for snr in snrs() if first <= snr <= last] or [first]
        return snrs()
    if field == "arrival_rate":
        return four_digits(low, high)
    if field == "k":
        return range(int(high), 0, -1)
    return range(1, min(int(high), longest_time(scenario.n)) + 1)


def _push(scenario: Scenario, field: str, goal: Goal) -> Scenario:
    """The boldest value that meets the goal or, failing that, the closest."""
    values = _values(scenario, field, goal)

    @cache
    def violation(index: int) -> float:
        try:
            trial = scenario.replace(**{field: values[index]})
        except ParameterError:  # such as a packet too large for the scheme's shortest frames
            return np.inf
        return float(goal.violations([trial])[0])

    last = len(values) - 1
    scan = geometrically(last) if field in _TIMES else evenly(0, last)
    if field == "k":
        scan = sorted(last - index for index in geometrically(last))
    if field == "snr_db" and not goal.code:  # a measured curve need not fall
        scan = from_nearby(violation, scenario.snr_db, scenario.target)
    index = first_met(violation, scan, scenario.target, has_valley=field == "arrival_rate")
    # If a time limit makes no difference, the closest is where it already is.
    missed = field in _TIMES and violation(index) > scenario.target
    if missed and goal.violations([scenario])[0] <= violation(index) * (1 + 1e-9) < 1:
        return scenario
    return scenario.replace(**{field: values[index]})


def _push_jointly(scenario: Scenario, field: str, goal: Goal) -> Scenario:
    """Alternate: push at this frame size, then ask whether any size can go one step further."""
    best = _push(_best_frame(scenario, goal, thorough=False), field, goal)
    for thorough in (False, True):
        while True:
            if met := goal.is_met(best):
                values = _values(best, field, goal)
                if (index := values.index(getattr(best, field))) == 0:
                    return best
                trial = _best_frame(best.replace(**{field: values[index - 1]}), goal, thorough)
                if not goal.is_met(trial):
                    break
            else:
                trial = _best_frame(best, goal, thorough)
            trial = _push(trial, field, goal)
            before, after = goal.violations([best, trial])
            if not met and after >= before:
                break
            best = trial
    return best


def _best_frame(scenario: Scenario, goal: Goal, thorough: bool) -> Scenario:
    """The frame size with the least violation: a search over all teeth, not a local one.

    A thorough search tries every small size. Larger teeth are smooth inside, so there it tries
    both ends and a 3 % grid, and then closes in on the three best.
    """
    limits, low = goal.limits(scenario), goal.smallest_frame(scenario)
    high = max(low, min(*limits, int(NUMBERS["n"].limits[1])))
    count = int(np.log(high / low) / (0.03 if thorough else 0.25)) + 2
    fresh = {round(n) for n in np.geomspace(low, high, count)}
    fresh |= around_jumps(scenario, goal.metrics, low, high, 1 if thorough else high / 60)
    if thorough:
        fresh |= set(range(low, min(high, _EVERY_SIZE_UP_TO) + 1))
    found: dict[int, float] = {}
    while fresh := fresh - found.keys():
        sizes = sorted(fresh)
        found.update(
            zip(sizes, goal.violations([goal.resized(scenario, n) for n in sizes]), strict=True)
        )
        ranked = sorted(found, key=lambda n: (found[n], abs(n - scenario.n)))
        sizes, fresh = sorted(found), set()
        for place in map(sizes.index, ranked[:3] if thorough else []):
            fresh.update(evenly(sizes[max(place - 1, 0)], sizes[min(place + 1, len(sizes) - 1)]))
    return goal.resized(scenario, ranked[0])
