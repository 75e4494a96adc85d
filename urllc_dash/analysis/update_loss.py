"""The age of periodic traffic as industry states it: updates lost in a row.

Each update has until the next one comes, as under `lcfs-s`. It is lost if it is not delivered by
then, or is wrong, given up or lost to feedback. Updates are lost independently, so m in a row are
lost with that chance to the power m.
"""

from typing import NamedTuple

import numpy as np

from urllc_dash.analysis.batch import Batch
from urllc_dash.queueing.age.queue import AgeQueue
from urllc_dash.support.arrays import Floats, ceil_div


class UpdateLoss(NamedTuple):
    """See the `Result` fields of the same names."""

    update_period: Floats
    update_loss: Floats
    losses_in_a_row: Floats
    loss_run: Floats


def update_losses(batch: Batch) -> Floats | None:
    """The columns of `UpdateLoss`; None unless the traffic has a period."""
    if batch.traffic.period(batch.arrival_rate, batch.shared.burst) is None:
        return None
    return batch.age_queues(_of_queue, len(UpdateLoss._fields))


def _of_queue(batch: Batch, queue: AgeQueue) -> UpdateLoss:
    service, clock, frames = queue.service, queue.service.clock, queue.service.frames
    steps = ceil_div(batch.traffic.period(batch.arrival_rate, batch.shared.burst), clock.grid)
    loss = frames.counted.tail_at(service.delivery.ended_by(steps[:, None]))[:, 0]
    for part in (frames.wrong, frames.given_up, frames.lost):
        loss = np.minimum(loss + queue.gaps.finishing(service.delivery_of(part)), 1)
    # After m losses even the quickest delivery ends a peak of (m + 1) periods and one step.
    in_a_row = np.maximum(ceil_div(clock.steps_within(batch.age_limit), steps) - 1, 0)
    return UpdateLoss(steps * clock.grid, loss, in_a_row, loss**in_a_row)
