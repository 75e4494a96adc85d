"""A run so far, small enough to travel with every request."""

import hashlib
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self

import numpy as np

from urllc_dash.analysis.evaluate import evaluate
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scheme import SCHEMES, scheme_of
from urllc_dash.scheme.base import Calibration
from urllc_dash.simulation.counts import MOST_LEVELS, Sum, group_count, group_size, tail_levels
from urllc_dash.simulation.limits import MOST_PACKETS, whole_number
from urllc_dash.simulation.queues import LONGEST_TIME, AgeState, DelayState
from urllc_dash.support.arrays import Floats

_LARGEST_SUM = 1e30
_MOST_NUMBERS = 64


class Receiver(NamedTuple):
    """What decides when a packet is done: the only numbers taken from the exact model."""

    scheme: str
    calibration: Calibration


@dataclass(frozen=True, eq=False)
class Tally:
    """The state of both queues after `packets` packets, and the sums of what they have seen."""

    fingerprint: str
    packets: int
    receiver: Receiver
    delay_state: DelayState
    age_state: AgeState
    delay_sums: Floats
    age_sums: Floats

    @classmethod
    def empty(cls, scenario: Scenario) -> Self:
        nothing = np.zeros((0, 0))
        state = DelayState(), AgeState()
        numbers = scheme_of(scenario).calibration(scenario, evaluate(scenario))
        return cls(
            _fingerprint(scenario), 0, Receiver(scenario.scheme, numbers), *state, nothing, nothing
        )

    def check_scenario(self, scenario: Scenario) -> None:
        """Refuse to mix the packets of two scenarios."""
        widths = [Sum.TAILS + levels.size for levels in tail_levels(scenario)]
        if (
            self.fingerprint != _fingerprint(scenario)
            or self.receiver.scheme != scenario.scheme
            or widths != [self.delay_sums.shape[1], self.age_sums.shape[1]]
        ):
            raise ValueError("the tally belongs to another scenario: start a new run")

    def to_dict(self) -> dict[str, Any]:
        """The tally as JSON data."""
        return {
            "fingerprint": self.fingerprint,
            "packets": self.packets,
            "receiver": [self.receiver.scheme, *self.receiver.calibration],
            "delay_state": list(self.delay_state),
            "age_state": list(self.age_state),
            "delay_sums": _compact(self.delay_sums),
            "age_sums": _compact(self.age_sums),
        }

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """The inverse of `to_dict`, for data that cannot be trusted. Raises ValueError."""
        keys = [field.name for field in fields(cls)]
        if not isinstance(data, dict) or data.keys() != set(keys):
            raise ValueError(f"a tally must have exactly the keys {', '.join(keys)}")
        if not isinstance(data["fingerprint"], str) or len(data["fingerprint"]) > 64:
            raise ValueError("a tally's fingerprint must be a short text")
        packets = whole_number("packets", data["packets"], 1, MOST_PACKETS)
        return cls(
            data["fingerprint"],
            packets,
            _receiver(data["receiver"]),
            DelayState(*_state("delay_state", data["delay_state"])),
            AgeState(*_state("age_state", data["age_state"])),
            _table("delay_sums", data["delay_sums"], packets),
            _table("age_sums", data["age_sums"], packets),
        )


def _fingerprint(scenario: Scenario) -> str:
    return hashlib.sha256(repr(scenario).encode()).hexdigest()[:16]


def _compact(table: Floats) -> list[list[float]]:
    return [[int(x) if x < 2**53 and x.is_integer() else x for x in row] for row in table.tolist()]


def _numbers(name: str, values: Any, fewest: int, most: int) -> list[Any]:
    if not (
        isinstance(values, list)
        and fewest <= len(values) <= most
        and all(type(value) in (int, float) and 0 <= value <= _LARGEST_SUM for value in values)
    ):
        raise ValueError(f"a tally's {name} must hold {fewest} to {most} numbers, none negative")
    return values


def _receiver(values: object) -> Receiver:
    name, *numbers = values if isinstance(values, list) and values else [None]
    scheme = SCHEMES[PARAMETERS["scheme"].check(name)]
    return Receiver(
        scheme.name, scheme.check_calibration(_numbers("receiver", numbers, 1, _MOST_NUMBERS))
    )


def _state(name: str, values: object) -> list[int]:
    return [whole_number(name, value, 0, LONGEST_TIME) for value in _numbers(name, values, 2, 2)]


def _table(name: str, rows: object, packets: int) -> Floats:
    if not isinstance(rows, list) or len(rows) != group_count(packets):
        raise ValueError(f"a tally's {name} must have {group_count(packets)} rows")
    width = len(_numbers(name, rows[0], Sum.TAILS + 1, Sum.TAILS + MOST_LEVELS))
    table = np.array([_numbers(name, row, width, width) for row in rows], dtype=float)
    size = group_size(packets)
    served = np.minimum(size, packets - size * np.arange(len(rows)))
    tails = range(Sum.SAMPLES, width)
    shares = [Sum.ERROR_SHARE, Sum.ERROR_SHARE_SQUARED]
    shrinking = ([Sum.FINISHED, Sum.ERASED], [Sum.FINISHED, *shares], [Sum.FINISHED, *tails])
    if (
        any((np.diff(table[:, columns]) > 0).any() for columns in shrinking)
        or (table[:, Sum.FINISHED] > served).any()
        or (table[:, Sum.FRAMES] < served).any()
        or (table[:, Sum.TIME] < table[:, Sum.SAMPLES]).any()
        or (np.delete(table, shares, axis=1) % 1).any()
    ):
        raise ValueError(f"a tally's {name} contradict each other")
    return table
