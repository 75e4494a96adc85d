"""Chase combining: every frame repeats the same codeword, and the receiver adds the copies."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from urllc_dash.channel import Channel
from urllc_dash.channel.bounds.kinds import Nature
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parts import Pen
from urllc_dash.scheme.base import QUEUE_RESOLUTION, SCHEMES
from urllc_dash.scheme.harq import Combined, Harq
from urllc_dash.support.arrays import Floats, Ints

_KNOWN = Nature("bound", "bound", "Upper bound: exact queue on the errors that you gave.")


class Chase(Harq):
    """`chase_errors` replaces the bound. Its last value also serves every later frame."""

    name = "chase"
    label = "Chase"
    summary = "Hybrid ARQ with Chase combining: a repeat is the same frame, added to the others."
    pen = Pen("#8a5a00", "#e6b450", "dashdot")
    fields = ("combine", "chase_errors")
    takes_code = True

    def combined(self, channel: Channel, frames: int) -> Combined:
        return Combined(channel.repeated(frames), 1)

    def failures(self, scenario: Scenario, blocklengths: Ints) -> Floats:
        if scenario.chase_errors is None:
            return super().failures(scenario, blocklengths)
        known = np.minimum.accumulate(scenario.chase_errors)
        return np.tile(known.take(range(scenario.combine), mode="clip"), (len(blocklengths), 1))

    def known_error(self, scenario: Scenario) -> float | None:
        return scenario.chase_errors[0] if scenario.chase_errors else None

    def code_fields(self, errors: Sequence[float] | None) -> dict[str, Any]:
        return {"chase_errors": errors}

    def nature(self, scenario: Scenario) -> Nature:
        return _KNOWN if scenario.chase_errors else super().nature(scenario)

    def resolution(self, scenario: Scenario) -> float:
        return QUEUE_RESOLUTION if scenario.chase_errors else super().resolution(scenario)

    def may_have_caveats(self, scenario: Scenario) -> bool:
        return scenario.chase_errors is not None

    def caveat(self, scenario: Scenario, threshold: float | None) -> str:
        if scenario.chase_errors and len(scenario.chase_errors) <= scenario.combine:
            return "Above the last known point, combining more frames keeps that point's error."
        return ""


CHASE = SCHEMES.add(Chase())
