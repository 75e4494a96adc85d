"""The column of controls of a 5G link, with what a standard requires and what we assume."""

from dash.development.base_component import Component

from urllc_dash.queueing import TRAFFIC
from urllc_dash.scenario.definition import unused_fields
from urllc_dash.scenario.nr.facts import ASSUMPTIONS
from urllc_dash.scenario.nr.fields import NR_PARAMETERS
from urllc_dash.scenario.nr.presets import NR_PRESETS
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.widgets import div, element

_MAIN = (
    *("packet_bytes", "deadline_ms", "target", "traffic", "packets_per_second", "survival_ms"),
    *("spacing", "resource_blocks", "symbols", "snr_db"),
)


def column() -> list[Component]:
    main = [control(f"nr_{name}") for name in _MAIN]
    sections: dict[str, list[Component]] = {}
    for name, parameter in NR_PARAMETERS.items():
        if name not in _MAIN:
            title = {"Requirement": "Users and device", "Carrier": "Users and device"}.get(
                parameter.section
            )
            sections.setdefault(title or parameter.section, []).append(control(f"nr_{name}"))
    sections["Assumptions"] = [element("ul", [element("li", text) for text in ASSUMPTIONS])]
    folded = [
        element("details", element("summary", title), div("group", *rows), id=f"nr-group{place}")
        for place, (title, rows) in enumerate(sections.items())
    ]
    source = element("p", id="nr-source", className="help")
    return [div("", source, *main, *folded, role="group", aria_label="The 5G link")]


def render(scene: Scene) -> None:
    state, link = scene.state, scene.state.link
    idle = {*unused_fields(link.scenario), *["survival_ms"] * TRAFFIC[link.traffic].memoryless}
    preset = NR_PRESETS.get(state["nr_preset"])
    required = preset.required if preset else {}
    for name in NR_PARAMETERS:
        key = f"nr_{name}"
        origin = "solved" if name == state["nr_solve_for"] else ""
        if name in required and not origin:
            origin = "required" if required[name] == getattr(link, name) else "changed"
        is_hidden = name in idle or bool(state.hidden & {key, "all"})
        scene.props[f"{key}-control"] = {"hidden": is_hidden, "data-origin": origin}
        if not is_hidden:
            scene.props |= control_props(state, key)
    for name in NR_PRESETS:
        scene.props[f"standard-{name}"] = {"aria-pressed": str(name == state["nr_preset"]).lower()}
    source = f"“Required” follows {preset.source}. We chose the rest." if preset else ""
    scene.show("nr-source", source, hidden=not preset)
