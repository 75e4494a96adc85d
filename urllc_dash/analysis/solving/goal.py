"""What a design has to meet, and why a scenario does not."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from urllc_dash.analysis.batch import LIMITS, Batch, Metric, batches_of, gather
from urllc_dash.analysis.evaluate import evaluate
from urllc_dash.analysis.threshold import with_best_threshold
from urllc_dash.analysis.violation import failures
from urllc_dash.codes import CodeCurve
from urllc_dash.protocol.clock import Clock
from urllc_dash.scenario.definition import Scenario, longest_time, smallest_frame
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.support.arrays import Floats
from urllc_dash.support.notation import pretty_number

METRICS: dict[str, tuple[Metric, ...]] = {
    "delay": ("delay",),
    "age": ("age",),
    "both": ("delay", "age"),
}


@dataclass(frozen=True)
class Goal:
    """The target, applied to each of `metrics`; with a `code`, at its frame errors.

    Under `joint` the frame size and the threshold are free too, and under `choose_modulation`
    the modulation.
    """

    metrics: tuple[Metric, ...]
    code: CodeCurve | None = None
    joint: bool = False
    choose_modulation: bool = False

    def violations(self, scenarios: Sequence[Scenario]) -> Floats:
        """The worst violation of each scenario. A link has one threshold for all metrics."""
        scenarios = (
            [self.code.apply(scenario) for scenario in scenarios] if self.code else scenarios
        )

        def worst(batch: Batch) -> Floats:
            chosen = with_best_threshold(batch, *self.metrics)
            return np.asarray(np.max([failures(chosen, m).violation for m in self.metrics], axis=0))

        return np.asarray(gather(batches_of(scenarios), worst)[0])

    def is_met(self, scenario: Scenario) -> bool:
        return bool(self.violations([scenario])[0] <= scenario.target)

    def limits(self, scenario: Scenario) -> list[int]:
        return [getattr(scenario, LIMITS[metric]) for metric in self.metrics]

    @property
    def _idle_limits(self) -> list[str]:
        return [name for metric, name in LIMITS.items() if metric not in self.metrics]

    def smallest_frame(self, scenario: Scenario) -> int:
        return smallest_frame(scenario.replace(**dict.fromkeys(self._idle_limits, 1)))

    def resized(self, scenario: Scenario, n: int, original: Scenario | None = None) -> Scenario:
        """`scenario` at frame size `n`. A time limit outside the goal never stands in the way:
        it is that of `original`, or as much of it as goes with such frames."""
        idle = {name: getattr(original or scenario, name) for name in self._idle_limits}
        return scenario.replace(n=n, **{name: min(v, longest_time(n)) for name, v in idle.items()})

    def settled(self, scenario: Scenario) -> Scenario:
        """With the code's frame error, or the one threshold where "best" would pick two."""
        if self.code:
            return self.code.apply(scenario)
        if len(self.metrics) == 1:
            return scenario
        chosen = with_best_threshold(batches_of([scenario])[0], *self.metrics).decoders.threshold
        return scenario if chosen is None else scenario.replace(threshold=float(chosen[0]))

    def obstacle(self, scenario: Scenario, solved: str) -> tuple[Metric, str]:
        """The metric that is furthest from the target, and a sentence on what dominates it and
        what to change besides the `solved` field."""
        (batch,) = batches_of([scenario])
        found = {m: failures(with_best_threshold(batch, m), m) for m in self.metrics}
        metric = max(found, key=lambda m: float(found[m].violation[0]))
        tail, wrong, erased, lost = (float(part[0]) for part in found[metric])
        attempts = Clock.for_delay(scenario).attempts(scenario.deadline)
        if metric == "delay" and scenario.n >= scenario.deadline:
            cause, fields = "one frame is as long as the deadline", ["n", "deadline"]
        elif metric == "delay" and attempts == 0:
            cause = "one frame and its processing take the whole deadline"
            fields = ["n", "processing_time", "deadline"]
        elif metric == "delay" and not evaluate(scenario).stable:
            cause, fields = "the queue is unstable", ["arrival_rate", "k", "n"]
        elif lost > max(tail, wrong, erased):
            cause, fields = "missed NACKs dominate", ["missed_nack", "snr_db"]
        elif wrong > max(tail, erased):
            cause, fields = "undetected errors dominate", ["threshold"]
        elif erased > tail:
            cause, fields = "erasures dominate", ["max_frames", "snr_db"]
        elif metric == "delay":
            cause, fields = "late packets dominate", ["n", "deadline", "arrival_rate", "snr_db"]
        else:
            cause, fields = "stale data dominates", ["age_limit", "arrival_rate", "snr_db"]
        idle = {solved, *["n"] * (self.joint or self.code is not None)}
        cause += "; change the " + " or the ".join(NUMBERS[f].noun for f in fields if f not in idle)
        name = "delay" if metric == "delay" else "peak-age"
        violation = pretty_number(float(found[metric].violation[0]))
        return metric, f"The {name} violation binds at {violation}: {cause}."
