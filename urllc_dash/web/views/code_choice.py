"""The choice between the bound and a loaded code, for a design or a study."""

from dash.development.base_component import Component

from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.page.widgets import button, div, element
from urllc_dash.web.state.code_slots import loaded


def holder(view: str) -> Component:
    return div("row code-choice", id=f"{view}-codes", role="group", aria_label="Code", hidden=True)


def render(scene: Scene, view: str) -> None:
    state = scene.state
    chosen = state.chosen_number if state.code else None
    choices = [("The bound", None), *((code.name, number) for number, code in state.codes.items())]
    chips = [
        button(
            name,
            sets={"with_code": "on", "code_chosen": number} if number else {"with_code": "off"},
            css="chip",
            aria_pressed=str(number == chosen).lower(),
        )
        for name, number in choices
    ]
    label = element("span", "Code", className="name")
    scene.show(f"{view}-codes", [label, *chips], hidden=not loaded(state.options, state.kept))
