"""From a requirement to a link."""

from collections.abc import Iterator
from typing import Any, TypeVar

from urllc_dash.analysis.evaluate import resolution
from urllc_dash.analysis.planning import obstacles
from urllc_dash.analysis.planning import solver as in_nr
from urllc_dash.analysis.planning.solver import NR_SOLVE_FOR, NrGoal
from urllc_dash.analysis.solving import solver as in_uses
from urllc_dash.analysis.solving.goal import METRICS, Goal
from urllc_dash.analysis.solving.search import Remedy
from urllc_dash.codes import CodeCurve
from urllc_dash.scenario.definition import Scenario, check_scenario, unused_fields
from urllc_dash.scenario.nr import NrLink
from urllc_dash.scenario.parameters import Choice, ParameterError
from urllc_dash.scenario.parts import conflict
from urllc_dash.scheme import scheme_of
from urllc_dash.support.notation import plain_number

Link = TypeVar("Link", Scenario, NrLink)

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
        "modulation": "Best modulation",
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


class Infeasible(ValueError):
    """No value meets the target.

    Attributes:
        closest: the link that comes nearest.
        field: what was solved for.
        binding: what is furthest off there: "delay" or "age". For an `NrLink` it is "deadline"
            (no attempt fits), "attempts" (one only), "feedback", "queueing" or "resources".
        reason: the same as a sentence.
    """

    def __init__(self, closest: Any, field: str, goal: Goal | NrGoal) -> None:
        self.closest, self.field, self.goal = closest, field, goal
        self.binding: str
        if isinstance(goal, NrGoal):
            (self.binding, self.reason), frame = obstacles.obstacle(closest), "symbols"
        else:
            (self.binding, self.reason), frame = goal.obstacle(closest, field), "n"
        values = {name: getattr(closest, name) for name in (field, frame)}
        nearest = ", ".join(
            f"{name}={v if isinstance(v, str) else plain_number(v)}" for name, v in values.items()
        )
        target = plain_number(closest.target)
        super().__init__(f"no {field} meets target={target}; closest is {nearest}. {self.reason}")

    def __reduce__(self) -> tuple[Any, ...]:
        return ValueError.__new__, (type(self), *self.args), vars(self)

    def remedies(self) -> Iterator[Remedy]:
        """Changes with which the question has an answer, the nearest first. Each has the `fields`
        to change and the solved `link`, and is computed when it is asked for."""
        if isinstance(self.goal, NrGoal):
            return obstacles.remedies(self.closest, self.field, self.goal)
        return in_uses.remedies(self.closest, self.field, self.goal)


def design(
    scenario: Link,
    solve_for: str = "snr_db",
    *,
    meet: str = "delay",
    joint: bool = False,
    code: CodeCurve | None = None,
    choose_modulation: bool | None = None,
) -> Link:
    """`scenario` with `solve_for` pushed as far as the target allows; raises `Infeasible`.

    Args:
        scenario: a `Scenario` or an `NrLink`, with the fields that stay and the `target`.
        solve_for: "snr_db" (lowest, to 0.01 dB), "n" or "modulation" (least violation),
            "arrival_rate" (highest, to four digits), "k" (largest), "deadline" or "age_limit"
            (shortest). For an `NrLink`: "snr_db", "resource_blocks", "packets_per_second", "users"
            or "deadline_ms" (to 1 µs).
        meet: "delay", "age" or "both". For "age", the deadline is the age limit.
        joint: also choose the frame size and, under VLSF, the threshold. For an `NrLink`, the
            frame length and the modulation.
        code: a real code to use in place of the bound, at the SNRs where it was observed.
        choose_modulation: whether to choose the modulation too, whatever `joint` says. Of equally
            good ones the lowest order is taken.

    Returns:
        The solved scenario or link, which meets the target.

    >>> design(Scenario(n=91, target=1e-3), solve_for="deadline").deadline
    274
    """
    field, goal = question(scenario, solve_for, meet, joint, code, choose_modulation)
    solve: Any = in_nr.solve if isinstance(goal, NrGoal) else in_uses.solve
    if not goal.is_met(found := solve(scenario, field, goal)):
        if isinstance(found, NrLink):
            in_nr.check_reach(found, field)
        raise Infeasible(found, field, goal)
    return found


def question(
    link: Scenario | NrLink,
    solve_for: str,
    meet: str = "delay",
    joint: bool = False,
    code: CodeCurve | None = None,
    choose_modulation: bool | None = None,
) -> tuple[str, Goal | NrGoal]:
    """The field that `design` changes and its goal, once its arguments have been checked."""
    if not isinstance(link, NrLink):
        scenario = check_scenario(link)
        field = solved_field(scenario, solve_for, meet, joint)
        if code and (joint or field in ("n", "k")):
            raise ParameterError("a code curve fixes n and k, so they cannot be solved for")
        if choose_modulation or field == "modulation":
            _check_modulation_is_free(scenario)
        return field, Goal(METRICS[meet], code, bool(joint), bool(choose_modulation))
    field = NR_SOLVE_FOR.check(solve_for)
    if code or MEET.check(meet) != MEET.default:
        raise ParameterError(
            "an NrLink meets its deadline and survival time on a bound: for a code curve or for "
            "peak age, design its .scenario"
        )
    _check_target(link.scenario)
    with_modulation = joint if choose_modulation is None else choose_modulation
    return field, NrGoal(bool(joint), bool(with_modulation))


def solved_field(scenario: Scenario, solve_for: str, meet: str, joint: bool) -> str:
    """The field of a `Scenario` that `design` changes."""
    field, meet = SOLVE_FOR.check(solve_for), MEET.check(meet)
    if (field, meet) == ("age_limit", "delay"):
        raise ParameterError("solve_for=age_limit needs meet=age or meet=both", "meet")
    _check_target(scenario)
    if joint or field in ("snr_db", "n", "k"):
        _check_error_is_free(scenario, "SNR, frame size and k")
    return "age_limit" if (field, meet) == ("deadline", "age") else field


def _check_target(scenario: Scenario) -> None:
    if scenario.target < (floor := resolution(scenario)):
        message = f"target must be at least {plain_number(floor)}, the least that is resolved here"
        raise ParameterError(f"{message}, not {plain_number(scenario.target)}", "target")


def _check_error_is_free(scenario: Scenario, fixed: str) -> None:
    if scheme_of(scenario).known_error(scenario) is not None:
        name = "frame_error" if "frame_error" in scheme_of(scenario).fields else "chase_errors"
        message = f"a known {name} holds for one {fixed}, so these cannot be solved for"
        raise ParameterError(f"{message}: clear {name}", name)


def _check_modulation_is_free(scenario: Scenario) -> None:
    if "modulation" in unused_fields(scenario):
        template = "{channel} has no modulation to choose: take a complex channel"
        raise conflict(scenario, template, "channel")
    _check_error_is_free(scenario, "modulation and SNR")
