"""Requirements from standards on the paper's ideal link, each with a small 5G NR allocation."""

from dataclasses import dataclass
from typing import Any

from urllc_dash.scenario import Scenario
from urllc_dash.scenario.parts import REGISTRIES
from urllc_dash.scenario.units import nr_use_rate

SPACING_KHZ, RESOURCE_BLOCKS = 30, 4
_AGE_LIMIT_SECONDS, _LONGEST_AGE_LIMIT = 0.07, 200_000  # the latter in channel uses


def preset_use_rate(channel: str) -> float:
    """The allocation's channel uses per second, as `channel` counts them."""
    return nr_use_rate(SPACING_KHZ, RESOURCE_BLOCKS, real=REGISTRIES["channel"][channel].real_uses)


@dataclass(frozen=True)
class Preset:
    """Size, deadline and target are the requirement. The rest is a chosen starting point."""

    label: str
    size_bytes: int
    deadline_ms: float
    target: float
    frame_bits: int
    packets_per_second: float

    @property
    def requirement(self) -> str:
        return f"{self.size_bytes} bytes in {self.deadline_ms:g} ms at {self.target:.0e}"

    def fields(self, channel: str = "biawgn", use_rate: float | None = None) -> dict[str, Any]:
        """The scenario's fields on `channel`, by default at the allocation's rate."""
        rate = use_rate or preset_use_rate(channel)
        return {
            "k": 8 * self.size_bytes,
            "deadline": round(self.deadline_ms * rate / 1000),
            "target": self.target,
            "n": self.frame_bits // (1 if REGISTRIES["channel"][channel].real_uses else 2),
            "arrival_rate": float(f"{self.packets_per_second / rate:.4g}"),
            "age_limit": min(round(_AGE_LIMIT_SECONDS * rate), _LONGEST_AGE_LIMIT),
        }

    @property
    def scenario(self) -> Scenario:
        return Scenario(**self.fields())


PRESETS = {
    "3gpp": Preset("3GPP URLLC", 32, 1, 1e-5, frame_bits=640, packets_per_second=200),
    "automation": Preset(
        "Discrete automation", 255, 10, 1e-4, frame_bits=4200, packets_per_second=140
    ),
}
