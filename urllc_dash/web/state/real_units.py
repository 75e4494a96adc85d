"""While real units are on, another channel or allocation keeps the requirement in those units."""

import math
from typing import Any

from urllc_dash.scenario import Scenario
from urllc_dash.scenario.definition import longest_time
from urllc_dash.scenario.fields import LONGEST_TIME, NUMBERS

_LIMITS = ("deadline", "age_limit")
_DURATIONS = ("n", "overhead", *(k for k, p in NUMBERS.items() if p.dimension == "time"))


def at_another_rate(scenario: Scenario, before: float, after: float) -> dict[str, Any]:
    """The fields that keep every time in seconds, the frame's too, and the packets per second.

    >>> changes = at_another_rate(Scenario(n=640, deadline=2688), 2_688_000, 672_000)
    >>> changes["n"], changes["deadline"], changes["arrival_rate"]
    (160, 672, 0.004)
    """
    ratio = after / before
    changes: dict[str, Any] = {name: round(getattr(scenario, name) * ratio) for name in _DURATIONS}
    for name in _LIMITS:
        changes[name] = math.ceil(_seconds(getattr(scenario, name), before) * after * (1 - 1e-12))
    changes["n"] = max(changes["n"], changes["overhead"] + 1)
    return changes | {"arrival_rate": float(f"{scenario.arrival_rate / ratio:.12g}")}


def longest_age_limit(n: int) -> int:
    return min(longest_time(n), LONGEST_TIME)


def _seconds(uses: int, rate: float) -> float:
    """The roundest time that is rounded up to so many uses, so that no change adds to the last
    one's rounding."""
    exact = uses / rate
    for digits in range(1, 8):
        unit = 10.0 ** (math.floor(math.log10(exact)) + 1 - digits)
        if (seconds := math.floor(exact / unit + 1e-9) * unit) * rate > uses - 1 + 1e-6:
            return seconds
    return exact
