"""What a packet adds to the wait of its burst.

Let W be the burst's wait in the asynchronous queue. Holds are multiples of the grid g, so a start
on the grid is the asynchronous start rounded up. With U uniform on 0 … g − 1, the wait is

    W + U            counted from the arrival (g = 1 when asynchronous),
    g·⌊(W + U)/g⌋    counted from the grid.

The delay is that wait, the holds ahead in the burst, and the delivery. So its tail is a mixture of
P[W + U ≥ x] over a few points x, whatever the traffic.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from urllc_dash.protocol.service import Service
from urllc_dash.queueing.sums import Work, tail_ahead
from urllc_dash.queueing.traffic.base import Arrivals
from urllc_dash.support.arrays import Floats, Ints, Rows
from urllc_dash.support.series import masses_of, tail_of_sum


@dataclass(frozen=True)
class OwnDelay(Rows):
    """A packet is late if W + U reaches one of `points`, which it has with `masses`, and with
    the chance `anyway` whatever the wait. The first point of a row is its largest."""

    points: Ints
    masses: Floats
    anyway: Floats
    grid: Ints

    @classmethod
    def of(cls, service: Service, arrivals: Arrivals, deadline: Ints) -> Self:
        clock = service.clock
        slack = clock.slack(deadline)
        slack = slack if clock.counts_from_arrival else clock.on_grid(slack)
        count = max(int(clock.attempts(deadline).max()), 1)
        cycles = service.frames.counted.tail(count + 1)[:, 1:]  # of the repeats, L − 1
        places = np.zeros(1, dtype=np.int64)
        if clock.waits and arrivals.burst > 1:
            ahead = tail_ahead(
                Work.of_frames(service.holds, count), arrivals.burst, arrivals.of_last
            )
            cycles = tail_of_sum(cycles, ahead)
        elif not clock.waits:
            places = np.arange(arrivals.burst - 1 if arrivals.of_last else 0, arrivals.burst)
        starts = slack[:, None] - clock.hold_unit[:, None] * places
        points = starts[:, :, None] - clock.cycle[:, None, None] * np.arange(count)
        masses = np.tile(masses_of(cycles), len(places)) / len(places)
        return cls(points.reshape(len(slack), -1), masses, cycles[:, -1], clock.grid)

    def late(self, reached: Floats) -> Floats:
        """The delay tail, from P[W + U ≥ `points`]."""
        return np.minimum(self.anyway + np.vecdot(self.masses, reached), 1)

    @property
    def alone(self) -> Floats:
        """The delay tail in an empty queue."""
        return self.late(grid_wait_reaches(self.points, self.grid))


def grid_wait_reaches(points: Ints, grid: Ints) -> Floats:
    """P[U ≥ points]."""
    return np.clip((grid[:, None] - points) / grid[:, None], 0, 1)
