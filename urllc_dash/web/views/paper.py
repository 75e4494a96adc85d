"""The paper's five figures, and its printed numbers beside ours."""

from functools import partial

from dash.development.base_component import Component

from urllc_dash.paper.figures import FIGURES
from urllc_dash.paper.numbers import HEADINGS, comparisons
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.page.widgets import button, div, element, settings, table
from urllc_dash.web.state.definition import State

_ORIGINS = {
    "stated": "Stated in the paper",
    "inferred": "Inferred from its numbers",
    "chosen": "Chosen by us",
}


def panel(state: State) -> list[Component]:
    presets = [
        button(figure.title, sets={"figure": name}, id=f"figure-{name}", css="choice")
        for name, figure in FIGURES.items()
    ]
    picker = element(
        "section",
        element("h2", "The paper's figures"),
        div("choices", *presets),
        div("", id="paper-settings"),
        button("Explore these settings", id="paper-explore"),
        className="card figures",
    )
    numbers = element(
        "section",
        element("h2", "Each number that the paper prints, beside ours"),
        div("", id="paper-numbers"),
        className="card numbers",
    )
    return [picker, numbers]


def render(scene: Scene) -> None:
    name = scene.state["figure"]
    figure, scene.main, scene.folded = FIGURES[name], (), ()
    scene.charts = {f"paper-{name}": partial(figure.chart, scene.draw)}
    for other in FIGURES:
        scene.props[f"figure-{other}"] = {"aria-pressed": str(other == name).lower()}
    parts = []
    for origin, heading in _ORIGINS.items():
        if items := [element("li", one.text) for one in figure.settings if one.origin == origin]:
            parts += [element("h3", heading, className=f"origin {origin}"), element("ul", items)]
    scene.show("paper-settings", parts)
    keys = {field: PARAMETERS[field].text(value) for field, value in vars(figure.scenario).items()}
    axis = "deadline" if name == "deadline" else "n"
    scene.props["paper-explore"] = {
        "data-set": settings(keys | {"view": "explore", "violation_x": axis})
    }
    rows = scene.cache.remember(
        "paper", lambda: [row.cells for row in comparisons()], headline=True
    )
    scene.show("paper-numbers", table("The paper's numbers and ours", HEADINGS, rows))
