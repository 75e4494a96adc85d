"""The requirement and the allocation are the truth, and channel uses derive from them."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from urllc_dash.scenario.definition import Description, Scenario, longest_time
from urllc_dash.scenario.fields import LONGEST_TIME, NUMBERS, PARAMETERS
from urllc_dash.scenario.nr import facts
from urllc_dash.scenario.nr.fields import NR_DEFAULTS, NR_PARAMETERS
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scenario.parts import REGISTRIES, Conflict
from urllc_dash.support.notation import plain_number, quoted

_SHARED = tuple(name for name in NR_PARAMETERS if name in PARAMETERS)
_ROUNDING = 1e-12  # of a product of decimals that stands for a whole number
_SINGLE = 1e-6  # the same for factors in single precision


@dataclass(frozen=True, kw_only=True)
class NrLink(Description):
    """A 5G NR link with a standing grant. Whatever takes a `Scenario` takes it.

    docs/planning.md lists its assumptions. Its other fields are those of `Scenario`.

    Attributes:
        packet_bytes: the size of a packet.
        deadline_ms: from a packet's arrival until it must be decoded.
        target: the largest share of packets, or with a survival time of runs, that may fail.
        traffic: "sporadic" (kept as "bernoulli") or "periodic".
        packets_per_second: of each user.
        survival_ms: how long a periodic application can do without an update that was due.
        spacing: of the subcarriers, in kHz: 15, 30, 60 or 120.
        resource_blocks: of 12 subcarriers each, at most as many as a carrier holds.
        symbols: OFDM symbols in a frame.
        capability: the device's processing capability, 1 or 2.
        reference_elements: resource elements of each block and frame that carry no data.

    >>> link = NrLink(packet_bytes=32, deadline_ms=1, spacing=30, resource_blocks=8, symbols=2)
    >>> link.use_rate, link.scenario.n, link.scenario.deadline
    (2688000.0, 192, 2688)
    """

    parameters: ClassVar = NR_PARAMETERS

    packet_bytes: int = NR_DEFAULTS["packet_bytes"]
    deadline_ms: float = NR_DEFAULTS["deadline_ms"]
    target: float = NR_DEFAULTS["target"]
    traffic: str = NR_DEFAULTS["traffic"]
    packets_per_second: float = NR_DEFAULTS["packets_per_second"]
    survival_ms: float = NR_DEFAULTS["survival_ms"]
    users: int = NR_DEFAULTS["users"]
    spacing: int = NR_DEFAULTS["spacing"]
    resource_blocks: int = NR_DEFAULTS["resource_blocks"]
    symbols: int = NR_DEFAULTS["symbols"]
    capability: int = NR_DEFAULTS["capability"]
    reference_elements: int = NR_DEFAULTS["reference_elements"]
    snr_db: float = NR_DEFAULTS["snr_db"]
    channel: str = NR_DEFAULTS["channel"]
    modulation: str = NR_DEFAULTS["modulation"]
    branches: int = NR_DEFAULTS["branches"]
    antennas: int = NR_DEFAULTS["antennas"]
    pilots: int = NR_DEFAULTS["pilots"]
    rice_factor: float = NR_DEFAULTS["rice_factor"]
    bound: str = NR_DEFAULTS["bound"]
    scheme: str = NR_DEFAULTS["scheme"]
    combine: int = NR_DEFAULTS["combine"]
    threshold: float | None = NR_DEFAULTS["threshold"]
    max_frames: int | None = NR_DEFAULTS["max_frames"]
    missed_nack: float = NR_DEFAULTS["missed_nack"]
    missed_ack: float = NR_DEFAULTS["missed_ack"]

    def __post_init__(self) -> None:
        for name, parameter in NR_PARAMETERS.items():
            self.__dict__[name] = parameter.check(self.__dict__[name])
        if (self.spacing, self.capability) not in facts.CAPABILITIES:
            raise self._conflict(
                f"NR has no capability {self.capability} at {self.spacing} kHz",
                "capability",
                "spacing",
            )
        if self.resource_blocks > (most := self.device.most_blocks):
            template = f"a carrier at {self.spacing} kHz with capability {self.capability} holds "
            template += f"{most} blocks, not {self.resource_blocks}"
            raise self._conflict(template, "resource_blocks", "spacing", "capability")
        if self.reference_elements >= facts.SUBCARRIERS * self.symbols:
            template = "{reference_elements} leaves no data with {symbols}"
            raise self._conflict(template, "reference_elements", "symbols")
        if self.survival_ms and REGISTRIES["traffic"][self.traffic].memoryless:
            template = "a survival time needs periodic traffic"
            raise self._conflict(template, "survival_ms", "traffic")
        if self.deadline_ms > (longest := self.longest_deadline_ms):
            template = f"{{deadline_ms}} is beyond the {plain_number(longest)} ms that are computed"
            template += " with {spacing}, {resource_blocks} and {symbols}"
            raise self._conflict(template, "deadline_ms", "spacing", "resource_blocks", "symbols")
        _ = self.scenario

    def _conflict(self, template: str, *fields: str) -> Conflict:
        return Conflict(template, {name: getattr(self, name) for name in fields})

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        if unknown := changes.keys() - NR_PARAMETERS.keys():
            known = ", ".join(NR_PARAMETERS)
            raise ParameterError(f"{quoted(min(unknown))} is not a field; the fields are {known}")
        return dataclasses.replace(self, **changes)

    @property
    def device(self) -> facts.Capability:
        return facts.CAPABILITIES[self.spacing, self.capability]

    @property
    def _counting(self) -> tuple[str, int]:
        """The scenario's channel, and its uses in a resource element.

        QPSK is two real uses. Where a frame would have too many, the same link is counted in
        complex ones.
        """
        channel = REGISTRIES["channel"][self.channel]
        if not channel.real_uses:
            return self.channel, 1
        elements = facts.SUBCARRIERS * self.resource_blocks * self.symbols
        fits = 2 * elements <= NUMBERS["n"].limits[1] or not channel.in_complex_uses
        return (self.channel, 2) if fits else (channel.in_complex_uses, 1)

    @property
    def _symbol(self) -> int:
        """Channel uses in one OFDM symbol."""
        return facts.SUBCARRIERS * self.resource_blocks * self._counting[1]

    @property
    def use_rate(self) -> float:
        """Channel uses per second."""
        return 1000.0 * facts.symbols_per_ms(self.spacing) * self._symbol

    @property
    def _longest_time(self) -> int:
        return min(longest_time(self.symbols * self._symbol), LONGEST_TIME)

    @property
    def longest_deadline_ms(self) -> float:
        """For this allocation; never below 10 ms."""
        return math.floor(1e6 * self._longest_time / self.use_rate) / 1000

    @property
    def losses_to_fail(self) -> int:
        """How many packets in a row must be lost for the application to fail."""
        return math.floor(self.survival_ms * self.packets_per_second / 1000 * (1 + _SINGLE)) + 1

    @property
    def scenario(self) -> Scenario:
        """The link in channel uses. Its age limit is one mean gap, the deadline and the survival
        time, as far as that is computed."""
        symbol, (channel, uses) = self._symbol, self._counting
        elements = facts.SUBCARRIERS * self.symbols
        data = min(elements - self.reference_elements, facts.MOST_DATA_ELEMENTS)
        stale_ms = 1000 / self.packets_per_second + self.deadline_ms + self.survival_ms
        shared = {name: getattr(self, name) for name in _SHARED}
        if channel != self.channel:  # the fields must still suit the channel that was asked for
            Scenario(**{name: shared[name] for name in ("channel", "modulation", "bound")})
        shared["channel"] = channel
        return Scenario(
            **shared,
            n=self.symbols * symbol,
            overhead=(elements - data) * self.resource_blocks * uses,
            k=8 * self.packet_bytes,
            arrival_rate=self.packets_per_second / self.use_rate,
            deadline=self._uses(self.deadline_ms),
            age_limit=min(self._uses(stale_ms), self._longest_time),
            processing_time=self.device.processing * symbol,
            feedback_delay=self.device.feedback * symbol,
            timing="slotted",
            retransmit="parallel",
            delay_of="packet",
            policy="lcfs-s",
        )

    @property
    def ideal(self) -> Scenario:
        """The paper's link with the same frames and traffic. With a survival time its repeats
        still go in parallel, so that one loss does not cause the next."""
        return self.scenario.replace(
            **dict.fromkeys(("overhead", "processing_time", "feedback_delay"), 0),
            **dict.fromkeys(("missed_nack", "missed_ack"), 0),
            timing="sync",
            delay_of="bulk",
            retransmit="parallel" if self.losses_to_fail > 1 else "wait",
        )

    def _uses(self, ms: float) -> int:
        """A delay is a whole number of uses, so it reaches x exactly when it reaches ⌈x⌉."""
        return math.ceil(ms * self.use_rate / 1000 * (1 - _ROUNDING))
