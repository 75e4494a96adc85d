"""All that the queue knows of the link."""

from dataclasses import dataclass

import numpy as np

from urllc_dash.protocol.clock import Clock
from urllc_dash.protocol.feedback import Frames
from urllc_dash.service.counts import Duration, FrameCount
from urllc_dash.support.arrays import Floats, Rows
from urllc_dash.support.lazy import cached_property


@dataclass(frozen=True)
class Service(Rows):
    """A packet blocks the queue for its *hold*, and reaches the receiver after its *delivery*."""

    clock: Clock
    frames: Frames

    def __len__(self) -> int:
        return len(self.frames.counted)

    @cached_property
    def holds(self) -> FrameCount:
        """The hold, in units of `clock.hold_unit`."""
        if self.clock.waits:
            return self.frames.sent
        return FrameCount.geometric(np.ones(len(self)), np.zeros(len(self)))

    @property
    def mean_hold(self) -> Floats:
        """In channel uses."""
        return np.asarray(self.clock.hold_unit * self.holds.mean)

    @cached_property
    def hold(self) -> Duration:
        """In steps of the grid."""
        stride = self.clock.hold_unit // self.clock.grid
        return Duration(self.holds, stride, stride)

    @cached_property
    def delivery(self) -> Duration:
        """In steps of the grid, the last of which is the delivering frame's."""
        if self.holds is self.frames.counted and (self.hold.stride == 1).all():
            return self.hold
        return self.delivery_of(self.frames.counted)

    def delivery_of(self, part: FrameCount) -> Duration:
        """The same for a part of the packets, such as those that are given up."""
        stride = self.clock.cycle // self.clock.grid
        return Duration(part, stride, np.ones_like(stride))
