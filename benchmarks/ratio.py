"""A measured ratio and its goal."""

import statistics
from collections.abc import Iterable
from typing import NamedTuple


class Ratio(NamedTuple):
    work: str
    measured: float
    reference: float
    unit: str
    goal: float
    at_least: bool = False

    @property
    def value(self) -> float:
        return self.measured / self.reference

    @property
    def met(self) -> bool:
        return self.value >= self.goal if self.at_least else self.value <= self.goal

    def row(self) -> str:
        def text(ratio: float) -> str:
            return f"1/{1 / ratio:.3g}" if 0 < self.goal < 0.3 else f"{ratio:.3g}"

        amounts = f"{self.measured:.4g} / {self.reference:.4g} {self.unit}"
        goal = f"{'≥' if self.at_least else '≤'} {text(self.goal)}"
        verdict = "met" if self.met else "missed"
        return f"| {self.work} | {amounts} | {text(self.value)} | {goal} | {verdict} |"


HEADER = "| Work | Measured / reference | Ratio | Goal | |\n|---|---|---|---|---|"


def percentile_95(values: Iterable[float]) -> float:
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


def report_worst(rounds: Iterable[list[Ratio]]) -> bool:
    """Print each ratio's highest round, and say whether all goals are met."""
    table, met = [HEADER], True
    for ratios in zip(*rounds, strict=True):
        print(f"{ratios[0].work}, by round:", ", ".join(f"{one.value:.3g}" for one in ratios))
        worst = max(ratios, key=lambda one: one.value)
        table.append(worst.row())
        met &= worst.met
    print("", *table, sep="\n")
    return met
