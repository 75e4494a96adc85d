"""The opening view: the answer, its readouts and four plots."""

from dash.development.base_component import Component

from urllc_dash.figures.age import age_chart
from urllc_dash.figures.threshold import threshold_chart
from urllc_dash.figures.throughput import throughput_chart
from urllc_dash.figures.violation import violation_chart
from urllc_dash.notation import pretty_number
from urllc_dash.web.readouts import readouts
from urllc_dash.web.scene import TOO_MUCH, Scene
from urllc_dash.web.state import State
from urllc_dash.web.widgets import div, element
from urllc_dash.web.wording import OUTPUT_LABELS, basis, output_text, sentence
from urllc_dash.work import TooMuchWork

_READOUTS = OUTPUT_LABELS | {"error": "Frame error"}


def panel(state: State) -> list[Component]:
    words = element("span", id="answer-text"), element("span", id="answer-verdict")
    headline = element("p", *words, id="answer", className="headline", role="status")
    return [
        div("answer", headline, element("p", id="basis", className="help")),
        readouts(_READOUTS),
    ]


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
    link = scene.state.link
    met = scene.source.value(link, "delay_violation") <= link.target
    scene.show("answer-text", sentence(link, scene.source) + ": ")
    words, css = ("target met", "good") if met else ("target missed", "bad")
    scene.show("answer-verdict", words, className=f"verdict {css}")
    scene.show("basis", basis(link, scene.source))


def _remark(scene: Scene, id: str, value: float) -> str:
    link, units = scene.state.link, scene.state.units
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
