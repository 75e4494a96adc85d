"""Scenarios kept for comparison, and names that say what differs."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from urllc_dash.codes import CodeCurve
from urllc_dash.scenario.definition import Scenario, unused_fields
from urllc_dash.scenario.fields import CHOICES, NUMBERS, PARAMETERS
from urllc_dash.scenario.units import Units
from urllc_dash.scheme import scheme_of
from urllc_dash.support.notation import pretty_number

MOST_PINS = 4
_MOST_NAMED = 3  # differences in one entry of a legend
_TELL_THEMSELVES = ("scheme", "policy", "channel", "modulation", "bound", "timing", "traffic")


class Pin(NamedTuple):
    """A pinned scenario. It keeps the `use_rate` that gave its times, and its `code`. One that
    `lacks_code` has only that code's errors at its own SNR. `origin` names what the scenario
    derives from, such as an allocation."""

    name: str
    scenario: Scenario
    use_rate: float | None = None
    code: CodeCurve | None = None
    lacks_code: bool = False
    origin: str = ""

    @property
    def is_named(self) -> bool:
        """Whether someone chose its name."""
        return self.name not in ("", automatic_name(self.scenario))

    def units(self, shown: Units) -> Units:
        return Units(shown.use_rate and (self.use_rate or shown.use_rate), shown.time_unit)


def automatic_name(scenario: Scenario) -> str:
    return f"{scheme_of(scenario).label}, {pretty_number(scenario.snr_db)} dB, n = {scenario.n}"


def setting_text(field: str, value: object, units: Units) -> str:
    """One value, as a legend names it.

    >>> [setting_text(*one, Units()) for one in [("snr_db", -2), ("k", 30), ("scheme", "vlsf")]]
    ['−2 dB', 'k = 30', 'VLSF']
    """
    if field in CHOICES:
        label = CHOICES[field].options[str(value)]
        return label if field in _TELL_THEMSELVES else f"{CHOICES[field].noun} {label.lower()}"
    if field not in NUMBERS:
        return ""
    number = NUMBERS[field]
    if not isinstance(value, int | float):
        return f"{number.noun} {number.unset}"
    if number.unit == "dB":
        return f"{pretty_number(value, 4)} dB"
    amount = units.pretty(value, number.dimension, "", 6 if number.whole else 4)
    if units.of(number).factor != 1 and number.symbol:
        return amount
    return f"{number.symbol} = {amount}" if number.symbol else f"{number.noun} {amount}"


def differing(links: Iterable[tuple[Scenario, Units]], ignored: Collection[str]) -> list[str]:
    """The fields that are shown differently by two of the `links` that use them."""
    texts: dict[str, set[str]] = {name: set() for name in PARAMETERS if name not in ignored}
    for scenario, units in links:
        for name in texts.keys() - set(unused_fields(scenario)):
            texts[name].add(setting_text(name, getattr(scenario, name), units))
    return [name for name, seen in texts.items() if len(seen) > 1]


def with_differences(name: str, scenario: Scenario, fields: list[str], units: Units) -> str:
    """`name`, followed by those of the `fields` that it does not already tell."""
    used = (field for field in fields if field not in unused_fields(scenario))
    texts = [setting_text(field, getattr(scenario, field), units) for field in used]
    texts = [text for text in texts if text and text not in name.split(", ")]
    return ", ".join([name, *texts[:_MOST_NAMED], *["…"] * (len(texts) > _MOST_NAMED)])
