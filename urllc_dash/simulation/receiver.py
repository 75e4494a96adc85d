"""What decides when a packet is done: the only numbers taken from the exact model."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from urllc_dash.analysis.evaluate import evaluate
from urllc_dash.scenario import Scenario
from urllc_dash.scheme.threshold_decoding.sampler import Services, decode, decoding_work

# In channel uses. Far beyond any time limit and any stable load, yet safe to add up in integers.
LONGEST_SERVICE = 10**11
_QUEUE_WORK = 20


@dataclass(frozen=True)
class Receiver:
    """ARQ has a `frame_error`; VLSF has `thresholds`, one for delay and one for age."""

    frame_error: float = 0.0
    thresholds: tuple[float, ...] = ()

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        if scenario.scheme == "arq":
            return cls(frame_error=evaluate(scenario).frame_error or 0.0)
        if scenario.threshold is not None:
            return cls(thresholds=(scenario.threshold, scenario.threshold))
        exact = evaluate(scenario)
        return cls(thresholds=tuple(filter(None, (exact.threshold, exact.age_threshold))))

    def serve(self, rng: np.random.Generator, scenario: Scenario, packets: int) -> list[Services]:
        """The next packets of the delay queue and those of the age queue."""
        if self.thresholds:
            return decode(rng, scenario, self.thresholds, packets)
        limit = scenario.max_frames or LONGEST_SERVICE // scenario.n
        if self.frame_error < 1:
            first_success = rng.geometric(1 - self.frame_error, packets)
        else:
            first_success = np.full(packets, limit + 1)
        erased = (first_success > limit) & (scenario.max_frames is not None)
        return [Services(np.minimum(first_success, limit), erased, np.zeros(packets))] * 2

    def packet_work(self, scenario: Scenario) -> float:
        """Roughly what simulating one packet costs, in noise samples."""
        return _QUEUE_WORK + (decoding_work(scenario, self.thresholds) if self.thresholds else 0)
