"""Where the deadline of an `NrLink` goes, for a packet that has just missed a frame."""

from typing import NamedTuple

from urllc_dash.protocol.clock import Clock
from urllc_dash.scenario.nr import NrLink


class Stretch(NamedTuple):
    """`kind` is "wait", "frame", "feedback" or "processing"."""

    kind: str
    ms: float


class TimeBudget(NamedTuple):
    """Without a queue, every packet has time for `attempts`, and one that arrives just as a frame
    starts for `most_attempts`. The `parts` are those of all its `attempts`, and at least of one."""

    attempts: int
    most_attempts: int
    parts: tuple[Stretch, ...]


def time_budget(link: NrLink) -> TimeBudget:
    """
    >>> budget = time_budget(NrLink(deadline_ms=1, spacing=30, capability=2, symbols=2))
    >>> budget.attempts, [(kind, round(ms, 3)) for kind, ms in budget.parts[1:3]]
    (2, [('frame', 0.071), ('feedback', 0.429)])
    """
    scenario = link.scenario
    clock = Clock.for_delay(scenario)
    fewest, most = (
        int(min(count := clock.attempts(scenario.deadline - wait), link.max_frames or count))
        for wait in (clock.grid - 1, 0)
    )
    repeat = [("feedback", clock.cycle - clock.frame), ("frame", clock.frame)]
    uses = [("wait", clock.grid - 1), ("frame", clock.frame), *repeat * (fewest - 1)]
    uses.append(("processing", clock.processing))
    parts = tuple(Stretch(kind, 1000 * float(time) / link.use_rate) for kind, time in uses)
    return TimeBudget(fewest, most, parts)
