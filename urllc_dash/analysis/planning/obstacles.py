"""Why an `NrLink` misses its target, and the nearest changes with which it would not."""

import dataclasses
from collections.abc import Iterable, Iterator
from typing import Any

from urllc_dash.analysis.evaluate import NrResult
from urllc_dash.analysis.planning.solver import NR_SOLVE_FOR, NrGoal, at_ease, built, easiest, solve
from urllc_dash.analysis.planning.time_budget import time_budget
from urllc_dash.analysis.solving.search import Remedy
from urllc_dash.scenario.nr import NrLink
from urllc_dash.scenario.nr.fields import NR_NUMBERS, NR_PARAMETERS
from urllc_dash.scenario.parameters import Choice
from urllc_dash.support.notation import pretty_number

# What to try first against each cause. The link's own fields come before the requirement's.
_HELPS = {
    "deadline": ("symbols", "capability", "spacing", "users", "deadline_ms"),
    "queueing": ("symbols", "spacing", "users", "packets_per_second", "deadline_ms"),
    "feedback": ("snr_db", "resource_blocks", "missed_nack", "symbols"),
    "resources": ("resource_blocks", "snr_db", "modulation", "symbols"),
    "attempts": ("snr_db", "resource_blocks", "capability", "spacing", "symbols", "deadline_ms"),
}
_ALL_HELPS = tuple(dict.fromkeys(field for fields in _HELPS.values() for field in fields))
_GIVING_WAY = ("snr_db", "resource_blocks", "users", "packets_per_second", "deadline_ms")
_HOPELESS = 0.5  # a first frame that fails more often is too small for its packet


def obstacle(link: NrLink) -> tuple[str, str]:
    """What binds, as a key of `_HELPS` and as a sentence. A cause binds if the link meets its
    target without it or, failing that, if it makes the greater part of the violation."""
    result, budget, goal = NrResult(link), time_budget(link), NrGoal()
    if not budget.attempts:
        needed = pretty_number(sum(part.ms for part in budget.parts))
        return "deadline", (
            f"Not even one attempt is sure to fit: the wait for a frame, the frame and its "
            f"processing take up to {needed} ms."
        )
    error = result.frame_error if result.frame_error is not None else 1 - 1 / result.mean_frames
    fails = f"fails with chance {pretty_number(error, 2)}"
    if not result.stable:
        return "queueing", "Queueing binds: packets come as fast as frames do, or faster."
    idle = link.replace(packets_per_second=NR_NUMBERS["packets_per_second"].limits[0])
    without = {"feedback": goal.violation(link.replace(missed_nack=0))}
    if not link.survival_ms:
        without["queueing"] = goal.violation(idle)
    cause = min(without, key=without.__getitem__)
    if without[cause] <= max(link.target, result.outage / 2):
        return cause, {
            "feedback": f"Feedback errors bind: a frame {fails}, and its NACK is missed with "
            f"chance {pretty_number(link.missed_nack)}.",
            "queueing": "Queueing binds: too many packets find others ahead of them, at a load of "
            f"{pretty_number(result.load, 2)}.",
        }[cause]
    if error < _HOPELESS and min(budget.attempts, link.max_frames or 2) == 1:
        return "attempts", f"One attempt only is sure to be made in time, and it {fails}."
    bits = pretty_number(result.bits_per_element)
    return "resources", (
        f"Too few resources: at {bits} bits in each data element, a first frame {fails}."
    )


def remedies(closest: NrLink, field: str, goal: NrGoal) -> Iterator[Remedy]:
    """For each field that can do it alone, its nearest value that gives the question an answer.
    Failing that, several changes together. What the design chooses itself is listed with them."""
    free = ("symbols",) * goal.joint + ("modulation",) * goal.choose_modulation
    any_alone = False
    for other in dict.fromkeys((*_HELPS[obstacle(closest)[0]], *_ALL_HELPS)):
        if other not in (field, *free) and (eased := _eased(closest, other, field, goal)):
            any_alone = True
            yield Remedy((other, *free), solve(eased, field, goal))
    if not any_alone and (eased := _together(closest, field, goal)):
        answer = solve(eased, field, goal)
        changed = (k for k, v in vars(answer).items() if k != field and v != getattr(closest, k))
        yield Remedy(tuple(dict.fromkeys([*changed, *free])), answer)


def _eased(link: NrLink, other: str, field: str, goal: NrGoal) -> NrLink | None:
    if other in NR_SOLVE_FOR.options:
        trials: Iterable[NrLink] = [solve(at_ease(link, field, goal), other, goal)]
    else:
        variants = (built(link, **{other: value}) for value in _nearest_first(link, other))
        trials = (easiest(variant, field, goal) for variant in variants if variant)
    return next(filter(goal.is_met, trials), None)


def _together(link: NrLink, field: str, goal: NrGoal) -> NrLink | None:
    """Give way in one field after another until the target is met, with any frame and modulation.
    Then take each back as far as it will go, the last first."""
    free = dataclasses.replace(goal, joint=True, choose_modulation=True)
    eased, given = at_ease(link, field, goal), []
    for other in (name for name in _GIVING_WAY if name != field):
        given.append(other)
        eased = at_ease(eased, other, goal)
        if goal.is_met(best := easiest(eased, other, free)):
            for name in reversed(given):
                before = built(best, **{name: getattr(link, name)})
                best = before if before and goal.is_met(before) else solve(best, name, NrGoal())
            return best
    return None


def _nearest_first(link: NrLink, field: str) -> list[Any]:
    parameter, now = NR_PARAMETERS[field], getattr(link, field)
    if field == "missed_nack":
        return [float(f"{now / 10**decades:.3g}") for decades in range(1, 7)] if now else []
    if isinstance(parameter, Choice):
        values: list[Any] = [parameter.check(option) for option in parameter.options]
    else:
        low, high = map(int, NR_NUMBERS[field].limits)
        values = list(range(low, high + 1))
    return sorted(values, key=lambda value: abs(values.index(value) - values.index(now)))[1:]
