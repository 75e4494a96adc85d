"""The opening view: the answer, the system with its numbers, and four plots."""

from functools import partial

from dash.development.base_component import Component

from urllc_dash.analysis.evaluate import evaluate
from urllc_dash.channel import channel_of
from urllc_dash.figures.curve_cache import scenario_key
from urllc_dash.figures.plots import PLOTS, x_field
from urllc_dash.scheme import scheme_of
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.scene import TOO_MUCH, Scene
from urllc_dash.web.page.widgets import button, div, element
from urllc_dash.web.results.diagram import diagram, judgement, show_numbers, show_parts
from urllc_dash.web.results.wording import basis, loss_run, sentence
from urllc_dash.web.state.definition import State

PREVIEWED = True


def panel(state: State) -> list[Component]:
    words = [element("span", id=f"answer-{part}", data_live="") for part in ("text", "verdict")]
    headline = element("p", *words, id="answer", className="headline", role="status")
    lines = [element("p", id=id, className="help", data_live="") for id in ("basis", "caveats")]
    jump = button("Compare pins ↓", id="to-compare", css="chip", hidden=True)
    return [div("row spread", div("answer", headline, *lines), jump), diagram()]


def render(scene: Scene) -> None:
    state, scheme = scene.state, scheme_of(scene.state.scenario)
    dearest = ("violation", "throughput") if scheme.costly else ("throughput", "violation")
    for plot in ("threshold", "age", *dearest):
        x = x_field(plot, state.options.get(f"{plot}_x"))
        scene.charts[plot] = partial(PLOTS[plot].chart, scene.draw, x)
        scene.dear_curves[plot] = PLOTS[plot].dear_curves(scene.draw, x)
    scene.props["to-compare"] = {"hidden": not state.pins}
    show_parts(scene)
    try:
        _answer(scene)
    except TooMuchWork:
        scene.show("answer-text", "No answer on the page for this scenario")
        scene.show("answer-verdict", "", className="")
        scene.show("basis", TOO_MUCH)
    show_numbers(scene)
    scene.show("caveats", _caveats(scene))


def _answer(scene: Scene) -> None:
    state, scenario, cache = scene.state, scene.state.scenario, scene.cache
    metric = "age" if state["present"] == "age" else "delay"
    words, css = judgement(scenario, metric, cache.value(scenario, f"{metric}_violation"))
    scene.show("answer-text", sentence(scenario, cache, metric) + ": ")
    scene.show("answer-verdict", words, className=css)
    lines = [basis(scenario, cache), loss_run(scenario, cache), _allocation_warning(state)]
    scene.show("basis", " ".join(filter(None, lines)))


def _caveats(scene: Scene) -> str:
    scenario = scene.state.scenario
    if not scheme_of(scenario).may_have_caveats(scenario):
        return ""
    key = "result caveats", scenario_key(scenario)
    try:
        return " ".join(
            scene.cache.remember(key, lambda: evaluate(scenario).caveats, headline=True)
        )
    except TooMuchWork:
        return ""


def _allocation_warning(state: State) -> str:
    fading = not channel_of(state.scenario).real_uses
    if state["use_rate"] != state.allocation(real=fading):
        return ""
    ours, theirs = ("complex", "real") if fading else ("real", "complex")
    return f"The use rate counts {theirs} uses, but these are {ours}: apply the allocation again."
