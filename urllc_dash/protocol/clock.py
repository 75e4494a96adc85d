"""The one place that turns frames into channel uses."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from urllc_dash.scenario import Scenario
from urllc_dash.support.arrays import Rows, ceil_div


@dataclass(frozen=True)
class Clock(Rows):
    """Durations in channel uses: whole numbers for one scenario, or arrays for many.

    Attributes:
        frame: one frame.
        grid: between the times at which this user may start a frame.
        cycle: from one attempt to the next, a multiple of `grid`.
        processing: added once to each delay and age.
        counts_from_arrival: whether delay includes the wait for the grid.
        waits: whether a packet blocks the queue until its last feedback.
    """

    frame: Any
    grid: Any
    cycle: Any
    processing: Any
    counts_from_arrival: bool
    waits: bool

    @classmethod
    def for_delay(cls, fields: Any) -> Self:
        """`fields` is a scenario, or has its attributes as columns."""
        grid = fields.n // fields.n if fields.timing == "async" else fields.n * fields.users
        return cls._on(grid, fields, fields.timing != "sync", fields.retransmit == "wait")

    @classmethod
    def for_age(cls, fields: Any) -> Self:
        """The age queues are always synchronous, and always stop and wait."""
        return cls._on(fields.n * fields.users, fields, False, True)

    @classmethod
    def of(cls, scenario: Scenario, metric: str) -> Self:
        return cls.for_delay(scenario) if metric == "delay" else cls.for_age(scenario)

    @classmethod
    def _on(cls, grid: Any, fields: Any, counts_from_arrival: bool, waits: bool) -> Self:
        cycle = ceil_div(fields.n + fields.feedback_delay, grid) * grid
        return cls(fields.n, grid, cycle, fields.processing_time, counts_from_arrival, waits)

    @property
    def step(self) -> Any:
        """One frame with the other users' turns: the least that any packet blocks the queue."""
        return np.maximum(self.grid, self.frame)

    @property
    def hold_unit(self) -> Any:
        """A packet blocks the queue for this long: for each frame sent if it `waits`, else once."""
        return self.cycle if self.waits else self.step

    def hold(self, sent: Any) -> Any:
        """How long a packet that is sent in so many frames blocks the queue."""
        return self.hold_unit * (sent if self.waits else np.ones_like(sent))

    def delivery(self, frames: Any) -> Any:
        """From the start of a packet's first frame until it is delivered by the last."""
        return self.cycle * (frames - 1) + self.frame + self.processing

    def slack(self, limit: Any) -> Any:
        """The least waiting and repeating that makes a packet reach `limit`."""
        return limit - self.delivery(1)

    def attempts(self, limit: Any) -> Any:
        """How many attempts end before `limit`, for a packet that starts at once."""
        return np.maximum(ceil_div(self.slack(limit), self.cycle), 0)

    def steps_within(self, limit: Any) -> Any:
        """The most steps of the grid, the delivering frame's included, that end before `limit`."""
        return np.maximum(ceil_div(self.slack(limit), self.grid), 0)

    def time_of(self, steps: Any) -> Any:
        """How long so many steps of the grid last, if the last of them delivers."""
        return (steps - 1) * self.grid + self.delivery(1)

    def on_grid(self, time: Any) -> Any:
        """The first time at or after `time` at which a frame may start."""
        return ceil_div(time, self.grid) * self.grid
