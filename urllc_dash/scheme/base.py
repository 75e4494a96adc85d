"""What a scheme is: its law of τ for the exact model, and its draws for the simulator."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from urllc_dash.channel import CHANNELS, channel_of
from urllc_dash.channel.bounds.kinds import Nature
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.lists import rows_alike
from urllc_dash.scenario.parts import Part, Pen, Registry
from urllc_dash.service.law import ServiceLaw, Stops
from urllc_dash.support.arrays import Floats, Ints, Rows

Calibration = tuple[float, ...]
QUEUE_RESOLUTION = 1e-20  # what is left when the errors are given


class Decoders(Rows, ABC):
    """The receivers of many scenarios under one scheme, one for each row."""

    @property
    def frame_error(self) -> Floats | None:
        """The chance that the first frame fails, if the scheme has such a figure."""
        return None

    @property
    def threshold(self) -> Floats | None:
        return None

    @property
    @abstractmethod
    def round_frames(self) -> Ints:
        """How many frames each row's law lists, at most."""

    @property
    @abstractmethod
    def restart(self) -> Floats:
        """As in the law."""

    @abstractmethod
    def law(self) -> ServiceLaw: ...


class Reception(NamedTuple):
    """One frame at one receiver. `evidence` is what it has gathered after each use, in nats."""

    decoded: bool
    evidence: Floats | None = None


class Scheme(Part):
    """How a receiver uses the frames of one packet.

    Attributes:
        summary: what it does, in one sentence.
        pen: how its curves are drawn.
        rival: the scheme that plots draw beside it.
        shared_fields: those of its fields in which the rows of one `Decoders` must agree.
        memoryless: whether each frame succeeds independently of the others.
        can_be_wrong: whether the receiver may accept a wrong message.
        costly: whether a frame size costs so much that plots should take fewer of them.
        takes_code: whether it can run on a code's measured errors. Otherwise ARQ stands in,
            unless `code_obstacle` says why a code curve is refused.
    """

    summary: ClassVar[str]
    pen: ClassVar[Pen]
    rival: ClassVar[str] = "arq"
    shared_fields: ClassVar[tuple[str, ...]] = ()
    memoryless: ClassVar[bool] = False
    can_be_wrong: ClassVar[bool] = False
    costly: ClassVar[bool] = False
    takes_code: ClassVar[bool] = False
    code_obstacle: ClassVar[str] = ""

    @property
    def has_threshold(self) -> bool:
        return "threshold" in self.fields

    def adopt(self, scenario: Scenario) -> Scenario:
        """The same link under this scheme; raises `ParameterError` where that is not covered."""
        return scenario.replace(scheme=self.name)

    def known_error(self, scenario: Scenario) -> float | None:
        """The frame error that the scenario gives in place of a bound, if this scheme uses it."""
        return scenario.frame_error if "frame_error" in self.fields else None

    def code_fields(self, errors: Sequence[float] | None) -> dict[str, Any]:
        """The fields that put a code's `errors` after 1, 2, … added copies in place of the bound.

        None gives the fields that bring the bound back.
        """
        return {}

    def shortest_blocklength(self, scenario: Scenario) -> int:
        """The fewest uses of a frame for which it can compute this link."""
        return 1

    def may_have_caveats(self, scenario: Scenario) -> bool:
        """False if `caveat` is empty for this channel and k, whatever the other numbers."""
        return False

    def caveat(self, scenario: Scenario, threshold: float | None) -> str:
        """One sentence on what is not assured here, if anything, at the `threshold` in use."""
        return ""

    def resolution(self, scenario: Scenario) -> float:
        """The smallest probability that its methods resolve."""
        return CHANNELS[scenario.channel].resolution

    @abstractmethod
    def nature(self, scenario: Scenario) -> Nature:
        """What kind of result its figures are."""

    @abstractmethod
    def decoders(self, scenarios: Sequence[Scenario]) -> Decoders: ...

    @abstractmethod
    def calibration(self, scenario: Scenario, exact: Any) -> Calibration:
        """All that the simulator takes from the `exact` result."""

    @abstractmethod
    def check_calibration(self, numbers: Sequence[float]) -> Calibration:
        """`numbers` from a browser as a calibration, or a ValueError."""

    @abstractmethod
    def draw(
        self, rng: np.random.Generator, scenario: Scenario, calibration: Calibration, packets: int
    ) -> tuple[Stops, Stops]:
        """One receiver's next packets, in the delay queue and in the age queue."""

    @abstractmethod
    def receive(
        self,
        rng_of_frame: Callable[[int], np.random.Generator],
        scenario: Scenario,
        calibration: Calibration,
        metric: str,
    ) -> Iterator[Reception]:
        """One packet at one receiver, frame by frame, in the "delay" or the "age" queue."""

    def stop_level(self, calibration: Calibration, metric: str) -> float | None:
        """The evidence at which `receive` stops, if it gathers any."""
        return None

    def error_unit(self, scenario: Scenario, calibration: Calibration, metric: str) -> float:
        """What an `error_share` of 1 counts in the undetected error."""
        return 0.0

    def draw_work(self, scenario: Scenario, calibration: Calibration) -> float:
        """Roughly what `draw` costs for one packet, in noise samples."""
        return 0.0


SCHEMES: Registry[Scheme] = Registry("scheme")


def scheme_of(scenario: Scenario) -> Scheme:
    return SCHEMES[scenario.scheme]


def is_costly(scenario: Scenario) -> bool:
    """Whether plots should take few frame sizes of `scenario`."""
    return scheme_of(scenario).costly or channel_of(scenario).costly


def rows_on_one_channel(scenarios: Sequence[Scenario], *fields: str) -> list[list[int]]:
    """The rows that have the same channel and agree in `fields`."""
    of_channels = dict.fromkeys(name for kind in CHANNELS.values() for name in kind.fields)
    return rows_alike(scenarios, "channel", "snr_db", *of_channels, *fields)
