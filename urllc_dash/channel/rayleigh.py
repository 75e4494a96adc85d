"""Rayleigh block fading, known at the receiver or, with QPSK, estimated from pilots."""

from dataclasses import dataclass

from urllc_dash.channel.base import CHANNELS
from urllc_dash.channel.fading.base import BlockFading
from urllc_dash.channel.fading.blocks import Blocks
from urllc_dash.channel.modulation import MODULATIONS
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parts import Conflict, not_covered


@CHANNELS.add
@dataclass(frozen=True)
class Rayleigh(BlockFading):
    """`pilots` uses of each block carry no data; 0 means that the receiver knows the gains."""

    name = "rayleigh"
    label = "Rayleigh"
    summary = "QAM under block fading without a line of sight, drawn afresh for each frame."
    fields = ("branches", "antennas", "pilots", "modulation")

    pilots: int = 0
    modulation: str = "qpsk"

    @classmethod
    def conflict(cls, scenario: Scenario) -> Conflict | None:
        if not cls.of(scenario).covers("rcus"):
            return not_covered(scenario, "modulation", "pilots")
        return super().conflict(scenario)

    @property
    def fading(self) -> Blocks:
        bits = MODULATIONS[self.modulation].bits // 2
        return Blocks(self.snr, self.branches, self.antennas, self.pilots, bits)

    def covers(self, bound: str) -> bool:
        """An estimate's phase error couples the two dimensions; only QPSK's still factorise."""
        return super().covers(bound) and (not self.pilots or self.fading.bits == 1)
