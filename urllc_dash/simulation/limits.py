"""What a run may ask for. Work is counted in noise samples, of about 20 ns each."""

import numbers
from typing import Any

from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.support.notation import quoted

MOST_PACKETS = 10**10
BATCH_WORK = 4e6
# Only the time limits a run of ordinary packets. Dear ones would take long unexpectedly.
_DEAR_PACKET_WORK = 2500
_DEAR_RUN_WORK = 5e8


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    """`value` as an int from `low` to `high`, or a ValueError that names it."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and value == int(value)):
        message = f"{name} must be a whole number from {low} to {high}, not {quoted(value)}"
        raise ParameterError(message, name)
    return int(value)


def check_seed(seed: object) -> int:
    return whole_number("seed", seed, 0, 2**64 - 1)


def check_affordable(name: str, count: int, work_each: float) -> None:
    """Refuse a long run of packets that each need thousands of noise samples."""
    if work_each > _DEAR_PACKET_WORK and count > (most := int(_DEAR_RUN_WORK / work_each)):
        raise ParameterError(
            f"{name} must be at most {most} in this scenario, not {int(count)}: "
            f"each costs about {work_each:.0f} noise samples",
            name,
        )
