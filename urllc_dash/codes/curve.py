"""A real code's frame error against SNR."""

from dataclasses import asdict, dataclass, fields
from itertools import pairwise
from typing import Any, Self

import numpy as np

from urllc_dash.channel.biawgn import BiAwgn
from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scheme.arq import ARQ
from urllc_dash.support.notation import plain_number, quoted

MOST_POINTS = 2000
LONGEST_NAME = 80
LARGEST_SNR_DB = 100
_MOST_NOTES = 12
_LONGEST_NOTE = 400


@dataclass(frozen=True, kw_only=True)
class CodeCurve:
    """Frame errors of an (n, k) code on bi-AWGN, at increasing SNRs ρ in dB.

    `notes` say, in sentences, how the numbers were read.

    >>> curve = CodeCurve(name="mine", n=63, k=30, snr_db=(0, 2), frame_error=(0.1, 0.001))
    >>> round(curve.error_at(1), 6)
    0.01
    """

    name: str
    n: int
    k: int
    snr_db: tuple[float, ...]
    frame_error: tuple[float, ...]
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.__dict__.update(
            n=check_size("n", self.n),
            k=check_size("k", self.k),
            snr_db=_numbers("snr_db", self.snr_db, -LARGEST_SNR_DB, LARGEST_SNR_DB),
            frame_error=_numbers("frame_error", self.frame_error, 0, 1),
            notes=_sequence("notes", self.notes, 0, _MOST_NOTES),
        )
        _check_line("name", self.name, LONGEST_NAME)
        for note in self.notes:
            _check_line("a note", note, _LONGEST_NOTE)
        if len(self.snr_db) != len(self.frame_error):
            raise CodeCurveError("snr_db and frame_error must be equally long")
        if any(left >= right for left, right in pairwise(self.snr_db)):
            raise CodeCurveError("snr_db must increase from each point to the next")
        if 0 in self.frame_error:
            raise CodeCurveError("frame_error must be above 0: leave out what was not observed")

    def error_at(self, snr_db: float) -> float:
        """The frame error at `snr_db`, interpolated in its logarithm and never extrapolated."""
        low, high = self.snr_db[0], self.snr_db[-1]
        if not low <= snr_db <= high:
            raise CodeCurveError(
                f"the code was observed from {plain_number(low, 4)} to {plain_number(high, 4)} dB, "
                f"not at snr_db={snr_db:g}"
            )
        return float(np.exp(np.interp(snr_db, self.snr_db, np.log(self.frame_error))))

    def sized(self, scenario: Scenario) -> Scenario:
        """`scenario` under ARQ with this code's k, and a frame that holds its n and the
        overhead."""
        if scenario.channel != BiAwgn.name:
            raise CodeCurveError(
                f"a code curve is not covered with channel={scenario.channel}: use channel=biawgn"
            )
        return ARQ.adopt(scenario).replace(n=self.n + scenario.overhead, k=self.k)

    def apply(self, scenario: Scenario) -> Scenario:
        """The `sized` scenario, with this code's frame error at its SNR."""
        return self.sized(scenario).replace(frame_error=self.error_at(scenario.snr_db))

    def to_dict(self) -> dict[str, Any]:
        """The curve as JSON data."""
        return {key: list(v) if isinstance(v, tuple) else v for key, v in asdict(self).items()}

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """The inverse of `to_dict`, for data that cannot be trusted."""
        keys = [field.name for field in fields(cls)]
        if not isinstance(data, dict) or data.keys() != set(keys):
            raise CodeCurveError(f"a code curve must have exactly the keys {', '.join(keys)}")
        return cls(**data)


def check_size(name: str, value: object) -> int:
    """`value` as an n or a k that a Scenario accepts."""
    try:
        return int(PARAMETERS[name].check(value))
    except ParameterError as error:
        raise CodeCurveError(str(error)) from None


def _sequence(name: str, values: object, fewest: int, most: int) -> tuple[Any, ...]:
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if not isinstance(values, list | tuple) or not fewest <= len(values) <= most:
        raise CodeCurveError(f"{name} must be a list of {fewest} to {most} items")
    return tuple(values)


def _numbers(name: str, values: object, low: float, high: float) -> tuple[float, ...]:
    numbers = _sequence(name, values, 1, MOST_POINTS)
    for value in numbers:
        if isinstance(value, bool) or not (isinstance(value, int | float) and low <= value <= high):
            message = f"{name} must hold numbers from {low} to {high}, not {quoted(value)}"
            raise CodeCurveError(message)
    return tuple(map(float, numbers))


def _check_line(name: str, text: object, longest: int) -> None:
    if not isinstance(text, str) or len(text) > longest or not text.isprintable():
        raise CodeCurveError(f"{name} must be one line of at most {longest} characters")
