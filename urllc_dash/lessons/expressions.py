"""The small language in which a lesson asks for numbers.

A name is a quantity at the step's scenario, and `name(field=value)` the same with fields changed.
There are + − * /, comparisons and `and`. Nothing is ever passed to `eval`.
"""

import ast
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from urllc_dash.analysis.design import Infeasible, design
from urllc_dash.analysis.evaluate import resolution
from urllc_dash.channel import channel_of
from urllc_dash.figures.curve_cache import OUTPUTS, CurveCache, scenario_key
from urllc_dash.protocol.clock import Clock
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.support.notation import pretty_number, pretty_probability, quoted

_PLACEHOLDER = re.compile(r"\{([^{}:]*)(?::([1-9%]))?\}")
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
}
_PROBABILITIES = (
    "violation",
    "tail",
    "error",
    "erasure",
    "saddlepoint",
    "network_calculus",
    "loss",
    "loss_run",
    "given_up",
    "lost_to_feedback",
)


def _best_n(scenario: Scenario) -> int:
    try:
        return design(scenario, "n").n
    except Infeasible as nothing:
        return nothing.closest.n


DERIVED: dict[str, Callable[[Scenario], float]] = {
    "capacity": lambda scenario: channel_of(scenario).capacity(),
    "frames": lambda scenario: int(Clock.for_delay(scenario).attempts(scenario.deadline)) + 1,
    "best_n": _best_n,
    "lowest_snr": lambda scenario: design(scenario, "snr_db").snr_db,
}


@dataclass(frozen=True)
class Calculator:
    """Evaluates expressions at `scenario`. A fault is a ValueError that quotes the expression."""

    scenario: Scenario
    cache: CurveCache

    def fill(self, text: str) -> str:
        """`text` with each {expression}, {expression:digits} or {expression:%} worked out.

        >>> fill = Calculator(Scenario(), CurveCache()).fill
        >>> fill("{n} uses: {delay_violation(n=60):2}, {load:%}")
        '91 uses: 0.019, 9 %'
        """
        if re.search("[{}]", _PLACEHOLDER.sub("", text)):
            raise ValueError(f"a brace is not part of a {{placeholder}} in {quoted(text, 80)}")
        return _PLACEHOLDER.sub(lambda match: self._text(match[1], match[2]), text)

    def value(self, expression: str) -> Any:
        try:
            return self._number(ast.parse(expression.strip(), mode="eval").body)
        except (SyntaxError, RecursionError):
            raise ValueError(f"cannot read the expression {quoted(expression, 80)}") from None
        except (ValueError, ArithmeticError) as error:
            raise ValueError(f"in {quoted(expression, 80)}: {error}") from None

    def _text(self, expression: str, style: str | None) -> str:
        value = self.value(expression)
        if style == "%":
            return (
                f"{pretty_number(round(100 * value) or 100 * value, 3 if value > 0.005 else 1)} %"
            )
        if expression.split("(")[0].strip().endswith(_PROBABILITIES) and 0 <= value < (
            floor := resolution(self.scenario)
        ):
            return pretty_probability(value, floor)
        return pretty_number(value, int(style or (9 if isinstance(value, int) else 3)))

    def _number(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return number
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -self._number(operand)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](self._number(left), self._number(right))
            case ast.BoolOp(op=ast.And(), values=values):
                return all(self._number(value) for value in values)
            case ast.Compare(left, ops, others) if all(type(op) in _OPERATORS for op in ops):
                pairs = pairwise(map(self._number, [left, *others]))
                return all(_OPERATORS[type(op)](*p) for op, p in zip(ops, pairs, strict=True))
            case ast.Name(id=name):
                return self._quantity(name, self.scenario)
            case ast.Call(func=ast.Name(id=name), args=[], keywords=keywords):
                changes = {str(word.arg): self._argument(word.value) for word in keywords}
                return self._quantity(name, self.scenario.replace(**changes))
        raise ValueError(f"{quoted(ast.unparse(node))} is not allowed")

    def _argument(self, node: ast.expr) -> Any:
        if isinstance(node, ast.Constant) and node.value == "best":
            return None
        return node.value if isinstance(node, ast.Constant) else self._number(node)

    def _quantity(self, name: str, scenario: Scenario) -> Any:
        if name in NUMBERS and getattr(scenario, name) is not None:
            return getattr(scenario, name)
        if name in DERIVED:
            key = name, scenario_key(scenario)
            return self.cache.remember(key, lambda: DERIVED[name](scenario), headline=True)
        if name not in OUTPUTS:
            known = ", ".join([*OUTPUTS, *DERIVED])
            raise ValueError(f"{name} has no value; use a numeric field that is set, or {known}")
        if (value := self.cache.value(scenario, name)) is None:
            raise ValueError(f"{name} does not apply to this scenario")
        return value
