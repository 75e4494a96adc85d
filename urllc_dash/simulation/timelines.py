"""A short run to watch: the delay queue and the four age policies on the same arrivals."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from urllc_dash.channel import channel_of
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parameters import POLICY_MEANING
from urllc_dash.simulation.lanes import (
    Frame,
    Lane,
    Packet,
    follow_age_queue,
    follow_delay_queue,
)
from urllc_dash.simulation.limits import check_seed, whole_number
from urllc_dash.simulation.queues import entry_times
from urllc_dash.simulation.receiver import Receiver
from urllc_dash.support.arrays import Ints

MOST_FRAMES = 200
_POINTS_IN_FRAME = 6


@dataclass(frozen=True)
class Timeline:
    """Five lanes from time 0 to `horizon`, in channel uses.

    In a flood of arrivals, `omitted` counts those left out; no lane would have served them.
    """

    n: int
    horizon: int
    deadline: int
    age_limit: int
    omitted: int
    lanes: list[Lane]

    def to_dict(self) -> dict[str, Any]:
        """The timeline, ready for JSON."""
        return asdict(self)


def timeline(scenario: Scenario, *, seed: int = 0, frames: int = 60) -> Timeline:
    """Follow empty queues for `frames` frames. A packet meets the same noise in every lane.

    >>> [lane.name for lane in timeline(Scenario(), seed=1).lanes]
    ['delay', 'fcfs-1', 'fcfs-2', 'lcfs-q', 'lcfs-s']
    """
    seed, frames = check_seed(seed), whole_number("frames", frames, 1, MOST_FRAMES)
    horizon = frames * scenario.n
    chances = np.random.default_rng(seed).random(horizon)
    arrivals = np.flatnonzero(chances < scenario.arrival_rate) + 1
    framed = scenario.replace(timing="sync")
    first_of_frame = np.diff(entry_times(framed, arrivals), prepend=0) > 0
    shown = arrivals[first_of_frame | (np.arange(arrivals.size) < 2 * frames)]
    receiver = Receiver.of(scenario)
    send = _Transmitter(scenario, receiver.frame_error, seed, horizon).send
    for_delay, for_age = receiver.thresholds or (None, None)
    lanes = [Lane("delay", for_delay, _packets(scenario, shown))]
    follow_delay_queue(scenario, lanes[0], send, horizon)
    for policy in POLICY_MEANING:
        lanes.append(Lane(policy, for_age, _packets(framed, shown)))
        follow_age_queue(scenario, lanes[-1], send, horizon)
    limits = scenario.deadline, scenario.age_limit
    return Timeline(scenario.n, horizon, *limits, arrivals.size - shown.size, lanes)


def _packets(scenario: Scenario, arrivals: Ints) -> list[Packet]:
    times = zip(arrivals.tolist(), entry_times(scenario, arrivals).tolist(), strict=True)
    return [Packet(number, arrival, entered) for number, (arrival, entered) in enumerate(times)]


@dataclass(frozen=True)
class _Transmitter:
    scenario: Scenario
    frame_error: float
    seed: int
    horizon: int

    def send(self, lane: Lane, packet: Packet, earlier: int, start: int) -> Frame:
        rng = np.random.default_rng(
            np.random.SeedSequence(self.seed, spawn_key=(packet.id, earlier))
        )
        end = min(start + self.scenario.n, self.horizon)
        if lane.threshold is None:
            density, decoded = [], rng.random() >= self.frame_error
        else:
            gathered = lane.frames[-1].density[-1][1] if earlier else 0.0
            density = self._climb(rng, gathered, start, end)
            decoded = density[-1][1] >= lane.threshold
        if end < start + self.scenario.n:
            return Frame(packet.id, start, end, "cut", density)
        return Frame(packet.id, start, end, "ack" if decoded else "nack", density)

    def _climb(
        self, rng: np.random.Generator, gathered: float, start: int, end: int
    ) -> list[tuple[int, float]]:
        channel = channel_of(self.scenario)
        sent, _ = channel.draw_densities(rng, self.scenario.n, frames=1)
        path = gathered + np.cumulative_sum(sent[0], dtype=float, include_initial=True)
        uses = np.unique(np.linspace(0, end - start, _POINTS_IN_FRAME + 1).astype(int)).tolist()
        return [(start + use, round(float(path[use * channel.bits_per_use]), 3)) for use in uses]
