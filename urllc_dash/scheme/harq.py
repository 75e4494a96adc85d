"""Hybrid ARQ: the receiver keeps the frames that failed, and decodes them together.

With ε_t the error of t combined frames, a packet that is still undecoded after frame t has failed
every attempt so far. Hence, however the attempts depend on each other,

    P[τ > t] ≤ min(ε_1, …, ε_t)    for t ≤ `combine`,

and the schemes take this bound as their law. After `combine` frames the receiver starts afresh.
"""

from abc import abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from urllc_dash.channel import BOUNDS, Channel, channel_of
from urllc_dash.channel.frame_error import frame_errors
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.definition import DEFAULTS
from urllc_dash.scenario.parts import Conflict, not_covered
from urllc_dash.scheme.detecting import DetectingScheme
from urllc_dash.support.arrays import Floats, Ints


class Combined(NamedTuple):
    """Several frames as one, which is `stretch` times as long as each."""

    channel: Channel
    stretch: int


class Harq(DetectingScheme):
    """A subclass says what the channel and the blocklength of several frames together are."""

    fields: ClassVar[tuple[str, ...]] = ("combine",)
    shared_fields = ("combine",)

    @abstractmethod
    def combined(self, channel: Channel, frames: int) -> Combined: ...

    @classmethod
    def conflict(cls, scenario: Scenario) -> Conflict | None:
        if BOUNDS[scenario.bound].is_converse:
            # Several attempts act as a list decoder, which can beat the converse for one.
            return not_covered(scenario, "bound", "scheme", "it holds for a single attempt")
        if scenario.frame_error is not None:
            return not_covered(scenario, "frame_error", "scheme", "it leaves open what repeats add")
        return None

    def adopt(self, scenario: Scenario) -> Scenario:
        bound = DEFAULTS["bound"] if BOUNDS[scenario.bound].is_converse else scenario.bound
        return scenario.replace(scheme=self.name, bound=bound, frame_error=None)

    def failures(self, scenario: Scenario, blocklengths: Ints) -> Floats:
        errors, undecoded = np.zeros((len(blocklengths), scenario.combine)), blocklengths > 0
        for frames, column in enumerate(errors.T, start=1):
            channel, stretch = self.combined(channel_of(scenario), frames)
            lengths = stretch * blocklengths[undecoded]
            column[undecoded] = frame_errors(channel, scenario.k, lengths, scenario.bound)
            undecoded = column > 0
        return np.minimum.accumulate(errors, axis=1)
