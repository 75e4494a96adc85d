"""What the numerical methods need to know of a block-fading channel."""

from typing import NamedTuple


class Blocks(NamedTuple):
    """A frame is split over `branches` blocks that fade independently, each with `pilots`."""

    snr: float
    branches: int
    antennas: int
    pilots: int

    def blocks(self, n: int) -> list[tuple[int, int]]:
        """(data uses, how many such blocks) for a frame of `n` uses split as evenly as possible.

        >>> Blocks(1.0, branches=4, antennas=1, pilots=3).blocks(74)
        [(15, 2), (16, 2)]
        """
        short, longer = divmod(n, self.branches)
        kinds = [(short - self.pilots, self.branches - longer), (short + 1 - self.pilots, longer)]
        return [(uses, count) for uses, count in kinds if count]
