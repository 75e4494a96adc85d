"""The column of controls. Each appears only where it applies, and most only with their part."""

from collections.abc import Collection

from dash.development.base_component import Component

from urllc_dash.channel import channel_of
from urllc_dash.protocol.clock import Clock
from urllc_dash.queueing import TRAFFIC
from urllc_dash.scenario.definition import unused_fields
from urllc_dash.scenario.presets import PRESETS
from urllc_dash.scenario.units import IDEAL_LINK
from urllc_dash.scheme import scheme_of
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.markup import packed
from urllc_dash.web.page.parts import PART_OF, PARTS, is_changed, part_marks
from urllc_dash.web.page.widgets import Props, button, div, element, icon_button
from urllc_dash.web.state.definition import State

MAIN = ("scheme", "snr_db", "n", "k", "arrival_rate", "deadline", "threshold", "policy")
FOLDED = tuple(key for key in PART_OF if key not in MAIN)


def preset_buttons() -> list[Component]:
    return [
        button(preset.label, data_action=f"preset:{name}", title=preset.requirement)
        for name, preset in PRESETS.items()
    ]


def sidebar() -> Component:
    rows = [control(key, data_part=PART_OF[key]) for key in (*MAIN, *FOLDED)]
    openers = [
        button(part.capitalize(), id=f"{part}-opener", css="chip", data_opens=part)
        for part in PARTS
    ]
    parts = div("parts", *openers, role="group", aria_label="Parts")
    units = div(
        "extras",
        button("Use this allocation", id="use-allocation", data_action="nr"),
        element("p", id="allocation-note", className="help"),
        div("row", *preset_buttons()),
        element("p", IDEAL_LINK, className="help"),
        id="units-extras",
        data_part="units",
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
    named = {"id": "sidebar", "aria_label": "Controls", "data_live": ""}
    return packed(element("aside", parts, controls, buttons, **named))


def applies(state: State, key: str) -> bool:
    scenario = state.scenario
    if key in unused_fields(scenario):
        return key == "threshold"  # its plot shows what VLSF would achieve
    match key:
        case "bound":
            return len(channel_of(scenario).bounds) > 1 and not scheme_of(scenario).has_threshold
        case "band":
            return "metaconverse" in channel_of(scenario).bounds
        case "delay_of":
            one_at_a_time = (
                Clock.for_delay(scenario).counts_from_arrival
                or not TRAFFIC[scenario.traffic].memoryless
            )
            return scenario.burst > 1 or not one_at_a_time
        case "time_unit":
            return state["use_rate"] is not None
    return True


def is_offered(state: State, key: str) -> bool:
    return applies(state, key) and not state.hidden & {key, "all"}


def sidebar_props(
    state: State, main: Collection[str], folded: Collection[str], best_threshold: float | None
) -> Props:
    """Each control is "main", "folded" or "off"; the style sheet does the rest."""
    props: Props = {}
    places = {}
    for key in (*MAIN, *FOLDED):
        place = "main" if key in main else "folded" if key in folded else "off"
        places[key] = place if is_offered(state, key) else "off"
        props[f"{key}-control"] = {
            "data-place": places[key],
            "data-changed": is_changed(state, key),
        }
        if places[key] != "off":
            props |= control_props(state, key, auto=best_threshold if key == "threshold" else None)
    folds = "folded" in places.values()
    for part, keys in PARTS.items():
        empty = all(places[key] == "off" for key in keys)
        props[f"{part}-opener"] = part_marks(state, part) | {"hidden": empty}
    counted = "two real uses" if channel_of(state.scenario).real_uses else "one complex use"
    return props | {
        "units-extras": {"data-place": places["spacing"]},
        "allocation-note": {
            "children": f"On this channel, a resource element counts as {counted}."
        },
        "more": {
            "hidden": not folds,
            "data-changed": any(
                place == "folded" and is_changed(state, key) for key, place in places.items()
            ),
        },
        "pin": {"hidden": bool(state["lesson"])},
        "sidebar": {"hidden": set(places.values()) == {"off"}},
    }
