"""ARQ: every frame is decoded alone, so P[τ > t] = ε^t (Devassy et al., Section III-C)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from urllc_dash.channel import channel_of
from urllc_dash.channel.bounds.kinds import Nature
from urllc_dash.channel.frame_error import frame_errors
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parts import Pen
from urllc_dash.scheme.base import QUEUE_RESOLUTION, SCHEMES
from urllc_dash.scheme.detecting import DetectingScheme
from urllc_dash.support.arrays import Floats, Ints

_KNOWN = Nature("exact", "exact", "Exact, for the frame error that you gave.")


class Arq(DetectingScheme):
    name = "arq"
    label = "ARQ"
    summary = "Automatic repeat request: a failed frame is dropped and sent again."
    pen = Pen("#0072b2", "#56b4e9")
    fields = ("frame_error",)
    rival = "vlsf"
    memoryless = True
    takes_code = True

    def failures(self, scenario: Scenario, blocklengths: Ints) -> Floats:
        if scenario.frame_error is not None:
            return np.full((len(blocklengths), 1), scenario.frame_error)
        return frame_errors(channel_of(scenario), scenario.k, blocklengths, scenario.bound)[:, None]

    def code_fields(self, errors: Sequence[float] | None) -> dict[str, Any]:
        return {"frame_error": errors[0] if errors else None}

    def nature(self, scenario: Scenario) -> Nature:
        return super().nature(scenario) if scenario.frame_error is None else _KNOWN

    def resolution(self, scenario: Scenario) -> float:
        return super().resolution(scenario) if scenario.frame_error is None else QUEUE_RESOLUTION


ARQ = SCHEMES.add(Arq())
