"""The opening view: the answer, its readouts and four plots."""

from dash.development.base_component import Component

from urllc_dash.analysis.evaluate import resolution
from urllc_dash.figures.age import age_chart
from urllc_dash.figures.threshold import threshold_chart
from urllc_dash.figures.throughput import throughput_chart
from urllc_dash.figures.violation import violation_chart
from urllc_dash.notation import pretty_number
from urllc_dash.scenario import Scenario
from urllc_dash.web.readouts import readouts
from urllc_dash.web.scene import TOO_MUCH, Scene
from urllc_dash.web.state import State
from urllc_dash.web.widgets import button, div, element
from urllc_dash.web.wording import OUTPUT_LABELS, basis, output_text, sentence
from urllc_dash.work import TooMuchWork

_READOUTS = OUTPUT_LABELS | {"error": "Frame error"}


def panel(state: State) -> list[Component]:
    words = element("span", id="answer-text"), element("span", id="answer-verdict")
    headline = element("p", *words, id="answer", className="headline", role="status")
    answer = div("answer", headline, element("p", id="basis", className="help"))
    jump = button("Compare pins ↓", id="to-compare", css="chip", hidden=True)
    return [div("row spread", answer, jump), readouts(_READOUTS)]


def render(scene: Scene) -> None:
    state, draw = scene.state, scene.draw
    band = state["band"] == "on" and state.link.channel == "biawgn"
    scene.charts = {
        "threshold": lambda: threshold_chart(draw, state["overlay"] == "on"),
        "age": lambda: age_chart(draw, state["age_x"]),
        "throughput": lambda: throughput_chart(draw),
        "violation": lambda: violation_chart(draw, state["violation_x"], band),
    }
    if state.link.scheme == "vlsf":
        scene.charts["throughput"] = scene.charts.pop("throughput")  # now the dearest
    try:
        _answer(scene)
    except TooMuchWork:
        scene.show("answer-text", "No answer on the page for this scenario")
        scene.show("answer-verdict", "", className="")
        scene.show("basis", TOO_MUCH)
    link = state.link
    error = "frame_error" if link.scheme == "arq" else "undetected_error"
    scene.show("error-label", "Frame error" if link.scheme == "arq" else "Undetected error")
    for id in _READOUTS:
        output = error if id == "error" else id
        try:
            value = scene.source.value(link, output)
            text, remark = output_text(output, value, link, state.units), _remark(scene, id, value)
        except TooMuchWork:
            value, text, remark = "", "–", "too much work"
        scene.show(id, text, **{"data-value": str(value)})
        scene.show(f"{id}-remark", remark)


def _answer(scene: Scene) -> None:
    state, link = scene.state, scene.state.link
    metric = "age" if state["present"] == "age" else "delay"
    violation = scene.source.value(link, f"{metric}_violation")
    scene.show("answer-text", sentence(link, scene.source, metric) + ": ")
    words, css = ("target met", "good") if violation <= link.target else ("target missed", "bad")
    if _is_unresolved(link, violation):
        words, css = "target not resolved", "open"
    scene.show("answer-verdict", words, className=f"verdict {css}")
    scene.show("basis", basis(link, scene.source) + _allocation_warning(state))
    scene.props["to-compare"] = {"hidden": not state.pins}


def _is_unresolved(link: Scenario, violation: float) -> bool:
    """Whether both the violation and the target lie below what the method can tell apart."""
    return max(violation, link.target) < resolution(link)


def _allocation_warning(state: State) -> str:
    fading = state.link.channel == "rayleigh"
    if state["use_rate"] != state.allocation(real=fading):
        return ""
    ours, theirs = ("complex", "real") if fading else ("real", "complex")
    return f" The use rate counts {theirs} uses, but these are {ours}: apply the allocation again."


def _remark(scene: Scene, id: str, value: float) -> str:
    link, units = scene.state.link, scene.state.units
    if id.endswith("violation") and _is_unresolved(link, value):
        return "target not resolved"
    if id.endswith("violation"):
        return (
            f"{'within' if value <= link.target else 'above'} target {pretty_number(link.target)}"
        )
    if id == "max_throughput":
        return "at most, on target" if value else "no rate meets the target"
    if id == "load":
        return "stable" if value < 1 else "unstable"
    if id == "mean_delay":
        return f"deadline {units.pretty(link.deadline, 'time', '', 6)}"
    if link.max_frames:
        return f"erasure {output_text('erasure', scene.source.value(link, 'erasure'), link, units)}"
    return "per attempt" if link.scheme == "arq" else "upper bound"
