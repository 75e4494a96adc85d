"""The 5G NR mode of the Design view: the question, and its answer as an engineer presents it."""

import contextlib
from functools import partial

from dash.development.base_component import Component

from urllc_dash.analysis.design import question
from urllc_dash.analysis.evaluate import evaluate, resolution
from urllc_dash.analysis.planning.time_budget import time_budget
from urllc_dash.analysis.planning.words import answer_text, attempts_text, ideal_answer, value_text
from urllc_dash.figures.drawing import nature
from urllc_dash.figures.plots.plan_map import plan_map
from urllc_dash.scenario.fields import PARAMETERS, in_labels
from urllc_dash.scenario.nr import NrLink
from urllc_dash.scenario.nr.fields import NR_PARAMETERS
from urllc_dash.scenario.nr.presets import NR_PRESETS
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scenario.units import USE_RATE
from urllc_dash.support.notation import pretty_number, pretty_probability
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.scene import Pending, Scene
from urllc_dash.web.page.cards import labelled_select
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.widgets import button, div, element, settings, verdict
from urllc_dash.web.results import budget_bar
from urllc_dash.web.views import planner_controls
from urllc_dash.web.views.answers import Answer

_FREEDOMS = ("nr_joint", "nr_choose_modulation")
_FIGURES = {
    "outage": "Packets that fail",
    "efficiency": "Spectral efficiency",
    "delay": "Mean delay",
    "ideal": "The paper's ideal link",
}
_NOTHING = {
    "snr_db": "No SNR is enough",
    "resource_blocks": "No allocation is wide enough",
    "packets_per_second": "No packet rate meets the target",
    "users": "Not even one user is served",
    "deadline_ms": "No deadline is long enough",
}
_SINGLE_PACKETS = " Single packets may fail more often than the target; Explore judges those."
_ANSWER = Answer("nr")


def standards() -> Component:
    buttons = [
        button(preset.label, data_action=f"standard:{name}", id=f"standard-{name}")
        for name, preset in NR_PRESETS.items()
    ]
    return div("row", *buttons, role="group", aria_label="Start from a standard")


def _question() -> list[Component]:
    switches = (control(key, compact=True) for key in _FREEDOMS)
    return [div("row fields spread", labelled_select("nr_solve_for"), *switches)]


def _result() -> list[Component]:
    explore = button("Explore", id="nr-explore", title="Open this link in channel uses")
    apply = button("Apply", id="nr-apply", css="primary")
    figures = [
        div(
            "figure",
            element("dt", label, id=f"nr-{name}-label"),
            element("dd", id=f"nr-{name}", className="amount"),
            element("dd", id=f"nr-{name}-remark", className="help"),
        )
        for name, label in _FIGURES.items()
    ]
    summary = div(
        "card summary", element("dl", *figures), budget_bar.holder("nr-budget"), id="nr-summary"
    )
    return [_ANSWER.elements(div("row", explore, apply)), summary]


def render(scene: Scene) -> None:
    state, answer, is_pending = scene.state, None, False
    scene.main, scene.folded, scene.key_prefix = (), (), "nr_"
    scene.parts |= {
        "nr-question": _question,
        "nr-result": _result,
        "nr-controls": planner_controls.column,
    }
    planner_controls.render(scene)
    for key in _FREEDOMS:
        scene.props |= control_props(state, key, compact=True)
    scene.props["nr-explore"] = {"disabled": True}
    try:
        answer = _answer(scene)
    except Pending:
        is_pending = True
        _ANSWER.show_pending(scene)
    except (ParameterError, TooMuchWork) as error:
        _ANSWER.show_refusal(scene, error, in_labels(error, NR_PARAMETERS))
        scene.props["nr-summary"] = {"hidden": True}
    scene.charts = {
        "plan": partial(_ANSWER.chart, is_pending, plan_map, scene.cache, state.link, answer)
    }


def _answer(scene: Scene) -> NrLink | None:
    state, asked = scene.state, scene.state.link
    options = {key.removeprefix("nr_"): state[key] == "on" for key in _FREEDOMS}
    field, _ = question(asked, state["nr_solve_for"], joint=options["joint"])
    found, refusal = _ANSWER.solve(scene, asked, field, options)

    def keys(link: NrLink) -> dict[str, str]:
        changed = {name: v for name, v in vars(link).items() if v != getattr(asked, name)}
        return {f"nr_{name}": NR_PARAMETERS[name].text(value) for name, value in changed.items()}

    caveats = _figures(scene, found, field)
    if refusal:
        detail = f"{refusal.reason} The figures are for {value_text(found, field)}."
        _ANSWER.show(scene, [f"{_NOTHING[field]}: ", verdict(False)], "", detail, {})
    else:
        words = [f"{answer_text(found, field, asked)}: ", verdict(True)]
        detail = " ".join([_requirement(found), nature(found.scenario).basis, *caveats])
        detail += _SINGLE_PACKETS * (found.losses_to_fail > 1)
        _ANSWER.show(scene, words, str(getattr(found, field)), detail, keys(found))
    _ANSWER.show_remedies(scene, refusal, keys)
    fields = {name: PARAMETERS[name].text(value) for name, value in vars(found.scenario).items()}
    fields |= {
        "view": "explore",
        "use_rate": USE_RATE.text(found.use_rate),
        "violation_x": "deadline",
    }
    fields |= {"spacing": str(found.spacing), "resource_blocks": str(found.resource_blocks)}
    scene.props["nr-explore"] = {"disabled": False, "data-set": settings(fields)}
    return None if refusal else found


def _requirement(link: NrLink) -> str:
    amounts = (value_text(link, name) for name in ("packet_bytes", "deadline_ms", "snr_db"))
    return "{} within {}, at {}".format(*amounts) + f" on {value_text(link, 'resource_blocks')}."


def _figures(scene: Scene, link: NrLink, field: str) -> tuple[str, ...]:
    """Show what `link` achieves, and return its caveats."""
    result, key = evaluate(link), tuple(vars(link).items())
    outage, delay, frames, caveats = scene.cache.remember(
        ("plan", key),
        lambda: (result.outage, result.mean_delay_ms, result.mean_frames, result.caveats),
        headline=True,
    )

    def show(name: str, value: object, text: str, remark: str) -> None:
        scene.show(f"nr-{name}", text, **{"data-value": str(value)})
        scene.show(f"nr-{name}-remark", remark)

    run = link.losses_to_fail
    scene.show("nr-outage-label", f"{run} lost in a row" if run > 1 else _FIGURES["outage"])
    chance = pretty_probability(outage, resolution(link.scenario))
    show("outage", outage, chance, f"target {pretty_number(link.target)}")
    efficiency = result.spectral_efficiency
    bandwidth = f"on {pretty_number(result.bandwidth_mhz, 4)} MHz"
    show("efficiency", efficiency, f"{pretty_number(efficiency)} bit/s/Hz", bandwidth)
    show("delay", delay, f"{pretty_number(delay)} ms", f"{pretty_number(frames)} frames a packet")
    budget_bar.render(scene, "nr-budget", time_budget(link), link.deadline_ms, attempts_text(link))
    scene.props["nr-summary"] = {"hidden": False}
    show("ideal", "", "…", "would have claimed")
    with contextlib.suppress(Pending, TooMuchWork):
        claimed = scene.cache.remember(
            ("ideal", field, key), lambda: [ideal_answer(link, field)], headline=True
        )[0]
        if claimed:
            show("ideal", getattr(claimed, field), value_text(claimed, field), "would have claimed")
        else:
            show("ideal", "", "No answer", "for this question")
    return caveats
