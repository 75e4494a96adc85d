"""A real code's frame error against SNR."""

from dataclasses import asdict, dataclass, fields
from itertools import pairwise
from numbers import Real
from typing import Any, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from urllc_dash.channel import channel_of
from urllc_dash.codes.compact import pack, unpack
from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.scenario.definition import Scenario, check_scenario
from urllc_dash.scenario.fields import MOST_COMBINED, PARAMETERS
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scheme import scheme_of
from urllc_dash.scheme.arq import ARQ
from urllc_dash.support.arrays import Floats
from urllc_dash.support.notation import plain_number, quoted

MOST_POINTS = 2000
LONGEST_NAME = 80
LARGEST_SNR_DB = 100
LONGEST_NOTE = 400
_MOST_NOTES = 20


@dataclass(frozen=True, kw_only=True)
class CodeCurve:
    """Frame errors of an (n, k) code on bi-AWGN, at increasing SNRs ρ in dB.

    Args:
        name: One line of at most 80 characters.
        n: Real channel uses in a frame, which is the number of coded bits.
        k: Information bits in a frame, without any CRC.
        snr_db: Up to 2000 increasing SNRs: a list, a tuple, a NumPy array or a pandas series.
        frame_error: The frame error at each, above 0 and at most 1.
        notes: Sentences on how the numbers were read. A doubt starts with "Warning:".

    Raises:
        CodeCurveError: If an argument is not as described.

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
            _check_line("a note", note, LONGEST_NOTE)
        if len(self.snr_db) != len(self.frame_error):
            raise CodeCurveError("snr_db and frame_error must be equally long")
        if any(left >= right for left, right in pairwise(self.snr_db)):
            raise CodeCurveError("snr_db must increase from each point to the next")
        if 0 in self.frame_error:
            raise CodeCurveError("frame_error must be above 0: leave out what was not observed")

    @overload
    def error_at(self, snr_db: float) -> float: ...
    @overload
    def error_at(self, snr_db: ArrayLike) -> float | Floats: ...
    def error_at(self, snr_db: ArrayLike) -> float | Floats:
        """The frame error, interpolated in its logarithm and never extrapolated.

        Args:
            snr_db: An SNR in dB, or a list, array or series of them.

        Returns:
            A float for one SNR, else an array of the same shape.

        Raises:
            CodeCurveError: If an SNR is no number, or outside the observed range.
        """
        snrs = _array("snr_db", snr_db)
        low, high = self.snr_db[0], self.snr_db[-1]
        if (outside := snrs[~((low <= snrs) & (snrs <= high))]).size:
            raise CodeCurveError(
                f"the code was observed from {plain_number(low, 4)} to {plain_number(high, 4)} dB, "
                f"not at snr_db={outside[0]:g}"
            )
        errors = np.exp(np.interp(snrs, self.snr_db, np.log(self.frame_error)))
        return errors if snrs.ndim else float(errors)

    def sized(self, scenario: Scenario) -> Scenario:
        """`scenario` with this code's k, and a frame that holds its n and the overhead.

        Chase combining stays, incremental redundancy is refused, and VLSF becomes ARQ.
        """
        if not channel_of(scenario := check_scenario(scenario)).takes_code:
            raise CodeCurveError(
                f"a code curve is not covered with channel={scenario.channel}: use channel=biawgn"
            )
        scheme = scheme_of(scenario)
        if scheme.code_obstacle:
            raise CodeCurveError(
                f"a code curve is not covered with scheme={scheme.name}: {scheme.code_obstacle}"
            )
        link = scenario if scheme.takes_code else ARQ.adopt(scenario)
        return link.replace(n=self.n + scenario.overhead, k=self.k)

    def apply(self, scenario: Scenario) -> Scenario:
        """The `sized` scenario, with this code's frame error at its SNR.

        Under Chase combining t frames have t times the SNR. Beyond the curve's last point they
        keep that point's error, and `Result.caveats` says so.
        """
        sized = self.sized(scenario)
        return sized.replace(**scheme_of(sized).code_fields(self._combined(scenario.snr_db)))

    def _combined(self, snr_db: float) -> list[float]:
        """The errors of 1, 2, … added copies, ending with the first beyond the last point."""
        snrs = snr_db + 10 * np.log10(np.arange(2, MOST_COMBINED + 1))
        snrs = snrs[: np.searchsorted(snrs, self.snr_db[-1], side="right") + 1]
        return np.ravel(self.error_at([snr_db, *np.minimum(snrs, self.snr_db[-1])])).tolist()

    def to_dict(self) -> dict[str, Any]:
        """The curve as JSON data: one key for each argument of the class."""
        return {key: list(v) if isinstance(v, tuple) else v for key, v in asdict(self).items()}

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """The curve that `to_dict` gave `data` for; anything else raises `CodeCurveError`."""
        keys = [field.name for field in fields(cls)]
        if not isinstance(data, dict) or data.keys() != set(keys):
            raise CodeCurveError(f"a code curve must have exactly the keys {', '.join(keys)}")
        return cls(**data)

    def to_text(self) -> str:
        """The name, n, k and points, exactly, in characters that a URL need not escape.

        >>> CodeCurve(name="mine", n=63, k=30, snr_db=(0, 2), frame_error=(0.1, 0.001)).to_text()
        'c1~bWluZQ~63~30~0_2~0.1_1e-3~2bfb1363'
        """
        return pack(self.name, self.n, self.k, self.snr_db, self.frame_error)

    @classmethod
    def from_text(cls, text: object) -> Self:
        """The curve, without notes, that `to_text` gave `text` for.

        Raises:
            CodeCurveError: For any other text, such as one that was edited or cut short.
        """
        return cls(**unpack(text))


def check_size(name: str, value: object) -> int:
    """`value` as an n or a k that a Scenario accepts."""
    try:
        return int(PARAMETERS[name].check(_native(value)))
    except ParameterError as error:
        raise CodeCurveError(str(error)) from None


def _native(value: Any) -> Any:
    """A NumPy or pandas value as a Python number or list; anything else as it is."""
    return value.tolist() if hasattr(value, "tolist") else value


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _array(name: str, values: object) -> Floats:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "iuf" or all(map(_is_number, array.flat)):
            return array.astype(float)
    except (ValueError, OverflowError):  # ragged, or too large for a float
        pass
    raise CodeCurveError(f"{name} must be a number or an array of numbers, not {quoted(values)}")


def _sequence(name: str, values: object, fewest: int, most: int) -> tuple[Any, ...]:
    values = _native(values)
    if not isinstance(values, list | tuple | range) or not fewest <= len(values) <= most:
        raise CodeCurveError(f"{name} must be a list of {fewest} to {most} items")
    return tuple(values)


def _numbers(name: str, values: object, low: float, high: float) -> tuple[float, ...]:
    numbers = [_native(value) for value in _sequence(name, values, 1, MOST_POINTS)]
    for value in numbers:
        if not (_is_number(value) and low <= value <= high):
            message = f"{name} must hold numbers from {low} to {high}, not {quoted(value)}"
            raise CodeCurveError(message)
    return tuple(map(float, numbers))


def _check_line(name: str, text: object, longest: int) -> None:
    if not isinstance(text, str) or len(text) > longest or not text.isprintable():
        raise CodeCurveError(f"{name} must be one line of at most {longest} characters")
