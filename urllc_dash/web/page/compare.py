"""Pinned scenarios: what differs from the current one, and what that changes."""

import math

from dash.development.base_component import Component

from urllc_dash.analysis.evaluate import resolution
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.support.notation import pretty_number
from urllc_dash.web.exchange.options import PIN_NUMBERS
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.exchange.state import State
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.widgets import button, div, element, icon_button, table
from urllc_dash.web.page.wording import OUTPUT_LABELS, field_text, output_text


def panel(state: State) -> list[Component]:
    pins = [
        div(
            "pin",
            control(state, f"pin{number}", compact=True),
            button("Load", data_action=f"recall:{number}", aria_label=f"Load pin {number}"),
            icon_button("close", f"Remove pin {number}", data_action=f"unpin:{number}"),
            id=f"pin{number}-row",
        )
        for number in PIN_NUMBERS
    ]
    return [element("h2", "Pinned scenarios"), div("pins", *pins), div("", id="comparison")]


def render(scene: Scene) -> None:
    state = scene.state
    scene.props["compare"] = {"hidden": not (state.pins and scene.charts)}
    if not (state.pins and scene.charts):
        return
    for number in PIN_NUMBERS:
        scene.props[f"pin{number}-row"] = {"hidden": number not in state.pins}
        scene.props |= control_props(state, f"pin{number}", compact=True)
    names, pins = zip(*state.pins.values(), strict=True)
    links = [state.scenario, *pins]
    rows: list[list[object]] = [
        [parameter.label, *(field_text(scenario, name, state.units) for scenario in links)]
        for name, parameter in PARAMETERS.items()
        if len({getattr(scenario, name) for scenario in links}) > 1
    ]
    rows += [
        [label, *(_result(scene, scenario, output) for scenario in links)]
        for output, label in OUTPUT_LABELS.items()
    ]
    scene.show("comparison", table("Comparison", ["What differs", "Current", *names], rows))


def _result(scene: Scene, scenario: Scenario, output: str) -> Component:
    current = scene.state.scenario
    value, reference = scene.cache.value(scenario, output), scene.cache.value(current, output)
    parts: list[object] = [
        element("strong", output_text(output, value, scenario, scene.state.units))
    ]
    floor = max(resolution(scenario), resolution(current))
    if all(floor <= number < math.inf for number in (value, reference)):
        ratio = value / reference
        if abs(ratio - 1) > 0.005:
            change = f"× {pretty_number(ratio)}" if ratio > 1 else f"÷ {pretty_number(1 / ratio)}"
            parts.append(element("span", change, className="ratio"))
    return element("span", *parts)
