"""Any result or design answer against any field, filled in as it is computed."""

import contextlib
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from dash.development.base_component import Component

from urllc_dash.channel import CHANNELS, channel_of
from urllc_dash.figures.chart import Chart
from urllc_dash.figures.study.cells import Cell, study_rows
from urllc_dash.figures.study.definition import (
    FIELDS,
    MOST_DESIGNS,
    MOST_RESULTS,
    Study,
    along_an_axis,
    for_curves,
    solved_by,
)
from urllc_dash.figures.study.drawing import study_chart
from urllc_dash.scenario.definition import DEFAULTS
from urllc_dash.scenario.fields import NUMBERS, PARAMETERS
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scenario.ranges import listed_values, words_of
from urllc_dash.scenario.units import check_like_uses
from urllc_dash.web.exchange.scene import Pending, Scene
from urllc_dash.web.page.cards import labelled_select
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.widgets import button, div, element
from urllc_dash.web.state.definition import State
from urllc_dash.web.state.options import OPTIONS
from urllc_dash.web.views import code_choice

_READY: dict[str, dict[str, Any]] = {
    "Required SNR against packet size": {
        "study_y": "design_snr_db", "study_x": "k", "study_xs": "16:128:16",
        "study_by": "scheme", "study_bys": "arq ir vlsf", "n": 150, "deadline": 750,
    },
    "Frame size at three SNRs": {},
    "What a round trip costs": {
        "study_y": "max_throughput", "study_x": "feedback_delay", "study_xs": "0:150:5",
        "study_by": "scheme", "study_bys": "arq chase ir", "n": 70, "deadline": 600,
        "timing": "async",
    },
    "Map of load and deadline": {
        "study_x": "arrival_rate", "study_xs": "1e-4:1e-2:log41", "study_by": "deadline",
        "study_bys": "100:1000:20", "study_as": "map", "timing": "slotted",
    },
}  # fmt: skip
_TEXTS = ("study_xs", "study_bys")
_SWITCHES = ("study_as",)
_OF_DESIGNS = ("study_meet", "study_joint")
_MAIN = ("scheme", "snr_db", "n", "k", "arrival_rate", "deadline", "target")
_MOST_LISTED = 6


def panel(state: State) -> list[Component]:
    fresh = {name: PARAMETERS[name].text(value) for name, value in DEFAULTS.items()}
    fresh |= {key: option.default for key, option in OPTIONS.items() if key.startswith("study_")}
    fresh["with_code"] = "off"
    ready = [button(title, sets=fresh | keys, css="chip") for title, keys in _READY.items()]
    axes = [
        div("row", labelled_select(key), control(f"{key}s", compact=True))
        for key in ("study_x", "study_by")
    ]
    switches = [control(key, compact=True) for key in (*_SWITCHES, *_OF_DESIGNS)]
    form = div(
        "card study",
        div("row fields", labelled_select("study_y"), *switches, code_choice.holder("study")),
        div("row fields", *axes),
        element("p", id="study-status", className="help", role="status"),
        element("p", id="study-problem", className="error", role="alert"),
    )
    starts = div("row", element("span", "Start from", className="help"), *ready)
    return [starts, form]


def render(scene: Scene) -> None:
    state = scene.state
    by = state["study_by"] if state["study_by"] in FIELDS else None
    solved = solved_by(state["study_y"])
    varied = [state["study_x"], by, solved, *["n", "k"] * bool(state.code)]
    scene.offer(_MAIN, ["band", "overlay", "schemes", *filter(None, varied)])
    for key in (*_TEXTS, *_SWITCHES, *_OF_DESIGNS):
        scene.props |= control_props(state, key, compact=True)
    scene.props |= {f"{key}-control": {"hidden": not solved} for key in _OF_DESIGNS}
    scene.props["study_bys-control"] = {"hidden": not by}
    code_choice.render(scene, "study")
    remarks: list[str] = []
    try:
        state.check_code()
        xs = _values(scene, state["study_x"], "study_xs", remarks)
        bys = _values(scene, by, "study_bys", remarks) if by else (None,)
        is_map, joint = state["study_as"] == "map", state["study_joint"] == "on" and not state.code
        study = Study(
            state["study_y"],
            state["study_x"],
            xs,
            by,
            bys,
            is_map,
            state["study_meet"],
            joint,
            state.code,
        )
    except ParameterError as error:
        scene.show("study-problem", str(error))
        scene.show("study-status", "", **{"data-value": ""})
        return
    scene.show("study-problem", " ".join(remarks))
    rows = study_rows(state.scenario, study, partial(_fetch, scene))
    done = sum(cell is not None for row in rows for cell in row)
    what, most = ("designs", MOST_DESIGNS) if solved else ("points", MOST_RESULTS)
    status = (
        f"{study.size:,} {what}" if done == study.size else f"{done:,} of {study.size:,} {what}"
    )
    status += f"; a study has at most {most:,}. Values are a list, or FIRST:LAST:STEP."
    scene.show("study-status", status, **{"data-value": str(done)})
    scene.progress = done / study.size
    scene.charts = {"study": partial(_chart, scene, study, rows, done == study.size)}


def _fetch(scene: Scene, key: Hashable, compute: Callable[[], Any]) -> Any:
    with contextlib.suppress(Pending):
        return scene.cache.remember(key, compute, headline=True)
    return None


def _chart(scene: Scene, study: Study, rows: list[list[Cell | None]], is_whole: bool) -> Chart:
    if scene.request.export and not is_whole:
        raise Pending  # a file must not look complete when it is not
    return study_chart(scene.draw, study, rows)


def _values(scene: Scene, field: str, key: str, remarks: list[str]) -> tuple[Any, ...]:
    """What was typed or, if nothing, useful values, which the empty box then shows."""
    state, parameter = scene.state, PARAMETERS[field]
    is_axis = key == "study_xs" or state["study_as"] == "map"
    usual = for_curves(state.scenario, field)
    if is_axis:
        usual = along_an_axis(state.scenario, field, state["study_y"], state["study_as"] == "map")
    is_channel = field == "channel" and state["use_rate"]
    if is_channel and not channel_of(state.scenario).real_uses:
        usual = tuple(name for name in usual if not CHANNELS[name].real_uses)
    texts = [parameter.text(value) for value in usual]
    shown = " ".join(texts) if len(texts) <= _MOST_LISTED else f"{texts[0]} … {texts[-1]}"
    scene.props[f"{key}-input"]["placeholder"] = f"{shown} {parameter.unit}".strip()
    is_converted = field in NUMBERS and state.units.of(NUMBERS[field]).factor != 1
    if is_converted and state[key][-1:].isdigit():
        remarks.append(f"Bare values of {parameter.noun} are in {parameter.unit}.")
    try:
        typed = listed_values(parameter, words_of(state[key]), state.units, remarks.append)
        values = tuple(dict.fromkeys(typed)) or usual
        if is_channel:
            check_like_uses([state[field], *values])
    except ParameterError as error:
        cause = str(error).removeprefix(f"{field} ")
        raise ParameterError(f"{parameter.label}: {cause}.") from None
    return tuple(sorted(values)) if is_axis and field in NUMBERS and None not in values else values
