"""Pinned scenarios: what differs from the current one, and what that changes."""

import math

from dash.development.base_component import Component

from urllc_dash.analysis.evaluate import resolution
from urllc_dash.analysis.results import RESULTS
from urllc_dash.figures.pins import differing
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.units import Units
from urllc_dash.support.notation import pretty_number
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.widgets import button, div, element, icon_button, table
from urllc_dash.web.results.wording import OUTPUT_LABELS, field_text, output_text
from urllc_dash.web.state.options import PIN_NUMBERS


def panel() -> list[Component]:
    pins = [
        div(
            "pin",
            control(f"pin{number}", compact=True),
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
    names = [pin.name for pin in state.pins.values()]
    links = [(state.scenario, state.units)]
    links += [(pin.scenario, pin.units(state.units)) for pin in state.pins.values()]
    rows: list[list[object]] = [
        [PARAMETERS[name].label, *(field_text(scenario, name, units) for scenario, units in links)]
        for name in differing(links, ())
    ]
    rows += [
        [label, *(_result(scene, scenario, units, output) for scenario, units in links)]
        for output, label in OUTPUT_LABELS.items()
    ]
    scene.show("comparison", table("Comparison", ["What differs", "Current", *names], rows))


def _result(scene: Scene, scenario: Scenario, units: Units, output: str) -> Component:
    current = scene.state.scenario
    value, reference = scene.cache.value(scenario, output), scene.cache.value(current, output)
    parts: list[object] = [element("strong", output_text(output, value, scenario, units))]
    floor = max(resolution(scenario), resolution(current))
    if all(floor <= number < math.inf for number in (value, reference)):
        dimension = RESULTS[output].dimension
        ratio = value * units.scale(dimension).factor
        ratio /= reference * scene.state.units.scale(dimension).factor
        if abs(ratio - 1) > 0.005:
            change = f"× {pretty_number(ratio)}" if ratio > 1 else f"÷ {pretty_number(1 / ratio)}"
            parts.append(element("span", change, className="ratio"))
    return element("span", *parts)
