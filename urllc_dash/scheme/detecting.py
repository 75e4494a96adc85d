"""Schemes that detect every error, so that the chance of failing so far says everything."""

import itertools
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from urllc_dash.channel import BOUNDS
from urllc_dash.channel.bounds.kinds import Nature
from urllc_dash.scenario import Scenario
from urllc_dash.scheme.base import Calibration, Decoders, Reception, Scheme, rows_on_one_channel
from urllc_dash.service.law import ServiceLaw, Stops
from urllc_dash.support.arrays import Floats, Ints

_NEVER = 10**15  # frames; beyond any limit, and safe in integers


@dataclass(frozen=True)
class _Failures(Decoders):
    failures: Floats

    @property
    def frame_error(self) -> Floats:
        return self.failures[:, 0]

    @property
    def round_frames(self) -> Ints:
        return np.full(len(self.failures), self.failures.shape[1])

    @property
    def restart(self) -> Floats:
        return self.failures[:, -1]

    def law(self) -> ServiceLaw:
        return ServiceLaw.of_failures(self.failures)


class DetectingScheme(Scheme):
    """A subclass gives `failures`, and gets its law, its draws and its timeline from them."""

    @abstractmethod
    def failures(self, scenario: Scenario, blocklengths: Ints) -> Floats:
        """P[τ > t] for t = 1 … T, one row for each blocklength. After T it starts afresh."""

    def nature(self, scenario: Scenario) -> Nature:
        return BOUNDS[scenario.bound].nature

    def decoders(self, scenarios: Sequence[Scenario]) -> Decoders:
        groups = rows_on_one_channel(scenarios, "k", "bound", *self.fields)
        blocklengths = np.array([one.blocklength for one in scenarios])
        blocks = [self.failures(scenarios[rows[0]], blocklengths[rows]) for rows in groups]
        return _Failures(np.vstack(blocks)[np.argsort(np.concatenate(groups))])

    def calibration(self, scenario: Scenario, exact: Any) -> Calibration:
        return tuple(self.failures(scenario, np.array([scenario.blocklength]))[0].tolist())

    def check_calibration(self, numbers: Sequence[float]) -> Calibration:
        if any(a < b for a, b in itertools.pairwise([1, *numbers, 0])):
            raise ValueError("the chances of failing must fall from at most 1 towards 0")
        return tuple(map(float, numbers))

    def draw(
        self, rng: np.random.Generator, scenario: Scenario, calibration: Calibration, packets: int
    ) -> tuple[Stops, Stops]:
        *within, restart = calibration
        frames = np.full(packets, _NEVER)
        if restart < 1:
            frames = np.minimum(rng.geometric(1 - restart, packets), _NEVER)
        if within:
            # The last round ends in success; its frame t fails if the level lies below P[τ > t].
            level = rng.uniform(restart, 1, packets)
            frames = (frames - 1) * len(calibration) + 1 + (level[:, None] < within).sum(axis=1)
        stops = Stops(frames, np.zeros(packets))
        return stops, stops

    def receive(
        self,
        rng_of_frame: Callable[[int], np.random.Generator],
        scenario: Scenario,
        calibration: Calibration,
        metric: str,
    ) -> Iterator[Reception]:
        one_round = itertools.pairwise([1.0, *calibration])
        for frame, (before, after) in enumerate(itertools.cycle(one_round)):
            yield Reception(rng_of_frame(frame).random() * before >= after)
