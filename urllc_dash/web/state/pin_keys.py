"""A pin in the link: its fields, its real units and its code, as a query of their own."""

from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import parse_qsl

from urllc_dash.channel import channel_of
from urllc_dash.codes import CodeCurve
from urllc_dash.figures.pins import Pin
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.units import RESOURCE_BLOCKS, SPACING, USE_RATE, nr_use_rate
from urllc_dash.support.notation import pretty_number
from urllc_dash.web.state.code_slots import checksum

UNIT_KEYS = {parameter.name: parameter for parameter in (USE_RATE, SPACING, RESOURCE_BLOCKS)}


def pinned_units(text: str) -> dict[str, Any]:
    """The `UNIT_KEYS` that the pin was made with, if it was made in real units."""
    return {key: UNIT_KEYS[key].parse(value) for key, value in parse_qsl(text) if key in UNIT_KEYS}


def pinned(name: str, text: str, codes: Iterable[CodeCurve]) -> Pin:
    fields = {key: value for key, value in parse_qsl(text) if key not in UNIT_KEYS}
    wanted, units = fields.pop("code", ""), pinned_units(text)
    known = {key: PARAMETERS[key].parse(fields[key]) for key in fields if key in PARAMETERS}
    scenario = Scenario().replace(**(fields | known))
    code = next((one for one in codes if wanted and checksum(one) == wanted), None)
    lacks_code = bool(wanted and not code)
    return Pin(name, scenario, units.get("use_rate"), code, lacks_code, origin(scenario, units))


def origin(scenario: Scenario, keys: Mapping[str, Any]) -> str:
    """The allocation behind a use rate or, if that was typed, the rate."""
    if not (rate := keys.get("use_rate")):
        return ""
    spacing, blocks = (keys.get(key.name, key.default) for key in (SPACING, RESOURCE_BLOCKS))
    if rate == nr_use_rate(int(spacing), blocks, real=channel_of(scenario).real_uses):
        return f"{blocks} block{'s' * (blocks > 1)} at {spacing} kHz"
    return f"{pretty_number(rate, 4)} uses/s"
