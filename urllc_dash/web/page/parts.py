"""The parts into which the settings are sorted, and which of their settings were changed."""

from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.web.state.definition import State
from urllc_dash.web.state.options import KEYS

# What decides which other fields apply comes first, and what overrides them last.
_PLACES = {"channel": -2, "modulation": -1, "traffic": -1, "bound": 1, "frame_error": 2}
_IN_ORDER = sorted(PARAMETERS, key=lambda key: _PLACES.get(key, 0))
_SYSTEM = ("Source", "Queue", "Link", "Receiver", "Feedback", "Requirement")
PARTS = {
    **{
        section.lower(): tuple(key for key in _IN_ORDER if PARAMETERS[key].section == section)
        for section in _SYSTEM
    },
    "plots": ("band", "overlay", "schemes"),
    "units": ("use_rate", "time_unit", "spacing", "resource_blocks"),
}
PART_OF = {key: part for part, keys in PARTS.items() for key in keys}


def is_changed(state: State, key: str) -> bool:
    """Whether it differs from its default, or in a lesson from the step's own value."""
    default = getattr(state.baseline, key) if key in PARAMETERS else KEYS[key].default
    return bool(state[key] != default)


def part_marks(state: State, part: str) -> dict[str, str | bool]:
    """The attributes of a button that opens `part`."""
    changed = ", ".join(KEYS[key].label for key in PARTS[part] if is_changed(state, key))
    name = f"{part.capitalize()} settings" + (f"; changed: {changed}" if changed else "")
    return {"data-changed": bool(changed), "aria-label": name, "title": name}
