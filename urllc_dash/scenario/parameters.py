"""Each parameter, declared once. Validation, sliders, URL keys, flags and docs derive from here."""

import math
import numbers
from dataclasses import dataclass, field
from typing import Any, Literal

from urllc_dash.support.notation import parse_number, plain_number, quoted

_REAL = (int, float, numbers.Real)  # the abstract class alone is slow to test
_UNSET_WORDS = ("", "none", "null", "best", "auto", "off")


class ParameterError(ValueError):
    """A refused value. `fields` names what to change, the most likely culprit first."""

    def __init__(self, message: str, *fields: str) -> None:
        super().__init__(message)
        self.fields = fields


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """What numbers and choices have in common."""

    name: str
    label: str
    default: Any
    help: str
    symbol: str = ""
    unit: str = ""

    @property
    def noun(self) -> str:
        """The label as it stands inside a sentence."""
        return self.label if self.label.isupper() else self.label.lower()

    @property
    def allowed(self) -> str:
        """The accepted values, in words."""
        raise NotImplementedError

    def check(self, value: object) -> Any:
        """The value in its canonical type, or a `ParameterError`."""
        raise NotImplementedError

    def parse(self, text: str) -> Any:
        """`check` for text from a box, a URL or a command line."""
        raise NotImplementedError

    def text(self, value: Any) -> str:
        """Text that `parse` reads back as `value`."""
        return str(value)

    def refusal(self, value: object) -> ParameterError:
        return ParameterError(f"{self.name} must be {self.allowed}, not {quoted(value)}", self.name)


@dataclass(frozen=True, kw_only=True)
class Number(Parameter):
    """A number within `limits`. A slider covers `slider` = (low, high, step); on a `log`
    slider the step is in decades. `unset` says what None means, where it is allowed."""

    limits: tuple[float, float]
    slider: tuple[float, float, float]
    whole: bool = False
    log: bool = False
    unset: str = ""
    dimension: Literal["", "time", "rate", "bits"] = ""

    @property
    def allowed(self) -> str:
        low, high = map(plain_number, self.limits)
        kind = "a whole number" if self.whole else "a number"
        unit = f" {self.unit}" if self.unit else ""
        unset = f", or None ({self.unset})" if self.unset else ""
        return f"{kind} from {low} to {high}{unit}{unset}"

    def check(self, value: object) -> float | int | None:
        if value is None and self.unset:
            return None
        if isinstance(value, bool) or not isinstance(value, _REAL):
            raise self.refusal(value)
        number: Any = value
        if not self.limits[0] <= number <= self.limits[1]:
            raise self.refusal(value)
        if self.whole and number != math.floor(number):
            raise self.refusal(value)
        return int(number) if self.whole else float(number) + 0.0

    def parse(self, text: str) -> float | int | None:
        if self.unset and text.strip().lower() in (*_UNSET_WORDS, self.unset):
            return None
        try:
            return self.check(parse_number(text, grouping=self.whole or self.limits[1] > 1e4))
        except ValueError:
            raise self.refusal(text) from None

    def text(self, value: float | None) -> str:
        return self.unset if value is None else plain_number(value)


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    """One of `options`, which maps each value to its label."""

    options: dict[str, str] = field(hash=False)

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)

    def check(self, value: object) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise self.refusal(value)
        return str(value)

    def parse(self, text: str) -> str:
        value = text.strip().lower()
        return self.check(value if value in self.options else text)


POLICY_MEANING = {
    "fcfs-1": "Holds one packet; drops arrivals while busy.",
    "fcfs-2": "Holds two packets; keeps the first to wait.",
    "lcfs-q": "Holds two packets; keeps the newest to wait.",
    "lcfs-s": "The newest packet preempts the one in service.",
}

# fmt: off
_DECLARED: tuple[Parameter, ...] = (
    Number(name="snr_db", label="SNR", symbol="ρ", unit="dB", default=1.0,
           limits=(-10, 20), slider=(-5, 10, 0.1),
           help="Signal-to-noise ratio of one channel use."),
    Number(name="n", label="Frame size", symbol="n", unit="channel uses", default=91,
           limits=(1, 10_000), slider=(1, 250, 1), whole=True,
           help="Channel uses between two acknowledgements."),
    Number(name="k", label="Packet size", symbol="k", unit="bits", default=30,
           limits=(1, 2048), slider=(1, 128, 1), whole=True, dimension="bits",
           help="Information bits in one packet."),
    Number(name="arrival_rate", label="Arrival rate", symbol="λ", unit="per channel use",
           default=1e-3, limits=(1e-7, 1), slider=(1e-5, 1e-1, 0.05), log=True, dimension="rate",
           help="Chance that a packet arrives in one channel use."),
    Number(name="deadline", label="Deadline", unit="channel uses", default=300,
           limits=(1, 200_000), slider=(10, 1000, 10), whole=True, dimension="time",
           help="A delay this long or longer is a violation."),
    Number(name="age_limit", label="Age limit", unit="channel uses", default=1000,
           limits=(1, 200_000), slider=(50, 5000, 50), whole=True, dimension="time",
           help="A peak age this high or higher is a violation."),
    Number(name="target", label="Target", default=1e-3,
           limits=(1e-12, 0.5), slider=(1e-9, 1e-1, 0.5), log=True,
           help="The largest violation probability that you accept."),
    Choice(name="scheme", label="Scheme", default="arq", options={"arq": "ARQ", "vlsf": "VLSF"},
           help="ARQ retries afresh; VLSF gathers evidence."),
    Number(name="threshold", label="Threshold", symbol="γ", unit="nats", default=None,
           limits=(0.1, 2000), slider=(14, 56, 0.25), unset="best",
           help="Evidence at which a VLSF receiver stops."),
    Number(name="max_frames", label="Frame limit", unit="frames", default=None,
           limits=(1, 1000), slider=(1, 20, 1), whole=True, unset="unlimited",
           help="A packet is given up after this many frames."),
    Choice(name="timing", label="Timing", default="sync",
           options={"sync": "Synchronous", "async": "Asynchronous"},
           help="Synchronous delay leaves out the wait for the frame boundary, "
                "so asynchronous delay can look worse."),
    Choice(name="delay_of", label="Delay of", default="bulk",
           options={"bulk": "Bulk", "packet": "Packet"},
           help="A bulk is all that arrives in one frame; it leaves with its last packet."),
    Choice(name="policy", label="Age policy", default="lcfs-q",
           options={policy: policy.upper() for policy in POLICY_MEANING},
           help="Which packets the peak-age queue keeps."),
    Number(name="frame_error", label="Known frame error", symbol="ε", default=None,
           limits=(0, 1), slider=(1e-6, 1, 0.1), log=True, unset="bound",
           help="A known ARQ frame error, used in place of the bound."),
    Choice(name="bound", label="Bound", default="rcus",
           options={"rcus": "RCUs", "normal": "Normal", "metaconverse": "Converse"},
           help="ARQ frame error: achievable, approximate, or what no code can beat."),
    Choice(name="channel", label="Channel", default="biawgn",
           options={"biawgn": "bi-AWGN", "rayleigh": "Rayleigh"},
           help="BPSK on real Gaussian noise, or QPSK on complex block fading."),
    Number(name="branches", label="Branches", default=1,
           limits=(1, 32), slider=(1, 12, 1), whole=True,
           help="Independently fading blocks in one frame."),
    Number(name="antennas", label="Antennas", default=1,
           limits=(1, 8), slider=(1, 8, 1), whole=True,
           help="Receive antennas; the SNR counts per antenna."),
    Number(name="pilots", label="Pilots", unit="per block", default=0,
           limits=(0, 64), slider=(0, 16, 1), whole=True,
           help="Channel uses spent on estimation; 0 means a known channel."),
)
# fmt: on

PARAMETERS: dict[str, Parameter] = {parameter.name: parameter for parameter in _DECLARED}
NUMBERS = {name: p for name, p in PARAMETERS.items() if isinstance(p, Number)}
CHOICES = {name: p for name, p in PARAMETERS.items() if isinstance(p, Choice)}
FADING_FIELDS = ("branches", "antennas", "pilots")
