"""The opening view: the answer, its readouts and four plots."""

from functools import partial

from dash.development.base_component import Component

from urllc_dash.analysis.evaluate import resolution
from urllc_dash.channel import channel_of
from urllc_dash.figures.plots import chart
from urllc_dash.protocol.clock import Clock
from urllc_dash.protocol.feedback import can_erase
from urllc_dash.scenario import Scenario
from urllc_dash.scheme import scheme_of
from urllc_dash.support.notation import pretty_number
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.scene import TOO_MUCH, Scene
from urllc_dash.web.exchange.state import State
from urllc_dash.web.page.readouts import readouts
from urllc_dash.web.page.split_bars import SPLITS, show_split, split_bar
from urllc_dash.web.page.widgets import button, div, element
from urllc_dash.web.page.wording import OUTPUT_LABELS, basis, loss_run, output_text, sentence

PREVIEWED = True
_READOUTS = OUTPUT_LABELS | {"error": "Frame error"}


def panel(state: State) -> list[Component]:
    words = [element("span", id=f"answer-{part}", data_live="") for part in ("text", "verdict")]
    headline = element("p", *words, id="answer", className="headline", role="status")
    answer = div("answer", headline, element("p", id="basis", className="help", data_live=""))
    jump = button("Compare pins ↓", id="to-compare", css="chip", hidden=True)
    return [
        div("row spread", answer, jump),
        readouts(_READOUTS, {id: split_bar(id) for id in SPLITS}),
    ]


def render(scene: Scene) -> None:
    state, scheme = scene.state, scheme_of(scene.state.scenario)
    dearest = ("violation", "throughput") if scheme.costly else ("throughput", "violation")
    scene.charts = {
        plot: partial(chart, scene.draw, plot, state.options.get(f"{plot}_x"))
        for plot in ("threshold", "age", *dearest)
    }
    try:
        _answer(scene)
    except TooMuchWork:
        scene.show("answer-text", "No answer on the page for this scenario")
        scene.show("answer-verdict", "", className="")
        scene.show("basis", TOO_MUCH)
    scenario = state.scenario
    error = "undetected_error" if scheme.can_be_wrong else "frame_error"
    scene.show("error-label", "Undetected error" if scheme.can_be_wrong else "Frame error")
    for id in _READOUTS:
        output = error if id == "error" else id
        try:
            value = scene.cache.value(scenario, output)
            text, remark = (
                output_text(output, value, scenario, state.units),
                _remark(scene, id, value),
            )
            if id in SPLITS:
                show_split(scene, id)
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
    scene.show(
        "basis",
        " ".join(
            filter(
                None,
                [
                    basis(scenario, scene.cache),
                    loss_run(scenario, scene.cache),
                    _allocation_warning(state),
                ],
            )
        ),
    )
    scene.props["to-compare"] = {"hidden": not state.pins}


def _is_unresolved(scenario: Scenario, violation: float) -> bool:
    """Whether both the violation and the target lie below what the method can tell apart."""
    return max(violation, scenario.target) < resolution(scenario)


def _allocation_warning(state: State) -> str:
    fading = not channel_of(state.scenario).real_uses
    if state["use_rate"] != state.allocation(real=fading):
        return ""
    ours, theirs = ("complex", "real") if fading else ("real", "complex")
    return f"The use rate counts {theirs} uses, but these are {ours}: apply the allocation again."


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
        if value < 1 and not Clock.for_delay(scenario).waits:
            return f"{pretty_number(scene.cache.value(scenario, 'mean_frames'))} frames a packet"
        return "stable" if value < 1 else "unstable"
    if id == "mean_delay":
        return f"deadline {units.pretty(scenario.deadline, 'time', '', 6)}"
    if can_erase(scenario):
        erasure = scene.cache.value(scenario, "erasure")
        return f"erasure {output_text('erasure', erasure, scenario, units)}"
    return "upper bound" if scheme_of(scenario).can_be_wrong else "of a first attempt"
