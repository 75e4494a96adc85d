"""A user's own codes beside the bound, and ranked by the SNR that each needs."""

from functools import partial

from dash import dcc
from dash.development.base_component import Component

from urllc_dash.analysis.solving.ranking import need_of, ranked
from urllc_dash.channel import channel_of
from urllc_dash.codes import CodeCurve, gap_db
from urllc_dash.figures.curve_cache import scenario_key
from urllc_dash.figures.drawing import nature
from urllc_dash.figures.plots.code import CODE_PLOTS, bound_for, code_chart
from urllc_dash.scenario.fields import in_labels
from urllc_dash.support.notation import pretty_number
from urllc_dash.web.exchange import uploads
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.widgets import button, div, element, icon_button, table
from urllc_dash.web.results.readouts import readouts
from urllc_dash.web.results.wording import OUTPUT_LABELS, output_text
from urllc_dash.web.state import code_slots
from urllc_dash.web.state.definition import State
from urllc_dash.web.state.options import SAMPLE_NUMBER

_LABELS = {"frame_error": "Frame error"} | OUTPUT_LABELS
_SIZES = ("code_n", "code_k", "code_curves")
_EXAMPLE = "My code, n=128, k=64\nEb/N0,FER\n2,0.3\n3,0.05\n4,2e-3"


def panel(state: State) -> list[Component]:
    upload = dcc.Upload(
        button("Upload files", css="primary", id="code-browse"), id="code-upload", multiple=True
    )
    paste = dcc.Textarea(id="code-text", placeholder=_EXAMPLE, rows=5)
    pasting = div(
        "paste",
        element("label", "Table or AFF3CT trace", htmlFor="code-text", className="name"),
        paste,
        button("Read it", id="code-read"),
    )
    sources = div(
        "row fields",
        upload,
        button(
            "Try the sample",
            sets={"code": "sample", "code_chosen": SAMPLE_NUMBER, "with_code": "on"},
            id="code-sample",
        ),
        *(control(key, compact=True) for key in _SIZES),
        element("details", element("summary", "Paste"), pasting, id="code-paste"),
        element(
            "details",
            element("summary", "What was read"),
            element("ul", id="code-notes"),
            id="code-read-back",
        ),
    )
    problem = element("p", id="code-problem", className="error", role="alert")
    headline = element("p", id="code-answer", className="headline", role="status")
    tiles = readouts({f"code-{output}": label for output, label in _LABELS.items()})
    words = div("answer", headline, element("p", id="code-basis", className="help"))
    return [
        div("card", sources, problem, div("", id="code-list")),
        words,
        div("", tiles, id="code-readouts"),
        _guide(),
    ]


def _guide() -> Component:
    points = [
        "CSV, TSV, .xlsx, an AFF3CT trace or Sionna's output, of up to 1 MB, as it was saved.",
        "One column of snr_db, Es/N0 or Eb/N0, and one of FER, BLER or PER.",
        "n and k from columns, from a title line, or from the boxes above.",
        "You get the code's delay, throughput and peak age beside the bound, and its gap in dB.",
        "Up to six codes, from one file or many, are ranked by the SNR that each needs.",
        "Small curves travel in the link. Larger ones stay in this browser tab.",
    ]
    listed = element("ul", [element("li", point) for point in points])
    text = div("", element("h2", "What a file needs"), listed)
    return div("card guide", text, element("pre", _EXAMPLE), id="code-guide")


def render(scene: Scene) -> None:
    if "upload" in scene.request.data:
        scene.show("code-problem", uploads.load(scene))
    state, code = scene.state, scene.state.code
    main = ["snr_db", "arrival_rate", "deadline", "target", "age_limit", "policy", "bound"]
    idle = ["n", "k", "threshold", "frame_error", "band", "overlay", "schemes"]
    scene.offer(main + ["channel"] * (not channel_of(state.scenario).takes_code), idle)
    for key in _SIZES:
        scene.props |= control_props(state, key, compact=True)
    scene.props["code-readouts"] = {"hidden": True}
    scene.props["code-read-back"] = {"hidden": not (code and code.notes)}
    scene.props["code-guide"] = {"hidden": code is not None}
    slots = code_slots.loaded(state.options, state.kept)
    scene.props["code-list"] = {"hidden": not slots}
    missing = [_missing_row(number) for number, curve in slots.items() if not curve]
    if code is None:
        scene.show("code-answer", "See how your own code does in the queue.", **{"data-value": ""})
        scene.show("code-basis", "Upload or paste its frame-error curve, or try the sample.")
        _list(scene, missing)
        return
    scene.show("code-notes", [element("li", note) for note in code.notes])
    try:
        bound_for(code, state.scenario)
        scene.charts = {
            plot: partial(code_chart, scene.draw, state.codes, code, output)
            for plot, (output, _) in CODE_PLOTS.items()
        }
        _answer(scene, code)
    except ValueError as error:
        scene.show("code-answer", f"{code.name} cannot be compared here.", **{"data-value": ""})
        scene.show("code-basis", f"Change the controls: {in_labels(error)}.")
    _list(scene, _ranking(scene) + missing)


def _list(scene: Scene, rows: list[list[object]]) -> None:
    target = pretty_number(scene.state.scenario.target)
    headings = ["Code", "n, k", f"SNR for a delay violation of {target}", "Kept in", "Remove"]
    scene.show("code-list", table("The codes, by the SNR that each needs", headings, rows))


def _ranking(scene: Scene) -> list[list[object]]:
    state, needs, texts = scene.state, [], {}
    for number, code in state.codes.items():
        key = "need", code.to_text(), scenario_key(state.scenario, "snr_db", "n", "k")
        try:
            need = scene.cache.remember(key, partial(need_of, code, state.scenario), headline=True)
            needs.append(need._replace(code=code))
        except ValueError:  # the answer above says why
            texts[number] = "–"
    numbers = {id(code): number for number, code in state.codes.items()}
    texts = {numbers[id(need.code)]: need.text for need in ranked(needs)} | texts
    return [_row(state, number, text) for number, text in texts.items()]


def _row(state: State, number: int, need: str) -> list[object]:
    code, pressed = state.codes[number], str(number == state.chosen_number).lower()
    name = button(code.name, sets={"code_chosen": number}, css="chip", aria_pressed=pressed)
    kept = "this tab only" if code_slots.stays_in_tab(state.options, number) else "the link"
    return [name, f"{code.n}, {code.k}", need, kept, _remove(number, code.name)]


def _missing_row(number: int) -> list[object]:
    advice = "Too large for the link: upload its file again"
    return [f"Code {number}", "", advice, "another tab", _remove(number, f"code {number}")]


def _remove(number: int, name: str) -> Component:
    keys = {"code": "own"} if number == SAMPLE_NUMBER else {f"code{number}": ""}
    return icon_button("close", f"Remove {name}", sets=keys)


def _answer(scene: Scene, code: CodeCurve) -> None:
    units, bound = scene.state.units, bound_for(code, scene.state.scenario)
    real, reference = code.apply(bound), nature(bound).detail
    key = "gap", bound.snr_db, bound.n, bound.k, bound.bound, code.to_text()
    gap = scene.cache.remember(key, lambda: gap_db(code, bound), headline=True)
    if gap is None:
        words = f"{code.name} has no gap to the {reference} at this SNR"
    else:
        side = "more" if gap >= 0 else "less"
        words = f"{code.name} needs {abs(gap):.2f} dB {side} than the {reference}"
    scene.show("code-answer", words, **{"data-value": "" if gap is None else str(gap)})
    where = f"{pretty_number(bound.snr_db, 4)} dB, n = {code.n}, k = {code.k}"
    scene.show(
        "code-basis", f"At {where}, for the same frame error. {code.notes[0] if code.notes else ''}"
    )
    scene.props["code-readouts"] = {"hidden": False}
    for output in _LABELS:
        ours, ideal = (scene.cache.value(scenario, output) for scenario in (real, bound))
        scene.show(
            f"code-{output}", output_text(output, ours, real, units), **{"data-value": str(ours)}
        )
        scene.show(f"code-{output}-remark", f"bound {output_text(output, ideal, bound, units)}")
