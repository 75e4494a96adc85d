"""Requirements from standards, each placed on a small 5G NR allocation."""

from dataclasses import dataclass

from urllc_dash.scenario import Scenario
from urllc_dash.units import nr_use_rate

_USE_RATE = nr_use_rate(30, 4, real=True)


@dataclass(frozen=True)
class Preset:
    """Packet size, deadline and target are the requirement. The rest is a chosen starting point."""

    label: str
    requirement: str
    scenario: Scenario
    use_rate: float = _USE_RATE


def _scenario(
    size: int, deadline_ms: float, target: float, n: int, packets_per_s: float, age_ms: float
) -> Scenario:
    return Scenario(
        k=8 * size,
        deadline=round(deadline_ms * _USE_RATE / 1000),
        target=target,
        n=n,
        arrival_rate=float(f"{packets_per_s / _USE_RATE:.4g}"),
        age_limit=round(age_ms * _USE_RATE / 1000),
    )


PRESETS = {
    "3gpp": Preset("3GPP URLLC", "32 bytes, 1 ms, 1e-5", _scenario(32, 1, 1e-5, 640, 200, 70)),
    "automation": Preset(
        "Discrete automation", "255 bytes, 10 ms, 1e-4", _scenario(255, 10, 1e-4, 4200, 140, 70)
    ),
}
