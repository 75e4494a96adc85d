"""Rician block fading, known at the receiver."""

from dataclasses import dataclass

from urllc_dash.channel.base import CHANNELS
from urllc_dash.channel.fading.base import BlockFading
from urllc_dash.channel.fading.blocks import Blocks
from urllc_dash.channel.modulation import MODULATIONS
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parts import Conflict, not_covered


@CHANNELS.add
@dataclass(frozen=True)
class Rician(BlockFading):
    """Gains of unit mean power, whose fixed part has `rice_factor` times the scattered power.

    Pilots are not covered: the true gain then depends on the estimate's angle to the line of
    sight as well as on its norm.
    """

    name = "rician"
    label = "Rician"
    summary = "QAM under block fading with a line of sight, drawn afresh for each frame."
    fields = ("branches", "antennas", "rice_factor", "modulation")

    rice_factor: float = 0.0
    modulation: str = "qpsk"

    @classmethod
    def conflict(cls, scenario: Scenario) -> Conflict | None:
        if scenario.pilots:
            return not_covered(scenario, "pilots", "channel")
        return super().conflict(scenario)

    @property
    def fading(self) -> Blocks:
        bits = MODULATIONS[self.modulation].bits // 2
        return Blocks(self.snr, self.branches, self.antennas, 0, bits, self.rice_factor)
