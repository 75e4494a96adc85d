"""What a design has to meet, and why a scenario does not."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from urllc_dash.analysis.evaluate import evaluate
from urllc_dash.analysis.links import Links, Metric
from urllc_dash.analysis.threshold import with_best_threshold
from urllc_dash.analysis.violation import failures
from urllc_dash.arrays import Floats
from urllc_dash.codes import CodeCurve
from urllc_dash.notation import pretty_number
from urllc_dash.scenario import Scenario

METRICS: dict[str, tuple[Metric, ...]] = {
    "delay": ("delay",),
    "age": ("age",),
    "both": ("delay", "age"),
}


@dataclass(frozen=True)
class Goal:
    """The target, applied to each of `metrics`; with a `code`, at its frame errors."""

    metrics: tuple[Metric, ...]
    code: CodeCurve | None = None

    def violations(self, scenarios: Sequence[Scenario]) -> Floats:
        """The worst violation of each scenario. A link has one threshold for all metrics."""
        scenarios = [self.code.apply(link) for link in scenarios] if self.code else scenarios
        links = with_best_threshold(Links.of(scenarios), *self.metrics)
        return np.asarray(np.max([failures(links, m).violation for m in self.metrics], axis=0))

    def is_met(self, link: Scenario) -> bool:
        return bool(self.violations([link])[0] <= link.target)

    def limits(self, link: Scenario) -> list[int]:
        return [link.deadline if metric == "delay" else link.age_limit for metric in self.metrics]

    def settled(self, link: Scenario) -> Scenario:
        """`link`, with the code's frame error, or the one threshold where "best" would pick two."""
        if self.code:
            return self.code.apply(link)
        if link.scheme != "vlsf" or len(self.metrics) == 1:
            return link
        chosen = with_best_threshold(Links.of([link]), *self.metrics)
        return link.replace(threshold=float(chosen.threshold[0]))

    def obstacle(self, link: Scenario) -> tuple[Metric, str]:
        """The metric that is furthest from the target, and a sentence on what dominates it."""
        found = {m: failures(with_best_threshold(Links.of([link]), m), m) for m in self.metrics}
        metric = max(found, key=lambda m: float(found[m].violation[0]))
        tail, wrong, erased = (float(part[0]) for part in found[metric])
        if metric == "delay" and link.n >= link.deadline:
            cause = "one frame is as long as the deadline; shorten the frame"
        elif metric == "delay" and not evaluate(link).stable:
            cause = "the queue is unstable; lower the arrival rate or the packet size"
        elif wrong > max(tail, erased):
            cause = "undetected errors dominate; raise the threshold"
        elif erased > tail:
            cause = "erasures dominate; raise the frame limit"
        elif metric == "delay":
            cause = "late packets dominate; extend the deadline, lighten the load or raise the SNR"
        else:
            cause = "stale data dominates; raise the age limit, the arrival rate or the SNR"
        name = "delay" if metric == "delay" else "peak-age"
        violation = pretty_number(float(found[metric].violation[0]))
        return metric, f"The {name} violation binds at {violation}: {cause}."
