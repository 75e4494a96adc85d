"""From a requirement to a link."""

from typing import NamedTuple

from dash.development.base_component import Component

from urllc_dash.analysis.design import Infeasible, design, solved_field
from urllc_dash.figures.curve_cache import scenario_key
from urllc_dash.figures.plots.design_map import design_map
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.definition import unused_fields
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scheme import scheme_of
from urllc_dash.support.notation import pretty_number
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.scene import TOO_MUCH, Pending, Scene
from urllc_dash.web.exchange.state import State, field_texts
from urllc_dash.web.page.cards import select
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.sidebar import preset_buttons
from urllc_dash.web.page.widgets import button, div, element, settings, verdict
from urllc_dash.web.page.wording import OUTPUT_LABELS, basis, field_text, output_text

_QUESTION = ("meet", "joint")
_LIMITS = {"delay": ["deadline"], "age": ["age_limit"], "both": ["deadline", "age_limit"]}
_IDEAL = "This is the ideal link, with no feedback delay or processing time."
_ANSWERS = {
    "snr_db": "The lowest SNR is",
    "n": "The best frame size is",
    "arrival_rate": "The highest arrival rate is",
    "k": "The largest packet is",
    "deadline": "The shortest deadline is",
    "age_limit": "The shortest age limit is",
}


# Beyond these, the model has more to give than the product accepts.
_OPEN_ENDS = {"snr_db": NUMBERS["snr_db"].limits[0], "k": NUMBERS["k"].limits[1]}


class _Outcome(NamedTuple):
    scenario: Scenario
    obstacle: str


def panel(state: State) -> list[Component]:
    question = div(
        "row fields spread",
        div(
            "control",
            div(
                "control-head",
                element("label", "Solve for", htmlFor="solve_for", className="name"),
                select("solve_for"),
            ),
        ),
        *(control(state, key, compact=True) for key in _QUESTION),
        div("row", *preset_buttons(), role="group", aria_label="Start from a standard"),
    )
    words = div(
        "answer",
        element("p", id="design-answer", className="headline", role="status"),
        element("p", id="design-detail", className="help"),
    )
    apply = button("Apply to the sliders", id="design-apply", css="primary")
    return [div("card", question), div("row spread", words, apply)]


def render(scene: Scene) -> None:
    state = scene.state
    idle = ["band", "overlay", "schemes", *(unused_fields(state.scenario))]
    main = ["scheme", "snr_db", "n", "k", "arrival_rate", "target"]
    main += _LIMITS[state["meet"]]
    scene.offer(main + ([] if state["meet"] == "delay" else ["policy"]), idle)
    for key in _QUESTION:
        scene.props |= control_props(state, key, compact=True)
    answer = None
    try:
        answer = _answer(scene)
    except Pending:
        words = "Stopped before the answer." if scene.request.stopped else "Working out the answer…"
        scene.show("design-answer", words, **{"data-value": ""})
        scene.show("design-detail", "")
        scene.props["design-apply"] = {"disabled": True}
    except (ParameterError, TooMuchWork) as error:
        scene.show("design-answer", "This question has no answer here.", **{"data-value": ""})
        scene.show("design-detail", TOO_MUCH if isinstance(error, TooMuchWork) else str(error))
        scene.props["design-apply"] = {"disabled": True}
    metric = "age" if state["meet"] == "age" else "delay"
    scene.charts = {"map": lambda: design_map(scene.draw, metric, answer)}


def _answer(scene: Scene) -> Scenario | None:
    state, scenario = scene.state, scene.state.scenario
    meet, joint = state["meet"], state["joint"] == "on"
    field = solved_field(scenario, state["solve_for"], meet, joint)

    def solve() -> _Outcome:
        try:
            return _Outcome(design(scenario, field, meet=meet, joint=joint), "")
        except Infeasible as nothing:
            return _Outcome(nothing.closest, nothing.reason)

    key = "design", field, meet, joint, scenario_key(scenario)
    found, obstacle = scene.cache.remember(key, solve, headline=True)
    value = field_text(found, field, state.units)
    at = f", at n = {found.n:,}" if joint and field != "n" else ""
    if obstacle:
        words = f"No {NUMBERS[field].noun} is enough; the closest is {value}{at}: "
    elif _OPEN_ENDS.get(field) == getattr(found, field):
        words = f"Even {value}{at}, the end of the accepted range, will do: "
    else:
        words = f"{_ANSWERS[field]} {value}{at}: "
    shown = {"data-value": "" if obstacle else str(getattr(found, field))}
    scene.show("design-answer", [words, verdict(not obstacle)], **shown)
    scene.show("design-detail", obstacle or _detail(scene, found))
    changes = field_texts(found, scenario)
    scene.props["design-apply"] = {"disabled": not changes, "data-set": settings(changes)}
    return None if obstacle else found


def _detail(scene: Scene, found: Scenario) -> str:
    state, parts = scene.state, []
    for metric in ("delay", "age"):
        if state["meet"] in (metric, "both"):
            output = f"{metric}_violation"
            value = output_text(output, scene.cache.value(found, output), found, state.units)
            parts.append(f"{OUTPUT_LABELS[output]} {value}.")
    if scheme_of(found).has_threshold:
        threshold = scene.cache.value(
            found, "age_threshold" if state["meet"] == "age" else "threshold"
        )
        parts.append(f"Threshold {pretty_number(threshold, 7)} nats.")
    else:
        parts.append(basis(found, scene.cache))
    ideal = not (found.feedback_delay or found.processing_time)
    return " ".join([*parts, _IDEAL] if state["use_rate"] and ideal else parts)
