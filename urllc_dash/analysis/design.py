"""From a requirement to a link."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from urllc_dash.analysis.evaluate import resolution
from urllc_dash.analysis.goal import METRICS, Goal
from urllc_dash.analysis.sawtooth import around_jumps
from urllc_dash.codes import CodeCurve
from urllc_dash.scenario.definition import Scenario, check_scenario, longest_time
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.scenario.parameters import Choice, ParameterError
from urllc_dash.scheme import scheme_of
from urllc_dash.support.notation import plain_number

SOLVE_FOR = Choice(
    name="solve_for",
    label="Solve for",
    default="snr_db",
    options={
        "snr_db": "Lowest SNR",
        "n": "Best frame size",
        "arrival_rate": "Highest arrival rate",
        "k": "Largest packet",
        "deadline": "Shortest deadline",
        "age_limit": "Shortest age limit",
    },
    help="The field to push as far as the target allows.",
)
MEET = Choice(
    name="meet",
    label="Target for",
    default="delay",
    options={"delay": "Delay", "age": "Peak age", "both": "Both"},
    help="Which violation has to meet the target.",
)
_EVERY_SIZE_UP_TO = 320
_SCAN_POINTS = 13
_TIMES = ("deadline", "age_limit")


class Infeasible(ValueError):
    """No value meets the target. `closest` comes nearest; there `binding` ("delay" or "age")
    is furthest off, for the `reason` given."""

    def __init__(self, closest: Scenario, field: str, goal: Goal) -> None:
        self.closest = closest
        self.binding, self.reason = goal.obstacle(closest, field)
        nearest = ", ".join(
            f"{name}={plain_number(getattr(closest, name))}" for name in dict.fromkeys([field, "n"])
        )
        target = plain_number(closest.target)
        super().__init__(f"no {field} meets target={target}; closest is {nearest}. {self.reason}")


def design(
    scenario: Scenario,
    solve_for: str = "snr_db",
    *,
    meet: str = "delay",
    joint: bool = False,
    code: CodeCurve | None = None,
) -> Scenario:
    """`scenario` with `solve_for` pushed as far as the target allows; raises `Infeasible`.

    Args:
        scenario: the fields that stay, and the `target`.
        solve_for: "snr_db" (lowest, to 0.01 dB), "n" (least violation), "arrival_rate" (highest,
            to four digits), "k" (largest), "deadline" or "age_limit" (shortest).
        meet: "delay", "age" or "both". For "age", the deadline is the age limit.
        joint: also choose the frame size and, under VLSF, the threshold.
        code: a real code to use in place of the bound, at the SNRs where it was observed.

    Returns:
        The solved scenario, which meets the target.

    >>> design(Scenario(n=91, target=1e-3), solve_for="deadline").deadline
    274
    """
    scenario = check_scenario(scenario)
    field = solved_field(scenario, solve_for, meet, joint)
    goal = Goal(METRICS[meet], code)
    if code and (joint or field in ("n", "k")):
        raise ParameterError("a code curve fixes n and k, so they cannot be solved for")
    found = (
        scenario.replace(threshold=None)
        if joint and scheme_of(scenario).has_threshold
        else scenario
    )
    if field == "n":
        found = _best_frame(found, goal, thorough=True)
    else:
        found = _push_jointly(found, field, goal) if joint else _push(found, field, goal)
    found = goal.settled(goal.resized(found, found.n, scenario))
    if not goal.is_met(found):
        raise Infeasible(found, field, goal)
    return found


def solved_field(scenario: Scenario, solve_for: str, meet: str, joint: bool) -> str:
    """The field that `design` changes, once the question has been checked."""
    field, meet = SOLVE_FOR.check(solve_for), MEET.check(meet)
    if (field, meet) == ("age_limit", "delay"):
        raise ParameterError("solve_for=age_limit needs meet=age or meet=both", "meet")
    if scenario.target < (floor := resolution(scenario)):
        message = f"target must be at least {plain_number(floor)}, the least that is resolved here"
        raise ParameterError(f"{message}, not {plain_number(scenario.target)}", "target")
    known = scheme_of(scenario).known_error(scenario) is not None
    if known and (joint or field in ("snr_db", "n", "k")):
        raise ParameterError(
            "a known frame_error holds for one SNR, frame size and k, so these cannot be solved "
            "for: clear frame_error",
            "frame_error",
        )
    return "age_limit" if (field, meet) == ("deadline", "age") else field


def _values(scenario: Scenario, field: str, goal: Goal) -> Sequence[float]:
    """What the field may be, the most ambitious first."""
    low, high = NUMBERS[field].limits
    if field == "snr_db":
        snrs = [step / 100 for step in range(int(low * 100), int(high * 100) + 1)]
        if goal.code:
            first, last = goal.code.snr_db[0], goal.code.snr_db[-1]
            return [snr for snr in snrs if first <= snr <= last] or [first]
        return snrs
    if field == "arrival_rate":
        return _rates()
    if field == "k":
        return range(int(high), 0, -1)
    return range(1, min(int(high), longest_time(scenario.n)) + 1)


@cache
def _rates() -> list[float]:
    return [1.0] + [digits / 10**power for power in range(4, 11) for digits in range(9999, 999, -1)]


def _push(scenario: Scenario, field: str, goal: Goal) -> Scenario:
    """The most ambitious value that meets the goal or, failing that, the closest.

    A scan comes before the bisection because not every violation is monotone: peak age falls as
    the arrival rate grows, while delay rises.
    """
    values = _values(scenario, field, goal)

    @cache
    def violation(index: int) -> float:
        return float(goal.violations([scenario.replace(**{field: values[index]})])[0])

    last = len(values) - 1
    if field in (*_TIMES, "k"):
        spread = np.geomspace(1, last + 1, _SCAN_POINTS).round() - 1
        scan = sorted({int(last - i if field == "k" else i) for i in spread})
    else:
        scan = _evenly(0, last)
    while (met := next((i for i in scan if violation(i) <= scenario.target), None)) is None:
        best = min(reversed(range(len(scan))), key=lambda place: violation(scan[place]))
        closer = _evenly(scan[max(best - 1, 0)], scan[min(best + 1, len(scan) - 1)])
        if closer == scan or (scan[best] == last and field != "arrival_rate"):
            # If this field makes no difference, the closest is where it already is.
            timed = field in _TIMES
            if timed and goal.violations([scenario])[0] <= violation(scan[best]) * (1 + 1e-9) < 1:
                return scenario
            return scenario.replace(**{field: values[scan[best]]})
        scan = closer
    missed = max((i for i in scan if i < met), default=met - 1)
    while met - missed > 1:
        middle = (met + missed) // 2
        missed, met = (missed, middle) if violation(middle) <= scenario.target else (middle, met)
    return scenario.replace(**{field: values[met]})


def _evenly(first: int, last: int) -> list[int]:
    return sorted({round(index) for index in np.linspace(first, last, _SCAN_POINTS)})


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
            fresh.update(_evenly(sizes[max(place - 1, 0)], sizes[min(place + 1, len(sizes) - 1)]))
    return goal.resized(scenario, ranked[0])
