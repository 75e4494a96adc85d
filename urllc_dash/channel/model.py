"""The physical channel, apart from the code and the traffic."""

from dataclasses import dataclass
from typing import Self

from urllc_dash.scenario import Scenario


@dataclass(frozen=True)
class Channel:
    """bi-AWGN (input ±√ρ, unit noise variance), or with `fading` Rayleigh blocks and QPSK."""

    snr_db: float
    fading: bool = False
    branches: int = 1
    antennas: int = 1
    pilots: int = 0

    @classmethod
    def of(cls, link: Scenario) -> Self:
        fading = link.channel == "rayleigh"
        return cls(link.snr_db, fading, link.branches, link.antennas, link.pilots)

    @property
    def snr(self) -> float:
        """The linear SNR ρ."""
        return float(10 ** (self.snr_db / 10))

    @property
    def bits_per_use(self) -> int:
        """Binary symbols in one channel use."""
        return 2 if self.fading else 1

    def blocks(self, n: int) -> list[tuple[int, int]]:
        """(data uses, how many such blocks) for a frame of `n` uses split as evenly as possible.

        >>> Channel(0, fading=True, branches=4, pilots=3).blocks(74)
        [(15, 2), (16, 2)]
        """
        short, longer = divmod(n, self.branches)
        kinds = [(short - self.pilots, self.branches - longer), (short + 1 - self.pilots, longer)]
        return [(uses, count) for uses, count in kinds if count]
