"""One queue followed frame by frame, with a record of all that happens. Times in channel uses."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from urllc_dash.queueing.age.policies import Policy
from urllc_dash.scenario import Scenario

Fate = Literal["delivered", "late", "erased", "lost", "dropped", "replaced", "preempted", "pending"]


@dataclass
class Packet:
    """Its delay counts from `entered`. It leaves at `end`, whatever its fate."""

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
    """A frame sent, "cut" if the timeline ends within it.

    Attributes:
        density: under VLSF, points (time, information density in nats) from its start to its end.
        feedback: when the sender hears of it.
        misread: whether the sender takes its ACK for a NACK, or the reverse.
        repeat: whether it is not the packet's first.
    """

    packet: int
    start: int
    end: int
    outcome: Literal["ack", "nack", "cut"]
    density: list[tuple[int, float]]
    feedback: int
    misread: bool
    repeat: bool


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


class Attempt(NamedTuple):
    """Whether all receivers have the packet now, whether the sender hears that wrongly, and the
    evidence at (uses into the frame, nats)."""

    decoded: bool
    misread: bool
    evidence: list[tuple[int, float]]


@dataclass(frozen=True)
class Sender:
    """Sends packets in `lane`, starting frames at multiples of `grid`, until `horizon`."""

    scenario: Scenario
    lane: Lane
    attempts: Callable[[Packet], Iterator[Attempt]]
    grid: int
    horizon: int

    def next_start(self, time: int) -> int:
        return time + -time % self.grid

    def send(self, packet: Packet, now: int, until: int) -> int:
        """Send `packet` from `now`, with no frame from `until` on; returns when the sender is
        free."""
        scenario = self.scenario
        for number, (decoded, misread, evidence) in enumerate(self.attempts(packet), start=1):
            if now >= min(until, self.horizon):
                return max(now, self.horizon + 1)
            packet.start = now if number == 1 else packet.start
            end, heard = now + scenario.n, now + scenario.n + scenario.feedback_delay
            whole, final = end <= self.horizon, number == scenario.max_frames
            self.lane.frames.append(
                Frame(
                    packet.id, now, min(end, self.horizon),
                    "cut" if not whole else "ack" if decoded else "nack",
                    [(now + uses, nats) for uses, nats in evidence if now + uses <= self.horizon],
                    heard, misread and whole and not final, number > 1,
                )
            )  # fmt: skip
            if not whole:
                return end
            if packet.end is None and (decoded or final or misread):
                fate: Fate = "delivered" if decoded else "erased" if final else "lost"
                packet.leave(end + scenario.processing_time, fate)
            now = self.next_start(heard)
            if final or decoded != misread:
                break
        return now


def follow_delay_queue(sender: Sender) -> None:
    """Serve the lane's packets in order. One is late by its own delay."""
    scenario, free = sender.scenario, 0
    for packet in sender.lane.packets:
        start = sender.next_start(max(free, packet.arrival))
        free = sender.send(packet, start, sender.horizon)
        if scenario.retransmit == "parallel":
            free = start + scenario.n
        if packet.fate == "delivered" and (packet.end or 0) - packet.entered >= scenario.deadline:
            packet.fate = "late"


def follow_age_queue(sender: Sender, policy: Policy) -> None:
    """Apply `policy`. A packet is late if it ends a peak at or over the limit."""
    lane = sender.lane
    updates: list[Packet] = []
    for packet in lane.packets:
        if updates and updates[-1].entered == packet.entered:
            packet.leave(packet.entered, "dropped")
        else:
            updates.append(packet)
    lane.age.append((0, 0))
    waiting, free, newest = None, 0, 0
    while waiting or updates:
        serving, waiting = waiting or updates.pop(0), None
        preempts = policy.when_busy == "preempts" and bool(updates)
        until = updates[0].entered if preempts else sender.horizon
        free = sender.send(serving, max(free, serving.entered), until)
        if serving.end is not None and serving.end <= sender.horizon:
            _record_peak(sender, serving, serving.end, newest)
            newest = serving.entered
        if preempts:
            free = 0
            if serving.end is None:
                serving.leave(until, "preempted")
        # An update sees the queue as it was before that step's departure.
        while not preempts and updates and updates[0].entered <= free:
            waiting = _admit(policy, updates.pop(0), waiting)
    lane.age.append((sender.horizon, sender.horizon - newest))


def _record_peak(sender: Sender, packet: Packet, now: int, newest: int) -> None:
    # As in the exact model an erased packet ends a peak too, and is a violation by itself.
    peak = Peak(packet.id, now, now - newest, now - newest >= sender.scenario.age_limit)
    sender.lane.peaks.append(peak)
    sender.lane.age += [(now, peak.age), (now, now - packet.entered)]
    if peak.over and packet.fate == "delivered":
        packet.fate = "late"


def _admit(policy: Policy, update: Packet, waiting: Packet | None) -> Packet | None:
    """The packet that waits after `update` has found the queue busy."""
    if policy.when_busy == "dropped" or (policy.when_busy == "waits if first" and waiting):
        update.leave(update.entered, "dropped")
        return waiting
    if waiting:
        waiting.leave(update.entered, "replaced")
    return update
