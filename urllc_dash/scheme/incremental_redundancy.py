"""Incremental redundancy: every frame is a further part of one long codeword."""

from urllc_dash.channel import Channel
from urllc_dash.scenario.parts import Pen
from urllc_dash.scheme.base import SCHEMES
from urllc_dash.scheme.harq import Combined, Harq


class IncrementalRedundancy(Harq):
    name = "ir"
    label = "IR"
    summary = "Hybrid ARQ with incremental redundancy: each repeat brings new parity."
    pen = Pen("#5b3fa8", "#b9a3f5", "longdashdot")
    code_obstacle = "it does not say what further parity gains"

    def combined(self, channel: Channel, frames: int) -> Combined:
        return Combined(channel.extended(frames), frames)


IR = SCHEMES.add(IncrementalRedundancy())
