"""The frozen, validated description of one link."""

from dataclasses import dataclass
from typing import Any, Self

from urllc_dash.scenario.parameters import FADING_FIELDS, PARAMETERS, ParameterError
from urllc_dash.support.notation import quoted

# The exact recursions cost the square of the number of frames in a time limit, so a limit
# beyond ANY_FRAME_SIZE channel uses may span at most MOST_FRAMES frames.
ANY_FRAME_SIZE = 20_000
MOST_FRAMES = 5000


def _default(name: str) -> Any:
    return PARAMETERS[name].default


_NO_FADING = tuple(map(_default, FADING_FIELDS))


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A link, its traffic and its requirement. Times are in channel uses.

    >>> Scenario(n=60).replace(snr_db=2).snr_db
    2.0
    """

    snr_db: float = _default("snr_db")
    n: int = _default("n")
    k: int = _default("k")
    arrival_rate: float = _default("arrival_rate")
    deadline: int = _default("deadline")
    age_limit: int = _default("age_limit")
    target: float = _default("target")
    scheme: str = _default("scheme")
    threshold: float | None = _default("threshold")
    max_frames: int | None = _default("max_frames")
    timing: str = _default("timing")
    delay_of: str = _default("delay_of")
    policy: str = _default("policy")
    frame_error: float | None = _default("frame_error")
    bound: str = _default("bound")
    channel: str = _default("channel")
    branches: int = _default("branches")
    antennas: int = _default("antennas")
    pilots: int = _default("pilots")

    def __post_init__(self) -> None:
        for name, parameter in PARAMETERS.items():
            self.__dict__[name] = parameter.check(self.__dict__[name])
        self._check_combination()

    @property
    def blocklength(self) -> int:
        """The uses of a frame that the channel sees. `n` is how long the frame lasts."""
        return self.n

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        # Sweeps make thousands of copies, so only what changes is checked again.
        copy = object.__new__(type(self))
        copy.__dict__.update(self.__dict__)
        for name, value in changes.items():
            if name not in PARAMETERS:
                known = ", ".join(PARAMETERS)
                raise ParameterError(f"{quoted(name)} is not a field; the fields are {known}")
            copy.__dict__[name] = PARAMETERS[name].check(value)
        copy._check_combination()
        return copy

    def _check_combination(self) -> None:
        if self.scheme == "vlsf" and self.bound != "rcus":
            message = f"bound={self.bound} is not covered with scheme=vlsf: it is for ARQ"
            raise ParameterError(message, "bound", "scheme")
        if self.channel == "rayleigh":
            self._check_fading()
        elif (self.branches, self.antennas, self.pilots) != _NO_FADING:
            for name in FADING_FIELDS:
                if (value := getattr(self, name)) != _default(name):
                    message = f"{name}={value} needs channel=rayleigh, not {self.channel}"
                    raise ParameterError(message, name, "channel")
        for name in ("deadline", "age_limit"):
            value = self.__dict__[name]
            if value > ANY_FRAME_SIZE and value > (most := longest_time(self.n)):
                message = f"{name} must be at most {most} channel uses at n={self.n}, not {value}"
                raise ParameterError(message, name, "n")

    def _check_fading(self) -> None:
        if self.bound != "rcus":
            message = f"bound={self.bound} is not covered with channel=rayleigh: use bound=rcus"
            raise ParameterError(message, "bound", "channel")
        if self.scheme == "vlsf" and self.pilots:
            message = f"pilots={self.pilots} is not covered with scheme=vlsf: use pilots=0 or ARQ"
            raise ParameterError(message, "pilots", "scheme")
        if self.n < (least := self.branches * (self.pilots + 1)):
            raise ParameterError(
                f"n must be at least {least} to leave data in each of branches={self.branches} "
                f"blocks with pilots={self.pilots}, not {self.n}",
                *("pilots", "branches", "n"),
            )


def check_scenario(value: object) -> Scenario:
    if not isinstance(value, Scenario):
        raise TypeError(f"a Scenario is needed, not {type(value).__name__}")
    return value


def longest_time(n: int) -> int:
    """The longest deadline or age limit that goes with frame size `n`."""
    return max(ANY_FRAME_SIZE, MOST_FRAMES * n)


def smallest_frame(scenario: Scenario) -> int:
    """The smallest frame size that the other fields of `scenario` allow."""
    longest = max(scenario.deadline, scenario.age_limit)
    for_time = 1 if longest <= ANY_FRAME_SIZE else -(-longest // MOST_FRAMES)
    return max(for_time, scenario.branches * (scenario.pilots + 1))
