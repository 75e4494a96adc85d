"""The column of controls. Each appears only where it applies, and most are folded away."""

from collections.abc import Collection

from dash.development.base_component import Component

from urllc_dash.channel import channel_of
from urllc_dash.protocol.clock import Clock
from urllc_dash.queueing import TRAFFIC
from urllc_dash.scenario.definition import unused_fields
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.presets import PRESETS
from urllc_dash.scenario.units import IDEAL_LINK
from urllc_dash.scheme import scheme_of
from urllc_dash.web.exchange.state import State
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.widgets import Props, button, div, element, icon_button

MAIN = ("scheme", "snr_db", "n", "k", "arrival_rate", "deadline", "threshold", "policy")
_SECTIONS = {
    **{
        section: tuple(k for k, p in PARAMETERS.items() if p.section == section and k not in MAIN)
        for section in ("Requirement", "Source", "Queue", "Link", "Receiver", "Feedback")
    },
    "On the plots": ("band", "overlay", "schemes"),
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
        element("p", IDEAL_LINK, className="help"),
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
    if key in unused_fields(scenario):
        return key == "threshold"  # its plot shows what VLSF would achieve
    clock = Clock.for_delay(scenario)
    one_at_a_time = clock.counts_from_arrival or not TRAFFIC[scenario.traffic].memoryless
    return {
        "bound": len(channel_of(scenario).bounds) > 1 and not scheme_of(scenario).has_threshold,
        "band": "metaconverse" in channel_of(scenario).bounds,
        "delay_of": scenario.burst > 1 or not one_at_a_time,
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
    counted = "two real uses" if channel_of(state.scenario).real_uses else "one complex use"
    return props | {
        "units-extras": {"data-place": places["spacing"]},
        "allocation-note": {
            "children": f"On this channel, a resource element counts as {counted}."
        },
        "more": {"hidden": "folded" not in places.values()},
        "pin": {"hidden": bool(state["lesson"])},
        "sidebar": {"hidden": set(places.values()) == {"off"}},
    }
