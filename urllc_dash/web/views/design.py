"""From a requirement to a link: in channel uses here, and in the terms of 5G NR in `planner`."""

import contextlib
from functools import partial
from typing import Any

from dash.development.base_component import Component

from urllc_dash.analysis.design import question
from urllc_dash.codes import CodeCurveError
from urllc_dash.figures.plots.code import code_chart
from urllc_dash.figures.plots.design_map import design_map
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.definition import unused_fields
from urllc_dash.scenario.fields import NUMBERS, PARAMETERS, in_labels
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scheme import scheme_of
from urllc_dash.support.notation import pretty_number
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.scene import Pending, Scene
from urllc_dash.web.page.cards import labelled_select
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.sidebar import preset_buttons
from urllc_dash.web.page.widgets import button, div, verdict
from urllc_dash.web.results.wording import OUTPUT_LABELS, basis, field_text, output_text
from urllc_dash.web.state.definition import State, field_texts
from urllc_dash.web.views import code_choice, planner
from urllc_dash.web.views.answers import Answer

_QUESTION = ("meet", "joint", "choose_modulation")
_LIMITS = {"delay": ["deadline"], "age": ["age_limit"], "both": ["deadline", "age_limit"]}
_IDEAL = (
    "This is the ideal link, with no feedback delay or processing time; 5G NR has the real one."
)
_ANSWERS = {
    "snr_db": "The lowest SNR is",
    "n": "The best frame size is",
    "arrival_rate": "The highest arrival rate is",
    "k": "The largest packet is",
    "deadline": "The shortest deadline is",
    "age_limit": "The shortest age limit is",
    "modulation": "The best modulation is",
}
# Beyond these, the model has more to give than the product accepts.
_OPEN_ENDS = {"snr_db": NUMBERS["snr_db"].limits[0], "k": NUMBERS["k"].limits[1]}
_ANSWER = Answer("design")


def panel(state: State) -> list[Component]:
    asked = div(
        "row fields spread",
        labelled_select("solve_for"),
        *(control(key, compact=True) for key in _QUESTION),
        code_choice.holder("design"),
    )
    standards = div(
        "row", *preset_buttons(), role="group", aria_label="The ideal link of a standard"
    )
    top = div(
        "row fields spread",
        control("mode", compact=True),
        div("", standards, id="design-standards"),
        div("", planner.standards(), id="nr-standards", hidden=True),
    )
    card = div(
        "card", top, div("question", asked, id="design-question"), div("question", id="nr-question")
    )
    apply = button("Apply to the sliders", id="design-apply", css="primary")
    return [
        card,
        div("", _ANSWER.elements(apply), id="design-result"),
        div("", id="nr-result"),
        div("", id="nr-controls"),
    ]


def render(scene: Scene) -> None:
    is_nr = scene.state["mode"] == "nr"
    scene.props |= control_props(scene.state, "mode", compact=True)
    for part in ("standards", "question", "result"):
        scene.props |= {f"design-{part}": {"hidden": is_nr}, f"nr-{part}": {"hidden": not is_nr}}
    scene.props["nr-controls"] = {"hidden": not is_nr}
    (planner.render if is_nr else _render)(scene)


def _render(scene: Scene) -> None:
    state, code, answer = scene.state, scene.state.code, None
    idle = ["band", "overlay", "schemes", *unused_fields(state.scenario), *["n", "k"] * bool(code)]
    main = ["scheme", "snr_db", "n", "k", "arrival_rate", "target", *_LIMITS[state["meet"]]]
    scene.offer(main + ([] if state["meet"] == "delay" else ["policy"]), idle)
    for key in _QUESTION:
        scene.props |= control_props(state, key, compact=True)
    scene.props["choose_modulation-control"] = {"hidden": "modulation" in idle}
    scene.props["joint-control"] = {"hidden": bool(code)}
    code_choice.render(scene, "design")
    is_pending = False
    try:
        answer = _answer(scene)
    except Pending:
        is_pending = True
        _ANSWER.show_pending(scene)
    except (ParameterError, CodeCurveError, TooMuchWork) as error:
        _ANSWER.show_refusal(scene, error, in_labels(error))
    if not code:
        scene.charts = {
            "map": partial(_ANSWER.chart, is_pending, design_map, scene.draw, state["meet"], answer)
        }
        return
    with contextlib.suppress(ParameterError, CodeCurveError):
        code.sized(state.scenario)
        metric = "age" if state["meet"] == "age" else "delay"
        chart = partial(code_chart, scene.draw, state.codes, code, f"{metric}_violation", answer)
        scene.charts = {f"code-{metric}": chart}


def _answer(scene: Scene) -> Scenario | None:
    state, scenario, code = scene.state, scene.state.scenario, scene.state.code
    options: dict[str, Any] = {
        "meet": state["meet"],
        "joint": state["joint"] == "on" and not code,
        "choose_modulation": state["choose_modulation"] == "on"
        and "modulation" not in unused_fields(scenario),
        "code": code,
    }
    state.check_code()
    field, _ = question(scenario, state["solve_for"], **options)
    found, refusal = _ANSWER.solve(scene, scenario, field, options)

    def keys(link: Scenario) -> dict[str, str]:
        bound = link.replace(**scheme_of(link).code_fields(None)) if code else link
        return field_texts(bound, scenario)

    value = field_text(found, field, state.units)
    value += f", at n = {found.n:,}" * (options["joint"] and field != "n")
    if options["choose_modulation"] and field != "modulation":
        value += f", with {field_text(found, 'modulation', state.units)}"
    value += f", with {code.name}" if code else ""
    if refusal:
        words = f"No {PARAMETERS[field].noun} is enough; the closest is {value}: "
    elif _OPEN_ENDS.get(field) == getattr(found, field):
        words = f"Even {value}, the end of the accepted range, will do: "
    elif code and field == "snr_db" and found.snr_db - code.snr_db[0] < 0.01:
        words = f"Even {value}, the lowest at which it was observed, will do: "
    else:
        words = f"{_ANSWERS[field]} {value}: "
    number = "" if refusal else str(getattr(found, field))
    detail = refusal.reason if refusal else _detail(scene, found)
    _ANSWER.show(scene, [words, verdict(not refusal)], number, detail, keys(found))
    _ANSWER.show_remedies(scene, refusal, keys)
    return None if refusal else found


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
