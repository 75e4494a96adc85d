"""What the numerical methods need to know of a block-fading channel."""

from typing import NamedTuple

from urllc_dash.channel.fading.gains import Gain
from urllc_dash.channel.pam import Pam


class Blocks(NamedTuple):
    """A frame is split over `branches` blocks that fade independently, each with `pilots`.

    Each real dimension of a data use carries `bits` coded bits.
    """

    snr: float
    branches: int
    antennas: int
    pilots: int
    bits: int = 1
    rice_factor: float = 0.0

    @property
    def gain(self) -> Gain:
        return Gain(self.antennas, self.rice_factor)

    @property
    def trust(self) -> float:
        """κ = ρp/(1 + ρp): the mean of a Rayleigh gain, given its estimate ĥ, is κĥ."""
        return 1 / (1 + 1 / (self.snr * self.pilots)) if self.pilots else 1.0

    def pam(self, snr: float) -> Pam:
        """A real symbol in a block whose SNR after combining is `snr`."""
        return Pam(self.bits, snr)

    def blocks(self, n: int) -> list[tuple[int, int]]:
        """(data uses, how many such blocks) for a frame of `n` uses split as evenly as possible.

        >>> Blocks(1.0, branches=4, antennas=1, pilots=3).blocks(74)
        [(15, 2), (16, 2)]
        """
        short, longer = divmod(n, self.branches)
        kinds = [(short - self.pilots, self.branches - longer), (short + 1 - self.pilots, longer)]
        return [(uses, count) for uses, count in kinds if count]
