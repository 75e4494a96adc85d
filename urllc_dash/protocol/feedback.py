"""From the frames τ that one receiver needs to the frames that are sent.

With F(t) = P[τ > t] for one receiver, the slowest of R has 1 − (1 − F)^R. Each NACK is missed with
chance ν, and the packet is then lost; after `max_frames` it is given up. So the last frame L that
counts has

    P[L > t] = F(t)·(1 − ν)^t    for t < max_frames.

Each ACK is missed with chance a, and a needless frame follows. Let s(t) be the chance of success in
frame t, and u(t) that a decoded packet is still being sent after frame t. The frames sent, K, have

    u(t) = a·(u(t − 1) + s(t)),    P[K > t] = P[L > t] + u(t).
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from urllc_dash.scenario import Scenario
from urllc_dash.service.counts import FrameCount
from urllc_dash.service.law import ServiceLaw
from urllc_dash.support.arrays import Floats, Ints, Rows
from urllc_dash.support.series import solve_renewal
from urllc_dash.support.work_meter import charge

_NEGLIGIBLE_NATS = 104.0  # a tail of 1e-45
_LINEAR = 1e-9  # below it, 1 − (1 − F)^R is R·F to that relative error
# Trapezoid nodes in ln x for ∫ f(x) dx over x > 0, where f falls as e^(−x) in the end.
_LOG_STEP = 0.2
_NODES = np.exp(np.arange(-30, 4.2, _LOG_STEP))


@dataclass(frozen=True)
class Frames(Rows):
    """The laws of K (`sent`) and L (`counted`), and the parts of L on which a packet fails."""

    sent: FrameCount
    counted: FrameCount
    wrong: FrameCount
    given_up: FrameCount
    lost: FrameCount


class Feedback(NamedTuple):
    """What the sender hears, from how many receivers, and when it stops trying."""

    max_frames: int | None = None
    missed_nack: float = 0.0
    missed_ack: float = 0.0
    receivers: int = 1

    def frames_to_list(self, round_frames: Ints, restart: Floats, most: Ints) -> Ints:
        """How far each row's law is listed: until it is negligible, but not beyond `most`.

        From there it goes on geometrically, with the right mass and mean.
        """
        with np.errstate(divide="ignore"):
            decay = np.abs(np.log(restart) / round_frames + np.log1p(-self.missed_nack))
            repeats = (_NEGLIGIBLE_NATS + math.log(self.receivers)) / decay
        needless = -_NEGLIGIBLE_NATS / math.log(self.missed_ack) if self.missed_ack else 0
        wanted = round_frames + np.minimum(np.ceil(repeats + needless), most).astype(np.int64)
        if self.max_frames:
            return np.minimum(wanted, self.max_frames)
        return np.where(self._is_geometric(round_frames), 1, wanted)

    def frames(self, law: ServiceLaw, listed: int) -> Frames:
        """`listed` is at least `frames_to_list` of each row."""
        if self._is_geometric(law.round_frames):
            return self._geometric(law)
        # Whole rounds, unless the limit comes first.
        last = min(listed + -listed % law.round_frames, self.max_frames or math.inf)
        length, nothing = int(last) + 1, np.zeros(len(law.restart))
        charge(40 * length * len(nothing))
        success, failing = self._slowest(law, length)
        lost, given_up = np.zeros((2, *success.shape))
        if self.missed_nack:
            heard = (1 - self.missed_nack) ** np.arange(length - 1)
            success[:, 1:] *= heard
            lost[:, 1:] = failing[:, 1:] * heard * self.missed_nack
            failing[:, 1:] *= heard
        wrong = self.receivers * law.repeated(law.wrong, length)
        if last == self.max_frames:
            given_up[:, -1], lost[:, -1] = failing[:, -1], 0
        going = nothing if last == self.max_frames else failing[:, -1] * (1 - self.missed_nack)

        time_beyond = self._time_beyond(law, length - 1, going)
        ratio = _ratio(going, time_beyond)
        lost_beyond, wrong_beyond = nothing, nothing
        if going.any() and self.missed_nack:
            odds = self.missed_nack / (1 - self.missed_nack)
            lost_beyond = np.minimum((time_beyond - going) * odds, going)
        if going.any():
            restarts = law.restart ** ((length - 1) // law.round_frames)
            wrong_beyond = (
                self.receivers * restarts * _all_rounds(law.wrong.sum(axis=1), law.restart)
            )
        counted = FrameCount(success + lost + given_up, going, ratio)
        sent = counted
        if self.missed_ack:
            a = self.missed_ack
            acked = solve_renewal(np.full((len(nothing), 2), a), success)  # u(t − 1) + s(t)
            pmf, still = lost + given_up + (1 - a) * acked, a * acked[:, -1]
            if last == self.max_frames:
                pmf[:, -1], still = pmf[:, -1] + still, nothing
            time_beyond = time_beyond + (still + a * (going - lost_beyond)) / (1 - a)
            sent = FrameCount(pmf, going + still, _ratio(going + still, time_beyond))
        return Frames(
            sent,
            counted,
            FrameCount(wrong, wrong_beyond, ratio),
            FrameCount(given_up, nothing, ratio),
            FrameCount(lost, lost_beyond, ratio),
        )

    def _is_geometric(self, round_frames: Ints | int) -> bool | np.ndarray:
        plain = not self.max_frames and not self.missed_ack and self.receivers == 1
        return (round_frames == 1) & plain

    def _geometric(self, law: ServiceLaw) -> Frames:
        error, ratio = law.restart, law.restart * (1 - self.missed_nack)
        lost = error * self.missed_nack
        lost = lost / np.maximum(law.stop[:, 0] + lost, np.finfo(float).tiny)
        totals = np.ones_like(error), _all_rounds(law.wrong[:, 0], error), 0 * error, lost
        counted, *failures = (FrameCount.geometric(total, ratio) for total in totals)
        return Frames(counted, counted, *failures)

    def _slowest(self, law: ServiceLaw, length: int) -> tuple[Floats, Floats]:
        """P[τ = t] and P[τ > t] of the slowest receiver, each without cancellation."""
        masses, tail = law.repeated(law.stop, length), law.tail(length)
        if self.receivers == 1:
            return masses, tail
        done = np.minimum(np.cumsum(masses, axis=1), 1)
        share = np.minimum(masses / np.maximum(done, np.finfo(float).tiny), 1)
        return done**self.receivers * self._any(share), self._any(tail)

    def _any(self, chance: Floats) -> Floats:
        """1 − (1 − chance)^R."""
        with np.errstate(divide="ignore"):
            return -np.expm1(self.receivers * np.log1p(-chance))

    def _time_beyond(self, law: ServiceLaw, last: int, going: Floats) -> Floats:
        """Σ_(t≥last) P[L > t], where `last` ends a round and `going` is P[L > last]."""
        total = np.zeros(len(going))
        if not (rows := going > 0).any():
            return total
        law, size, log_heard = law[rows], law.round_frames, math.log1p(-self.missed_nack)
        failing = law.tail(size) * law.restart[:, None] ** (last // size)
        heard = np.exp(log_heard * (last + np.arange(size)))
        decay = np.abs(np.log(law.restart) + size * log_heard)  # from round to round
        with np.errstate(divide="ignore"):
            sums = self._any(failing) @ heard / -np.expm1(-decay)
        # With several receivers the terms are not yet geometric. They then vary so slowly that
        # their sum over the rounds i ≥ 0 is their integral over i ≥ −½.
        slow = (self.receivers * failing[:, 0] > _LINEAR) & (decay > 0) & (self.receivers > 1)
        for row in np.flatnonzero(slow):
            rounds = _NODES[:, None] / decay[row] - 0.5
            terms = self._any(np.minimum(failing[row] * law.restart[row] ** rounds, 1)) @ heard
            sums[row] = terms * np.exp(size * log_heard * rounds[:, 0]) @ _NODES
            sums[row] *= _LOG_STEP / decay[row]
        total[rows] = np.maximum(sums, going[rows])
        return total


def can_erase(scenario: Scenario) -> bool:
    """Whether a packet may be given up or lost."""
    return bool(scenario.max_frames or scenario.missed_nack)


def _ratio(mass: Floats, time: Floats) -> Floats:
    """Of the geometric remainder that has this `mass` and spends this `time`."""
    return np.where(mass > 0, 1 - mass / np.maximum(time, np.finfo(float).smallest_subnormal), 0)


def _all_rounds(in_one: Floats, restart: Floats) -> Floats:
    return in_one / np.maximum(1 - restart, np.finfo(float).eps)
