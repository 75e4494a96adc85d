"""Each field of an `NrLink`, declared once. Those that `Scenario` has too are taken from there."""

import numbers
from dataclasses import dataclass, replace
from typing import Any

from urllc_dash.scenario.fields import CHOICES, NUMBERS, PARAMETERS
from urllc_dash.scenario.nr.facts import CAPABILITIES, MOST_MISSED_ACK, MOST_MISSED_NACK
from urllc_dash.scenario.parameters import Choice, Number, Parameter


@dataclass(frozen=True, kw_only=True)
class WholeChoice(Choice):
    """One of a few whole numbers."""

    def check(self, value: object) -> Any:
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        text = f"{value:g}" if is_number and value in range(1000) else value
        if not isinstance(text, str) or text not in self.options:
            raise self.refusal(value)
        return int(text)


@dataclass(frozen=True, kw_only=True)
class TrafficChoice(Choice):
    """3GPP calls random traffic sporadic."""

    @property
    def allowed(self) -> str:
        return "one of sporadic, " + ", ".join(self.options)

    def check(self, value: object) -> str:
        is_sporadic = isinstance(value, str) and value.strip().lower() == "sporadic"
        return super().check(self.default if is_sporadic else value)


def _shared(section: str, *names: str, **defaults: Any) -> list[Parameter]:
    defaults = {name: PARAMETERS[name].default for name in names} | defaults
    return [replace(PARAMETERS[k], section=section, default=v) for k, v in defaults.items()]


_SPACINGS = {str(spacing): str(spacing) for spacing, _ in CAPABILITIES}
_MOST_BLOCKS = max(capability.most_blocks for capability in CAPABILITIES.values())
_TRAFFIC = CHOICES["traffic"]

# fmt: off
_DECLARED: tuple[Parameter, ...] = (
    Number(name="packet_bytes", label="Packet size", unit="bytes", default=32,
           limits=(1, 1500), slider=(1, 256, 1), whole=True, section="Requirement",
           help="With all its headers."),
    Number(name="deadline_ms", label="Deadline", unit="ms", default=1.0,
           limits=(0.001, 100), slider=(0.1, 10, 0.05), section="Requirement",
           help="From a packet's arrival until it is decoded."),
    *_shared("Requirement", target=1e-5),
    TrafficChoice(name="traffic", label="Traffic", default=_TRAFFIC.default,
                  options=_TRAFFIC.options, section="Requirement", help=_TRAFFIC.help),
    Number(name="packets_per_second", label="Rate", unit="packets/s", default=200.0,
           limits=(1, 100_000), slider=(10, 10_000, 0.05), log=True, section="Requirement",
           help="The packets of each user."),
    Number(name="survival_ms", label="Survival time", unit="ms", default=0.0,
           limits=(0, 100), slider=(0, 10, 0.5), section="Requirement",
           help="How long a periodic application can do without an update that was due."),
    *_shared("Requirement", "users"),
    WholeChoice(name="spacing", label="Spacing", unit="kHz", default=30, options=_SPACINGS,
                section="Carrier", help="Of the subcarriers; each doubling halves a symbol."),
    Number(name="resource_blocks", label="Resource blocks", default=12,
           limits=(1, _MOST_BLOCKS), slider=(1, 100, 1), whole=True, section="Carrier",
           help="Of 12 subcarriers each."),
    Number(name="symbols", label="Frame length", unit="symbols", default=2,
           limits=(1, 14), slider=(1, 14, 1), whole=True, section="Carrier",
           help="OFDM symbols in one frame; a slot has 14."),
    WholeChoice(name="capability", label="Capability", default=2, options={"1": "1", "2": "2"},
                section="Carrier", help="The device's processing capability; 2 is the faster."),
    Number(name="reference_elements", label="Reference signals", unit="elements", default=6,
           limits=(0, 48), slider=(0, 24, 1), whole=True, section="Carrier",
           help="Resource elements of each block and frame that carry no data."),
    replace(NUMBERS["snr_db"], section="Radio", default=5.0, slider=(-10, 30, 0.1),
            help="Of one resource element and antenna."),
    *_shared("Radio", channel="awgn"),
    *_shared("Radio", "modulation", "branches", "antennas", "pilots", "rice_factor", "bound"),
    *_shared("Repeats", "scheme", "combine", "threshold", "max_frames",
             missed_nack=MOST_MISSED_NACK, missed_ack=MOST_MISSED_ACK),
)
# fmt: on

NR_PARAMETERS = {parameter.name: parameter for parameter in _DECLARED}
NR_NUMBERS = {name: p for name, p in NR_PARAMETERS.items() if isinstance(p, Number)}
NR_DEFAULTS = {name: parameter.default for name, parameter in NR_PARAMETERS.items()}
