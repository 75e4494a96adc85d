"""The design of an `NrLink`."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Any

from urllc_dash.analysis.planning.outage import outages
from urllc_dash.analysis.planning.time_budget import time_budget
from urllc_dash.analysis.solving.search import (
    first_met,
    four_digits,
    from_nearby,
    geometrically,
    snrs,
)
from urllc_dash.protocol.clock import Clock
from urllc_dash.scenario.fields import CHOICES
from urllc_dash.scenario.nr import NrLink
from urllc_dash.scenario.nr.facts import symbols_per_ms
from urllc_dash.scenario.nr.fields import NR_NUMBERS
from urllc_dash.scenario.parameters import Choice, ParameterError
from urllc_dash.scenario.parts import Conflict
from urllc_dash.support.notation import plain_number

NR_SOLVE_FOR = Choice(
    name="solve_for",
    label="Solve for",
    default="snr_db",
    options={
        "snr_db": "Lowest SNR",
        "resource_blocks": "Fewest resource blocks",
        "packets_per_second": "Most traffic",
        "users": "Most users",
        "deadline_ms": "Shortest deadline",
    },
    help="The field to push as far as the target allows.",
)
_RESOURCES = ("snr_db", "resource_blocks")
_MORE_IS_BOLDER = ("packets_per_second", "users")


@dataclass(frozen=True)
class NrGoal:
    """The link's own target; for the `ideal` link, on that. Under `joint` the frame length is
    free too, and under `choose_modulation` the modulation."""

    joint: bool = False
    choose_modulation: bool = False
    ideal: bool = False

    def violation(self, link: NrLink | None) -> float:
        """Infinite for None, a link that cannot be built."""
        return math.inf if link is None else float(outages([link], ideal=self.ideal)[0])

    def is_met(self, link: NrLink | None) -> bool:
        return link is not None and self.violation(link) <= link.target


def built(link: NrLink, **changes: Any) -> NrLink | None:
    """`link` with `changes`, if that is a real allocation and the model covers it."""
    try:
        return link.replace(**changes)
    except ParameterError:
        return None


def solve(link: NrLink, field: str, goal: NrGoal) -> NrLink:
    """The answer or, if it does not meet the goal, the closest that there is.

    Of equally good variants it takes the lowest modulation, then the nearest frame length.
    """
    first, *others = _variants(link, field, goal)
    best = _push(first, field, goal)
    violation = goal.violation(best)
    for variant in others:
        if violation > link.target:
            if (eased := goal.violation(at_ease(variant, field, goal))) < violation * (1 - 1e-9):
                best = _push(variant, field, goal)
                violation = eased if eased > link.target else goal.violation(best)
        elif bolder := _beyond(variant, field, getattr(best, field), goal):
            best = bolder
    return best


def check_reach(link: NrLink, field: str) -> None:
    """Refuse to say that no allocation is enough, if some were not computed."""
    if field == "resource_blocks" and (most := _values(link, field)[-1]) < link.device.most_blocks:
        longest = link.replace(deadline_ms=1, resource_blocks=link.device.most_blocks)
        template = (
            f"with {{deadline_ms}} only {most} resource blocks are computed, and they are not "
            f"enough: all are up to {plain_number(longest.longest_deadline_ms)} ms"
        )
        raise Conflict(template, {"deadline_ms": link.deadline_ms})


def at_ease(link: NrLink, field: str, goal: NrGoal) -> NrLink:
    """`link` with `field` where the target is easiest to meet."""
    values = _values(link, field)
    # More updates in a survival time are more chances, so there the boldest rate may be easiest.
    ends = [values[-1], *[values[0]] * (field == "packets_per_second" and link.survival_ms > 0)]
    links = [one for value in ends if (one := built(link, **{field: value}))] or [link]
    return links[0] if len(links) == 1 else min(links, key=goal.violation)


def easiest(link: NrLink, field: str, goal: NrGoal) -> NrLink:
    """`at_ease`, in the first variant that meets the goal, if any does."""
    eased = (at_ease(variant, field, goal) for variant in _variants(link, field, goal))
    return next(filter(goal.is_met, eased), link)


def _variants(link: NrLink, field: str, goal: NrGoal) -> list[NrLink]:
    low, high = map(int, NR_NUMBERS["symbols"].limits)
    lengths = sorted(range(low, high + 1), key=lambda symbols: abs(symbols - link.symbols))
    # A variant may need another value of the solved field to be built at all.
    roomy = at_ease(link, field, goal) if field == "resource_blocks" else link
    variants = (
        built(link, symbols=symbols, modulation=modulation)
        or built(roomy, symbols=symbols, modulation=modulation)
        for modulation in (
            CHOICES["modulation"].options if goal.choose_modulation else [link.modulation]
        )
        for symbols in (lengths if goal.joint else [link.symbols])
    )
    return [variant for variant in variants if variant]


def _values(link: NrLink, field: str) -> Sequence[float]:
    """What the field may be, the boldest first."""
    low, high = NR_NUMBERS[field].limits
    if field == "snr_db":
        return snrs()
    if field == "resource_blocks":
        # Beyond 10 ms, the widest allocations have more channel uses than are computed.
        blocks = range(link.resource_blocks, link.device.most_blocks + 1)
        beyond = bisect.bisect(blocks, False, key=lambda b: not built(link, resource_blocks=b))
        return range(1, blocks[beyond - 1] + 1)
    if field == "deadline_ms":
        return [us / 1000 for us in range(1, round(1000 * min(high, link.longest_deadline_ms)) + 1)]
    frames_per_second = 1000 * symbols_per_ms(link.spacing) / link.symbols
    if field == "users":
        # With more, a turn would take longer than twice the deadline or than a packet's gap.
        most = frames_per_second * min(link.deadline_ms / 500, 1 / link.packets_per_second)
        return range(int(min(max(most, 1), high)), 0, -1)
    rates = four_digits(low, high)
    full = bisect.bisect(rates, -frames_per_second / link.users, key=lambda rate: -rate)
    return rates[min(full, len(rates) - 1) :]


def _push(link: NrLink, field: str, goal: NrGoal) -> NrLink:
    if field == "users":
        return _most_users(link, goal, beyond=0) or link.replace(users=1)
    values = _values(link, field)

    @cache
    def violation(index: int) -> float:
        return goal.violation(built(link, **{field: values[index]}))

    scan = geometrically(len(values) - 1)
    if field == "snr_db":
        scan = from_nearby(violation, link.snr_db, link.target)
    index = first_met(violation, scan, link.target)
    if field in _RESOURCES and violation(index) == 1 and time_budget(link).attempts:
        return link.replace(**{field: values[-1]})  # even the most is not enough
    if violation(index) > link.target and goal.violation(link) <= violation(index) * (1 + 1e-9):
        return link  # the field makes no difference, so the closest is where it already is
    return link.replace(**{field: values[index]})


def _beyond(link: NrLink, field: str, value: float, goal: NrGoal) -> NrLink | None:
    """The answer for `link`, if it is bolder than `value`."""
    if field == "users":
        return _most_users(link, goal, beyond=int(value))
    values, sign = _values(link, field), -1 if field in _MORE_IS_BOLDER else 1
    bolder = bisect.bisect_left(values, sign * value, key=lambda one: sign * one)
    ends = [values[bolder - 1], *values[: field == "packets_per_second"]] if bolder else []
    if any(goal.is_met(built(link, **{field: end})) for end in ends):
        answer = _push(link, field, goal)
        if sign * getattr(answer, field) < sign * value and goal.is_met(answer):
            return answer
    return None


def _most_users(link: NrLink, goal: NrGoal, beyond: int) -> NrLink | None:
    """One more user can help, when a repeat then just makes its turn. But while the turns between
    two attempts stay the same, every time grows with the users, and bisection is safe."""
    scenario = link.ideal if goal.ideal else link.scenario

    def turns(users: float) -> float:
        if link.losses_to_fail > 1:
            return users  # a run of losses also depends on how the period meets the turns
        clock = Clock.for_delay(scenario.replace(users=users))
        return clock.cycle // clock.grid

    def is_met(users: float) -> bool:
        return goal.is_met(link.replace(users=users))

    for _, group in groupby((u for u in _values(link, "users") if u > beyond), turns):
        if is_met((falling := list(group))[-1]):
            place = bisect.bisect_left(falling, True, hi=len(falling) - 1, key=is_met)
            return link.replace(users=falling[place])
    return None
