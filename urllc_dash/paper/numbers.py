"""Each number that the paper prints, beside ours."""

from typing import NamedTuple

from urllc_dash.analysis.curves import sweep
from urllc_dash.analysis.evaluate import evaluate
from urllc_dash.paper.figures import FIGURES
from urllc_dash.support.notation import pretty_number

HEADINGS = ("Quantity", "Settings", "Paper", "Ours", "Difference", "Remark")
_AGE_LIMITS = {"fcfs-1": 3.2e-7, "fcfs-2": 8e-7, "lcfs-q": 1.2e-7, "lcfs-s": 9.7e-9}
_FITTED_FRAME_ERROR = 0.3588


class Comparison(NamedTuple):
    quantity: str
    settings: str
    printed: float
    ours: float
    remark: str = ""

    @property
    def cells(self) -> tuple[str, ...]:
        """The row under `HEADINGS`."""
        difference = f"{100 * (self.ours / self.printed - 1):+.1f} %".replace("-", "−")
        numbers = pretty_number(self.printed), pretty_number(self.ours, 4)
        return self.quantity, self.settings, *numbers, difference, self.remark


def comparisons() -> list[Comparison]:
    return [*_delay(), *_age(), *_network_calculus()]


def _delay() -> list[Comparison]:
    at = {n: evaluate(FIGURES["schemes"].scenario.replace(n=n)) for n in (60, 61, 91)}
    remark = f"Disagrees. At n = 61 it is {pretty_number(at[61].delay_violation)}."
    return [
        Comparison("Mean delay, n = 60", "inferred", 95.8, at[60].mean_delay),
        Comparison("Mean delay, n = 91", "inferred", 96, at[91].mean_delay),
        Comparison("Delay violation, n = 60", "inferred", 1.38e-2, at[60].delay_violation, remark),
        Comparison("Delay violation, n = 91", "inferred", 6.44e-5, at[91].delay_violation),
    ]


def _age() -> list[Comparison]:
    rows = []
    for policy, printed in _AGE_LIMITS.items():
        scenario = FIGURES["age"].scenario.replace(arrival_rate=1, policy=policy)
        ours, fitted = (
            evaluate(scenario),
            evaluate(scenario.replace(frame_error=_FITTED_FRAME_ERROR)),
        )
        remark = (
            f"{pretty_number(fitted.age_violation, 2)} with ε = {_FITTED_FRAME_ERROR} "
            f"for our {ours.frame_error:.4f}."
        )
        quantity = f"Peak-age violation as λ → 1, {policy.upper()}"
        rows.append(Comparison(quantity, "inferred", printed, ours.age_violation, remark))
    return rows


def _network_calculus() -> list[Comparison]:
    sizes = (83, 99)
    curve = sweep(FIGURES["throughput"].scenario, "n", sizes)
    assert curve.network_calculus_throughput is not None
    shortfalls = 100 * (1 - curve.network_calculus_throughput / curve.max_throughput)
    remark = "The paper names no frame size."
    return [
        Comparison(f"Network calculus low by (%), n = {n}", "stated", 35, shortfall, remark)
        for n, shortfall in zip(sizes, shortfalls.tolist(), strict=True)
    ]


def markdown_table() -> str:
    rows = [HEADINGS, ("---",) * len(HEADINGS), *(row.cells for row in comparisons())]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)
