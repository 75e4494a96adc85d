"""One queue followed frame by frame, with a record of all that happens. Times in channel uses."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from urllc_dash.scenario import Scenario

Fate = Literal["delivered", "late", "erased", "dropped", "replaced", "preempted", "pending"]


@dataclass
class Packet:
    """`entered` is when it reaches the queue and `end` when it leaves, whatever its fate."""

    id: int
    arrival: int
    entered: int
    start: int | None = None
    end: int | None = None
    fate: Fate = "pending"

    def leave(self, time: int, fate: Fate) -> None:
        self.end, self.fate = time, fate


@dataclass(frozen=True)
class Frame:
    """A frame sent, "cut" if the timeline ends within it. Under VLSF, `density` holds points
    (time, information density in nats) from its start to its end."""

    packet: int
    start: int
    end: int
    outcome: Literal["ack", "nack", "cut"]
    density: list[tuple[int, float]]


@dataclass(frozen=True)
class Peak:
    """The age just before `packet` ends; `over` if it violates the limit."""

    packet: int
    time: int
    age: int
    over: bool


@dataclass
class Lane:
    """The queue "delay" or an age policy. `age` holds the vertices (time, age) of its sawtooth."""

    name: str
    threshold: float | None
    packets: list[Packet]
    frames: list[Frame] = field(default_factory=list)
    age: list[tuple[int, int]] = field(default_factory=list)
    peaks: list[Peak] = field(default_factory=list)


# Sends a lane's next frame: of which packet, after how many earlier ones, and when.
Send = Callable[[Lane, Packet, int, int], Frame]


def follow_delay_queue(scenario: Scenario, lane: Lane, send: Send, horizon: int) -> None:
    """Serve the lane's packets in order. One is late by its own delay."""
    now = 0
    for packet in lane.packets:
        now = max(now, packet.entered)
        while packet.end is None and now < horizon:
            _transmit(scenario, lane, send, packet, now)
            now += scenario.n
        if packet.fate == "delivered" and now - packet.entered >= scenario.deadline:
            packet.fate = "late"


def follow_age_queue(scenario: Scenario, lane: Lane, send: Send, horizon: int) -> None:
    """Apply the lane's policy. A packet is late if it ends a peak at or over the limit."""
    first_of_frame: dict[int, Packet] = {}
    for packet in lane.packets:
        if first_of_frame.setdefault(packet.entered, packet) is not packet:
            packet.leave(packet.entered, "dropped")
    serving, waiting, newest = None, None, 0
    lane.age.append((0, 0))
    for now in range(scenario.n, horizon + 1, scenario.n):
        if serving:
            _transmit(scenario, lane, send, serving, now - scenario.n)
        if serving and serving.end is not None:
            _record_peak(scenario, lane, serving, now, newest)
            newest = serving.entered
        # An arrival sees the queue as it was before this frame's departure.
        if arrival := first_of_frame.get(now):
            waiting = _admit(lane.name, arrival, serving, waiting)
        if serving is None or serving.end is not None:
            serving, waiting = waiting, None
    lane.age.append((horizon, horizon - newest))


def _transmit(scenario: Scenario, lane: Lane, send: Send, packet: Packet, now: int) -> None:
    if packet.start is None:
        packet.start = now
    earlier = (now - packet.start) // scenario.n
    lane.frames.append(frame := send(lane, packet, earlier, now))
    if frame.outcome == "ack":
        packet.leave(frame.end, "delivered")
    elif frame.outcome == "nack" and earlier + 1 == scenario.max_frames:
        packet.leave(frame.end, "erased")


def _record_peak(scenario: Scenario, lane: Lane, packet: Packet, now: int, newest: int) -> None:
    # As in the exact model an erased packet ends a peak too, and is a violation by itself.
    lane.peaks.append(
        peak := Peak(packet.id, now, now - newest, now - newest >= scenario.age_limit)
    )
    lane.age += [(now, peak.age), (now, now - packet.entered)]
    if peak.over and packet.fate == "delivered":
        packet.fate = "late"


def _admit(
    policy: str, arrival: Packet, serving: Packet | None, waiting: Packet | None
) -> Packet | None:
    """The packet that waits after `arrival`."""
    if (policy == "fcfs-1" and serving) or (policy == "fcfs-2" and waiting):
        arrival.leave(arrival.entered, "dropped")
        return waiting
    if waiting:
        waiting.leave(arrival.entered, "replaced")
    if policy == "lcfs-s" and serving and serving.end is None:
        serving.leave(arrival.entered, "preempted")
    return arrival
