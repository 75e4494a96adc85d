"""The column of controls. Each appears only where it applies, and most are folded away."""

from collections.abc import Collection

from dash.development.base_component import Component

from urllc_dash.scenario.parameters import FADING_FIELDS
from urllc_dash.scenario.presets import PRESETS
from urllc_dash.scenario.units import LEFT_OUT
from urllc_dash.web.exchange.state import State
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.widgets import Props, button, div, element, icon_button

MAIN = ("scheme", "snr_db", "n", "k", "arrival_rate", "deadline", "threshold", "policy")
_SECTIONS = {
    "Requirement": ("target", "age_limit"),
    "Queue": ("timing", "delay_of", "max_frames"),
    "Channel": ("channel", *FADING_FIELDS, "bound", "frame_error"),
    "On the plots": ("band", "overlay"),
    "Real units": ("use_rate", "time_unit", "spacing", "resource_blocks"),
}
FOLDED = tuple(key for keys in _SECTIONS.values() for key in keys)


def preset_buttons() -> list[Component]:
    return [
        button(preset.label, data_action=f"preset:{name}", title=preset.requirement)
        for name, preset in PRESETS.items()
    ]


def sidebar(state: State) -> Component:
    rows = [control(state, key) for key in MAIN]
    for number, (title, keys) in enumerate(_SECTIONS.items()):
        rows.append(element("h2", title, id=f"section-{number}", className="section"))
        rows += [control(state, key) for key in keys]
    units = div(
        "extras",
        button("Use this allocation", id="use-allocation", data_action="nr"),
        element("p", id="allocation-note", className="help"),
        div("row", *preset_buttons()),
        element("p", LEFT_OUT, className="help"),
        id="units-extras",
    )
    buttons = div(
        "sidebar-foot",
        icon_button("sheet", "Show or hide the controls", id="sheet", aria_expanded="true"),
        button(
            "More settings", id="more", css="quiet", aria_expanded="false", aria_controls="controls"
        ),
        button(
            "Pin", id="pin", data_action="pin", title="Keep this scenario on the plots to compare"
        ),
        button("Reset", id="reset", data_action="reset"),
    )
    controls = div("controls", *rows, units, id="controls")
    return element("aside", controls, buttons, id="sidebar", aria_label="Controls")


def applies(state: State, key: str) -> bool:
    scenario = state.scenario
    if key in FADING_FIELDS:
        return scenario.channel == "rayleigh"
    if key in ("bound", "band"):
        return scenario.channel == "biawgn" and (key == "band" or scenario.scheme == "arq")
    return {
        "delay_of": scenario.timing == "sync",
        "frame_error": scenario.scheme == "arq",
        "time_unit": state["use_rate"] is not None,
    }.get(key, True)


def sidebar_props(
    state: State, main: Collection[str], folded: Collection[str], best_threshold: float | None
) -> Props:
    """Each control is "main", "folded" or "off"; the style sheet does the rest."""
    hidden, props, places = state.hidden, {}, {}
    for key in (*MAIN, *FOLDED):
        place = "main" if key in main else "folded" if key in folded else "off"
        places[key] = place if applies(state, key) and not hidden & {key, "all"} else "off"
        props[f"{key}-control"] = {"data-place": places[key]}
        if places[key] != "off":
            props |= control_props(state, key, auto=best_threshold if key == "threshold" else None)
    for number, keys in enumerate(_SECTIONS.values()):
        any_folded = any(places[key] == "folded" for key in keys)
        props[f"section-{number}"] = {"data-place": "folded" if any_folded else "off"}
    counted = "two real uses" if state.scenario.channel == "biawgn" else "one complex use"
    return props | {
        "units-extras": {"data-place": places["spacing"]},
        "allocation-note": {
            "children": f"On this channel, a resource element counts as {counted}."
        },
        "more": {"hidden": "folded" not in places.values()},
        "pin": {"hidden": bool(state["lesson"])},
        "sidebar": {"hidden": set(places.values()) == {"off"}},
    }
