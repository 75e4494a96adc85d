"""A lesson, and the check that its numbers can be computed and its claims are true."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.lessons.expressions import Calculator
from urllc_dash.scenario import Scenario
from urllc_dash.support.notation import quoted


@dataclass(frozen=True)
class Step:
    """`answer` counts from 1. `claim` is an expression that is true if the answer is right.
    `compare` holds the fields in which a second link on the plot differs."""

    scenario: Scenario
    plot: str
    x: str
    controls: tuple[str, ...]
    text: str
    question: str
    choices: tuple[str, ...]
    answer: int
    reveal: str
    claim: str
    compare: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def check(self, cache: CurveCache) -> None:
        calculator = Calculator(self.scenario, cache)
        for text in (self.text, self.question, *self.choices, self.reveal):
            calculator.fill(text)
        if self.claim and calculator.value(self.claim) is not True:
            raise ValueError(f"the claim {quoted(self.claim, 120)} is not true")


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    steps: tuple[Step, ...]
