"""A short run to watch: the delay queue and the four age policies on the same arrivals."""

import itertools
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np

from urllc_dash.analysis.evaluate import evaluate
from urllc_dash.protocol.clock import Clock
from urllc_dash.queueing import POLICIES, TRAFFIC
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.definition import check_scenario
from urllc_dash.scheme import scheme_of
from urllc_dash.scheme.base import Calibration
from urllc_dash.simulation.lanes import (
    Attempt,
    Lane,
    Packet,
    Sender,
    follow_age_queue,
    follow_delay_queue,
)
from urllc_dash.simulation.limits import check_seed, whole_number
from urllc_dash.support.arrays import Ints
from urllc_dash.support.work_meter import charge

MOST_FRAMES = 200
_POINTS_IN_FRAME = 6
_FEEDBACK_STREAM = 2**20  # beside the streams of the receivers' noise
_RECEPTION_COST = 3e5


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
    """Follow empty queues for `frames` of this user's turns.

    A packet meets the same noise in every lane.

    >>> [lane.name for lane in timeline(Scenario(), seed=1).lanes]
    ['delay', 'fcfs-1', 'fcfs-2', 'lcfs-q', 'lcfs-s']
    """
    seed, frames = check_seed(seed), whole_number("frames", frames, 1, MOST_FRAMES)
    scenario = check_scenario(scenario)
    scheme, horizon = scheme_of(scenario), frames * Clock.for_age(scenario).grid
    calibration = scheme.calibration(scenario, evaluate(scenario))
    for_delay, for_age = TRAFFIC[scenario.traffic].draw_arrivals(
        np.random.default_rng(seed), scenario, horizon
    )

    def sender(name: str, metric: str, bursts: Ints) -> Sender:
        clock = Clock.of(scenario, metric)
        lane = Lane(
            name, scheme.stop_level(calibration, metric), _packets(scenario, clock, bursts, frames)
        )
        return Sender(
            scenario,
            lane,
            partial(_attempts, scenario, calibration, metric, seed),
            clock.grid,
            horizon,
        )

    senders = [
        sender("delay", "delay", for_delay),
        *(sender(name, "age", for_age) for name in POLICIES),
    ]
    follow_delay_queue(senders[0])
    for one, policy in zip(senders[1:], POLICIES.values(), strict=True):
        follow_age_queue(one, policy)
    lanes = [one.lane for one in senders]
    omitted = for_delay.size * scenario.burst - len(lanes[0].packets)
    return Timeline(scenario.n, horizon, scenario.deadline, scenario.age_limit, omitted, lanes)


def _packets(scenario: Scenario, clock: Clock, bursts: Ints, frames: int) -> list[Packet]:
    """All of the first 2·`frames` packets, and from then on only the first of each step."""
    counts = np.clip(2 * frames - scenario.burst * np.arange(bursts.size), 0, scenario.burst)
    first_of_step = np.diff(Clock.for_age(scenario).on_grid(bursts), prepend=0) > 0
    arrivals = np.repeat(bursts, np.maximum(counts, first_of_step))
    entries = arrivals if clock.counts_from_arrival else clock.on_grid(arrivals)
    times = zip(arrivals.tolist(), entries.tolist(), strict=True)
    return [Packet(number, arrival, entered) for number, (arrival, entered) in enumerate(times)]


def _attempts(
    scenario: Scenario, calibration: Calibration, metric: str, seed: int, packet: Packet
) -> Iterator[Attempt]:
    """The frames of one packet, for as long as the sender goes on."""

    def stream(number: int, frame: int) -> np.random.Generator:
        key = (packet.id, frame, number) if number else (packet.id, frame)
        return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))

    receive = scheme_of(scenario).receive
    listening = [
        receive(partial(stream, i), scenario, calibration, metric)
        for i in range(scenario.receivers)
    ]
    uses = np.unique(np.linspace(0, scenario.blocklength, _POINTS_IN_FRAME + 1).astype(int))
    for frame in itertools.count():
        charge(_RECEPTION_COST * len(listening))
        receptions = [next(receiver) for receiver in listening]
        paths = [one.evidence[uses] for one in receptions if one.evidence is not None]
        slowest = np.min(paths, axis=0).round(3).tolist() if paths else []
        listening = [r for r, one in zip(listening, receptions, strict=True) if not one.decoded]
        chance = scenario.missed_nack if listening else scenario.missed_ack
        misread = chance > 0 and stream(_FEEDBACK_STREAM, frame).random() < chance
        yield Attempt(
            not listening,
            misread,
            list(zip((uses + scenario.overhead).tolist(), slowest, strict=False)),
        )
