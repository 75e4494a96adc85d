"""The opening view: the answer, its readouts and four plots."""

from dash.development.base_component import Component

from urllc_dash.analysis.evaluate import resolution
from urllc_dash.figures.plots.age import age_chart
from urllc_dash.figures.plots.threshold import threshold_chart
from urllc_dash.figures.plots.throughput import throughput_chart
from urllc_dash.figures.plots.violation import violation_chart
from urllc_dash.scenario import Scenario
from urllc_dash.support.notation import pretty_number
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.scene import TOO_MUCH, Scene
from urllc_dash.web.exchange.state import State
from urllc_dash.web.page.readouts import readouts
from urllc_dash.web.page.widgets import button, div, element
from urllc_dash.web.page.wording import OUTPUT_LABELS, basis, output_text, sentence

_READOUTS = OUTPUT_LABELS | {"error": "Frame error"}


def panel(state: State) -> list[Component]:
    words = element("span", id="answer-text"), element("span", id="answer-verdict")
    headline = element("p", *words, id="answer", className="headline", role="status")
    answer = div("answer", headline, element("p", id="basis", className="help"))
    jump = button("Compare pins ↓", id="to-compare", css="chip", hidden=True)
    return [div("row spread", answer, jump), readouts(_READOUTS)]


def render(scene: Scene) -> None:
    state, draw = scene.state, scene.draw
    band = state["band"] == "on" and state.scenario.channel == "biawgn"
    scene.charts = {
        "threshold": lambda: threshold_chart(draw, state["overlay"] == "on"),
        "age": lambda: age_chart(draw, state["age_x"]),
        "throughput": lambda: throughput_chart(draw),
        "violation": lambda: violation_chart(draw, state["violation_x"], band),
    }
    if state.scenario.scheme == "vlsf":
        scene.charts["throughput"] = scene.charts.pop("throughput")  # now the dearest
    try:
        _answer(scene)
    except TooMuchWork:
        scene.show("answer-text", "No answer on the page for this scenario")
        scene.show("answer-verdict", "", className="")
        scene.show("basis", TOO_MUCH)
    scenario = state.scenario
    error = "frame_error" if scenario.scheme == "arq" else "undetected_error"
    scene.show("error-label", "Frame error" if scenario.scheme == "arq" else "Undetected error")
    for id in _READOUTS:
        output = error if id == "error" else id
        try:
            value = scene.cache.value(scenario, output)
            text, remark = (
                output_text(output, value, scenario, state.units),
                _remark(scene, id, value),
            )
        except TooMuchWork:
            value, text, remark = "", "–", "too much work"
        scene.show(id, text, **{"data-value": str(value)})
        scene.show(f"{id}-remark", remark)


def _answer(scene: Scene) -> None:
    state, scenario = scene.state, scene.state.scenario
    metric = "age" if state["present"] == "age" else "delay"
    violation = scene.cache.value(scenario, f"{metric}_violation")
    scene.show("answer-text", sentence(scenario, scene.cache, metric) + ": ")
    words, css = (
        ("target met", "good") if violation <= scenario.target else ("target missed", "bad")
    )
    if _is_unresolved(scenario, violation):
        words, css = "target not resolved", "open"
    scene.show("answer-verdict", words, className=f"verdict {css}")
    scene.show("basis", basis(scenario, scene.cache) + _allocation_warning(state))
    scene.props["to-compare"] = {"hidden": not state.pins}


def _is_unresolved(scenario: Scenario, violation: float) -> bool:
    """Whether both the violation and the target lie below what the method can tell apart."""
    return max(violation, scenario.target) < resolution(scenario)


def _allocation_warning(state: State) -> str:
    fading = state.scenario.channel == "rayleigh"
    if state["use_rate"] != state.allocation(real=fading):
        return ""
    ours, theirs = ("complex", "real") if fading else ("real", "complex")
    return f" The use rate counts {theirs} uses, but these are {ours}: apply the allocation again."


def _remark(scene: Scene, id: str, value: float) -> str:
    scenario, units = scene.state.scenario, scene.state.units
    if id.endswith("violation") and _is_unresolved(scenario, value):
        return "target not resolved"
    if id.endswith("violation"):
        side = "within" if value <= scenario.target else "above"
        return f"{side} target {pretty_number(scenario.target)}"
    if id == "max_throughput":
        return "at most, on target" if value else "no rate meets the target"
    if id == "load":
        return "stable" if value < 1 else "unstable"
    if id == "mean_delay":
        return f"deadline {units.pretty(scenario.deadline, 'time', '', 6)}"
    if scenario.max_frames:
        erasure = scene.cache.value(scenario, "erasure")
        return f"erasure {output_text('erasure', erasure, scenario, units)}"
    return "per attempt" if scenario.scheme == "arq" else "upper bound"
