"""Requirements from 3GPP, each with an allocation of our own choice to start from."""

from dataclasses import dataclass
from typing import Any

from urllc_dash.scenario.nr.link import NrLink


@dataclass(frozen=True)
class NrPreset:
    """`source` gives the `required` fields. We chose all others, the `chosen` ones included."""

    label: str
    source: str
    required: dict[str, Any]
    chosen: dict[str, Any]

    @property
    def link(self) -> NrLink:
        return NrLink(**self.required, **self.chosen)


NR_PRESETS = {
    "3gpp": NrPreset(
        "3GPP URLLC",
        "3GPP's general requirement for URLLC",
        {"packet_bytes": 32, "deadline_ms": 1, "target": 1e-5},
        {},
    ),
    "motion": NrPreset(
        "Motion control",
        "typical figures of 3GPP for motion control",
        {"packet_bytes": 40, "deadline_ms": 1, "traffic": "periodic"}
        | {"packets_per_second": 1000, "survival_ms": 1},
        {"target": 1e-6, "resource_blocks": 16},
    ),
    "automation": NrPreset(
        "Discrete automation",
        "typical figures of 3GPP for discrete automation",
        {"packet_bytes": 255, "deadline_ms": 10, "target": 1e-4},
        {"packets_per_second": 140, "symbols": 14, "capability": 1, "reference_elements": 12},
    ),
}
