"""All that a scheme hands on: the law of the frames that one receiver needs."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from urllc_dash.support.arrays import Floats, Ints, Rows
from urllc_dash.support.series import sums_beyond


@dataclass(frozen=True)
class ServiceLaw(Rows):
    """The law of τ with perfect feedback and no frame limit, one law per row.

    It is given over one *round* of T frames. A receiver that has not stopped by then starts afresh,
    so P[τ > aT + t] = restart^a·P[τ > t]. Under ARQ a round is one frame.

    Attributes:
        stop: P[τ = t] for t = 1 … T, shape (rows, T).
        wrong: a bound on an undetected error in frame t, same shape; it may exceed 1.
        restart: P[τ > T], shape (rows,).
    """

    stop: Floats
    wrong: Floats
    restart: Floats

    @classmethod
    def of_failures(cls, failures: Floats) -> Self:
        """From P[τ > t] for t = 1 … T, where every error is detected.

        >>> ServiceLaw.of_failures(np.array([[0.5, 0.1]])).tail(5)
        array([[1.  , 0.5 , 0.1 , 0.05, 0.01]])
        """
        stop = -failures
        stop[:, 0] += 1
        stop[:, 1:] += failures[:, :-1]
        return cls(stop, np.zeros_like(stop), failures[:, -1])

    @property
    def round_frames(self) -> int:
        return int(self.stop.shape[1])

    def tail(self, length: int) -> Floats:
        """P[τ > t] for t = 0 … length − 1."""
        within = sums_beyond(self.stop) + self.restart[:, None]
        return self.repeated(np.minimum(within, 1), length, first=1)

    def repeated(self, values: Floats, length: int, first: float = 0) -> Floats:
        """One round's `values` over t = 1 … length − 1, after `first` at t = 0."""
        result = np.zeros((len(values), length))
        result[:, 0] = first
        if length <= self.round_frames + 1 or not self.restart.any():
            result[:, 1 : self.round_frames + 1] = values[:, : length - 1]
        else:
            rounds, frame = np.divmod(np.arange(length - 1), self.round_frames)
            result[:, 1:] = values[:, frame] * self.restart[:, None] ** rounds
        return result


class Stops(NamedTuple):
    """Draws from such a law, for the simulator.

    Attributes:
        frames: τ for each packet, or anything above the frame limit if it did not stop by then.
        error_share: its term in the estimate of the undetected error, from 0 to 1.
    """

    frames: Ints
    error_share: Floats
