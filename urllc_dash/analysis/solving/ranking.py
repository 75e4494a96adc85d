"""Several real codes, in the order of the SNR that each needs for the target."""

from collections.abc import Iterable
from typing import NamedTuple

from urllc_dash.analysis.solving.goal import METRICS, Goal
from urllc_dash.analysis.solving.solver import solve
from urllc_dash.codes import CodeCurve
from urllc_dash.scenario import Scenario
from urllc_dash.support.notation import pretty_number


class Need(NamedTuple):
    """A curve is never extrapolated. So `snr_db` is None if the target is missed wherever the code
    was observed, and `at_most` says that it is met at the first point already."""

    code: CodeCurve
    snr_db: float | None
    at_most: bool

    @property
    def text(self) -> str:
        if self.snr_db is None:
            return f"not met up to {pretty_number(self.code.snr_db[-1], 4)} dB"
        return f"{'at most ' * self.at_most}{pretty_number(self.snr_db, 4)} dB"


def need_of(code: CodeCurve, scenario: Scenario, meet: str = "delay") -> Need:
    goal = Goal(METRICS[meet], code)
    found = solve(code.sized(scenario), "snr_db", goal)
    if not goal.is_met(found):
        return Need(code, None, False)
    return Need(code, found.snr_db, found.snr_db - code.snr_db[0] < 0.01)


def ranked(needs: Iterable[Need]) -> list[Need]:
    return sorted(needs, key=lambda need: (need.snr_db is None, need.snr_db or 0))
