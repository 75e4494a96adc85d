"""The frozen, validated description of one link."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from operator import itemgetter
from typing import Any, ClassVar, Self

from urllc_dash.scenario.fields import CHOICES, PARAMETERS
from urllc_dash.scenario.parameters import Parameter, ParameterError
from urllc_dash.scenario.parts import (
    CHECKS,
    REGISTRIES,
    Check,
    Conflict,
    Labels,
    Part,
    conflict,
    not_covered,
)
from urllc_dash.support.notation import quoted

# The exact recursions cost a time limit's length times the frames in it. So a limit beyond
# ANY_FRAME_SIZE channel uses may span at most MOST_FRAMES frames, and one beyond _LONG at most
# _MOST_FRAMES_IF_LONG, which hold the 1120 symbols of 10 ms at 120 kHz.
ANY_FRAME_SIZE, MOST_FRAMES = 20_000, 5000
_LONG, _MOST_FRAMES_IF_LONG = 200_000, 1200

DEFAULTS = {name: parameter.default for name, parameter in PARAMETERS.items()}
PART_FIELDS = tuple(name for name, choice in CHOICES.items() if isinstance(choice.options, Labels))
_parts_of = itemgetter(*PART_FIELDS)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A link, its traffic and its requirement. Times are in channel uses.

    The defaults give the model of Devassy et al. A bad value or combination raises a ValueError
    that names the field; docs/reference.md lists the ranges.

    Attributes:
        snr_db: signal-to-noise ratio ρ of one channel use and antenna, in dB.
        n: how long a frame lasts.
        k: information bits in a packet.
        arrival_rate: mean packets per channel use, λ.
        deadline: a delay this long or longer is a violation.
        age_limit: a peak age this high or higher is a violation.
        target: the largest violation probability that throughput and design accept.
        scheme: "arq", "chase", "ir" or "vlsf".
        threshold: γ in nats at which a VLSF receiver stops; None takes the best.
        max_frames: frames after which a packet is given up; None for no limit.
        timing: "sync" counts delay from the next frame boundary and "slotted" from the arrival;
            under "async" a frame may start in any channel use.
        delay_of: "bulk" for the last of the packets that come together, "packet" for any one.
        policy: the peak-age queue: "fcfs-1", "fcfs-2", "lcfs-q" or "lcfs-s".
        frame_error: a known ARQ frame error ε, in place of the bound.
        bound: where ε comes from otherwise: "rcus", "rcu", "normal" or "metaconverse".
        channel: "biawgn" (real uses), or the complex "awgn", "rayleigh" or "rician".
        branches: independently fading blocks in a frame.
        antennas: receive antennas.
        pilots: uses of each block spent on estimation; 0 means a known channel.
        feedback_delay: from a frame's end to the earliest frame that can act on its feedback.
        processing_time: added once to every delay and peak age.
        overhead: uses of each frame that carry no data.
        retransmit: "wait" idles until the feedback; "parallel" goes on with the next packet.
        missed_nack: chance that a NACK is read as ACK.
        missed_ack: chance that an ACK is read as NACK.
        traffic: "bernoulli" or "periodic".
        burst: packets that arrive together.
        users: flows that take frames in turn, this one among them.
        receivers: receivers that must all decode.
        modulation: "qpsk", "16qam", "64qam" or "256qam", on the complex channels.
        rice_factor: line-of-sight power over scattered power, linear.
        combine: frames that "chase" and "ir" combine before they start afresh.
        chase_errors: known errors after 1, 2, … frames under "chase", in place of the bound. The
            last also serves every later frame. `CodeCurve.apply` fills it.

    >>> Scenario(n=60).replace(snr_db=2).snr_db
    2.0
    """

    snr_db: float = DEFAULTS["snr_db"]
    n: int = DEFAULTS["n"]
    k: int = DEFAULTS["k"]
    arrival_rate: float = DEFAULTS["arrival_rate"]
    deadline: int = DEFAULTS["deadline"]
    age_limit: int = DEFAULTS["age_limit"]
    target: float = DEFAULTS["target"]
    scheme: str = DEFAULTS["scheme"]
    threshold: float | None = DEFAULTS["threshold"]
    max_frames: int | None = DEFAULTS["max_frames"]
    timing: str = DEFAULTS["timing"]
    delay_of: str = DEFAULTS["delay_of"]
    policy: str = DEFAULTS["policy"]
    frame_error: float | None = DEFAULTS["frame_error"]
    bound: str = DEFAULTS["bound"]
    channel: str = DEFAULTS["channel"]
    branches: int = DEFAULTS["branches"]
    antennas: int = DEFAULTS["antennas"]
    pilots: int = DEFAULTS["pilots"]
    feedback_delay: int = DEFAULTS["feedback_delay"]
    processing_time: int = DEFAULTS["processing_time"]
    overhead: int = DEFAULTS["overhead"]
    retransmit: str = DEFAULTS["retransmit"]
    missed_nack: float = DEFAULTS["missed_nack"]
    missed_ack: float = DEFAULTS["missed_ack"]
    traffic: str = DEFAULTS["traffic"]
    burst: int = DEFAULTS["burst"]
    users: int = DEFAULTS["users"]
    receivers: int = DEFAULTS["receivers"]
    modulation: str = DEFAULTS["modulation"]
    rice_factor: float = DEFAULTS["rice_factor"]
    combine: int = DEFAULTS["combine"]
    chase_errors: tuple[float, ...] | None = DEFAULTS["chase_errors"]

    def __post_init__(self) -> None:
        for name, parameter in PARAMETERS.items():
            self.__dict__[name] = parameter.check(self.__dict__[name])
        self._check_combination()

    @property
    def blocklength(self) -> int:
        """The uses of a frame that the channel sees. `n` is how long the frame lasts."""
        return self.n - self.overhead

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        fields = self.__dict__.copy()
        for name, value in changes.items():
            fields[name] = _parameter(name).check(value)
        return self._of_checked(fields)

    @classmethod
    def _of_checked(cls, fields: dict[str, Any]) -> Self:
        """Sweeps make thousands of copies, so the fields that stay are not checked again."""
        copy = object.__new__(cls)
        object.__setattr__(copy, "__dict__", fields)
        copy._check_combination()
        return copy

    def _check_combination(self) -> None:
        fields = self.__dict__
        if fields["overhead"] >= fields["n"]:
            raise conflict(self, "{overhead} leaves no data in {n}", "overhead", "n")
        if fields["users"] > 1 and fields["timing"] == "async":
            raise not_covered(self, "users", "timing", "turns need a grid of frames")
        if (checks := CHECKS.get(parts := _parts_of(fields))) is None:
            checks = CHECKS[parts] = list(_checks(parts))
        for check in checks:
            if found := check(self):
                raise found
        for name in ("deadline", "age_limit"):
            if fields[name] > ANY_FRAME_SIZE and fields[name] > longest_time(self.n):
                most = f"{longest_time(self.n)} channel uses"
                raise conflict(self, f"{{{name}}} must be at most {most} at {{n}}", name, "n")


def _parameter(name: str) -> Parameter:
    if name not in PARAMETERS:
        known = ", ".join(PARAMETERS)
        raise ParameterError(f"{quoted(name)} is not a field; the fields are {known}")
    return PARAMETERS[name]


def _checks(parts: tuple[str, ...]) -> Iterator[Check]:
    """All that can object to a scenario whose `PART_FIELDS` have these values."""
    for field, name in zip(PART_FIELDS, parts, strict=True):
        registry = REGISTRIES[field]
        if registry.exclusive:
            yield partial(_foreign_field, field, registry.foreign_fields(name))
        check = registry[name].conflict
        if getattr(check, "__func__", None) is not vars(Part)["conflict"].__func__:
            yield check


def _foreign_field(field: str, foreign: tuple[str, ...], scenario: Scenario) -> Conflict | None:
    """The first of the `foreign` fields that is set, although the part in `field` lacks it."""
    values = scenario.__dict__
    for other in foreign:
        if values[other] != DEFAULTS[other]:
            owner = next(key for key, part in REGISTRIES[field].items() if other in part.fields)
            return Conflict(f"{{{other}}} needs {{{field}}}", {other: values[other], field: owner})
    return None


class Description(ABC):
    """A link in terms of its own, from which a `Scenario` derives."""

    parameters: ClassVar[Mapping[str, Parameter]]

    @property
    @abstractmethod
    def scenario(self) -> Scenario: ...

    @abstractmethod
    def replace(self, **changes: Any) -> Self: ...


def check_scenario(value: object) -> Scenario:
    if isinstance(value, Scenario):
        return value
    if isinstance(value, Description):
        return value.scenario
    raise TypeError(f"a Scenario is needed, or an NrLink, not {type(value).__name__}")


def changed(link: Scenario | Description, changes: Mapping[str, Any]) -> Scenario | Description:
    """`link` with `changes`. Fields that only its scenario has are set on that."""
    if isinstance(link, Scenario):
        return link.replace(**changes)
    derived = {k: v for k, v in changes.items() if k in PARAMETERS and k not in link.parameters}
    link = link.replace(**{k: v for k, v in changes.items() if k not in derived})
    return link.scenario.replace(**derived) if derived else link


def with_each(scenario: Scenario, field: str, values: Iterable[Any]) -> list[Scenario]:
    """As `replace` with each of `values`, but quicker."""
    checked, fields = map(_parameter(field).check, values), scenario.__dict__
    return [scenario._of_checked(fields | {field: value}) for value in checked]


def unused_fields(scenario: Scenario) -> tuple[str, ...]:
    """The fields that belong only to parts that `scenario` has not chosen."""
    return tuple(
        other
        for field in PART_FIELDS
        for other in REGISTRIES[field].foreign_fields(getattr(scenario, field))
    )


def implied_by(changes: dict[str, Any]) -> dict[str, Any]:
    """The defaults to which fields return when `changes` choose a part that does not have them."""
    return {
        other: DEFAULTS[other]
        for field in PART_FIELDS
        if field in changes and REGISTRIES[field].exclusive
        for other in REGISTRIES[field].foreign_fields(changes[field])
    }


def longest_time(n: int) -> int:
    """The longest deadline or age limit that goes with frame size `n`."""
    return max(ANY_FRAME_SIZE, min(MOST_FRAMES * n, _LONG), _MOST_FRAMES_IF_LONG * n)


def smallest_frame(scenario: Scenario) -> int:
    """The smallest frame size that the other fields of `scenario` allow."""
    longest = max(scenario.deadline, scenario.age_limit)
    frames = MOST_FRAMES if longest <= _LONG else _MOST_FRAMES_IF_LONG
    for_time = 1 if longest <= ANY_FRAME_SIZE else -(-longest // frames)
    channel = REGISTRIES["channel"][scenario.channel].of(scenario)
    for_scheme = REGISTRIES["scheme"][scenario.scheme].shortest_blocklength(scenario)
    return max(for_time, max(channel.shortest_frame, for_scheme) + scenario.overhead)
