"""Square QAM in complex Gaussian noise, at ρ = Es/N0."""

from dataclasses import dataclass

from urllc_dash.channel.base import CHANNELS
from urllc_dash.channel.modulation import MODULATIONS
from urllc_dash.channel.unfaded import Unfaded
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parts import Conflict, not_covered


@CHANNELS.add
@dataclass(frozen=True)
class Awgn(Unfaded):
    """With QPSK, n uses are 2n uses of bi-AWGN. The converse and RCU are for QPSK alone.

    >>> round(Awgn(snr_db=10, modulation="16qam").capacity(), 2)
    3.16
    """

    name = "awgn"
    label = "AWGN"
    summary = "Additive white Gaussian noise: one QAM symbol in each complex use."
    fields = ("modulation",)
    real_uses = False

    modulation: str = "qpsk"

    @classmethod
    def conflict(cls, scenario: Scenario) -> Conflict | None:
        if scenario.bound in cls.bounds and not cls.of(scenario).covers(scenario.bound):
            return not_covered(scenario, "bound", "modulation")
        return super().conflict(scenario)

    @property
    def bits_per_use(self) -> int:
        return MODULATIONS[self.modulation].bits
