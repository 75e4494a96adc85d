"""A user's own code beside the bound. The curve lives in that user's browser and nowhere else."""

import base64
import binascii
from functools import cache, partial
from typing import Any

from dash import dcc
from dash.development.base_component import Component

from urllc_dash.channel.biawgn import BiAwgn
from urllc_dash.codes import CodeCurve, CodeCurveError, gap_db, read_code_curve, sample_curve
from urllc_dash.figures.drawing import nature
from urllc_dash.figures.plots.code import CODE_PLOTS, bound_for, code_chart
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.support.notation import pretty_number
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.exchange.state import State
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.readouts import readouts
from urllc_dash.web.page.widgets import button, div, element
from urllc_dash.web.page.wording import OUTPUT_LABELS, output_text

_LABELS = {"frame_error": "Frame error"} | OUTPUT_LABELS
_SIZES = ("code_n", "code_k")
_IDLE = ("scheme", "n", "k", "threshold", "frame_error", "band", "overlay", "schemes")
_EXAMPLE = "My code, n=128, k=64\nEb/N0,FER\n2,0.3\n3,0.05\n4,2e-3"
_sample = cache(sample_curve)


def panel(state: State) -> list[Component]:
    upload = dcc.Upload(button("Upload a file", css="primary", id="code-browse"), id="code-upload")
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
        button("Try the sample", sets={"code": "sample"}, id="code-sample"),
        *(control(state, key, compact=True) for key in _SIZES),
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
    return [div("card", sources, problem), words, div("", tiles, id="code-readouts"), _guide()]


def _guide() -> Component:
    points = [
        "CSV, TSV or an AFF3CT trace, of up to 1 MB, as your tools save it.",
        "One column of snr_db, Es/N0 or Eb/N0, and one of FER, BLER or PER.",
        "n and k from columns, from a title line, or from the boxes above.",
        "You get the code's delay, throughput and peak age beside the bound, and its gap in dB.",
        "The curve stays in this browser tab; the server keeps no copy of it.",
    ]
    listed = element("ul", [element("li", point) for point in points])
    text = div("", element("h2", "What a file needs"), listed)
    return div("card guide", text, element("pre", _EXAMPLE), id="code-guide")


def render(scene: Scene) -> None:
    main = ["snr_db", "arrival_rate", "deadline", "target", "age_limit", "policy", "bound"]
    scene.offer(main + (["channel"] if scene.state.scenario.channel != BiAwgn.name else []), _IDLE)
    code = _curve(scene)
    for key in _SIZES:
        scene.props |= control_props(scene.state, key, compact=True)
    scene.props["code-readouts"] = {"hidden": True}
    scene.props["code-read-back"] = {"hidden": code is None}
    scene.props["code-guide"] = {"hidden": code is not None}
    if code is None:
        scene.show("code-answer", "See how your own code does in the queue.", **{"data-value": ""})
        scene.show("code-basis", "Upload or paste its frame-error curve, or try the sample.")
        return
    scene.show("code-notes", [element("li", note) for note in code.notes])
    try:
        bound_for(code, scene.state.scenario)
        scene.charts = {
            plot: partial(code_chart, scene.draw, {1: code}, code, output)
            for plot, (output, _) in CODE_PLOTS.items()
        }
        _answer(scene, code)
    except ValueError as error:
        scene.show("code-answer", f"{code.name} cannot be compared here.", **{"data-value": ""})
        scene.show("code-basis", f"Change the controls: {error}.")


def _curve(scene: Scene) -> CodeCurve | None:
    """A new upload if it can be read, else the curve that was there before."""
    data = scene.request.data
    if "upload" in data:
        try:
            code = _read(data["upload"], scene.state)
        except CodeCurveError as error:
            scene.show("code-problem", f"That was not read: {error}.")
        else:
            scene.show("code-problem", "")
            scene.state = _within(code, scene.state.with_options(code="own"))
            scene.data["code"] = code.to_dict()
            return code
    if scene.state["code"] == "sample":
        return _sample()
    try:
        return CodeCurve.from_dict(data["code"]) if data.get("code") else None
    except CodeCurveError as error:
        scene.show("code-problem", f"The stored curve is damaged; upload it again: {error}.")
        return None


def _within(code: CodeCurve, state: State) -> State:
    """A new curve brings the SNR to where the code was observed, if it is elsewhere."""
    least, most = NUMBERS["snr_db"].limits
    observed = [snr for snr in code.snr_db if least <= snr <= most]
    if not observed or code.snr_db[0] <= state.scenario.snr_db <= code.snr_db[-1]:
        return state
    middle = observed[len(observed) * 3 // 4]
    rounded = min(max(round(middle, 1), observed[0]), observed[-1])
    return state.with_scenario(state.scenario.replace(snr_db=rounded))


def _read(upload: Any, state: State) -> CodeCurve:
    content: str | bytes
    match upload:
        case {"text": str(text)}:
            name, content = "", text
        case {"name": str(name), "contents": str(address)}:
            try:
                content = base64.b64decode(address.partition(",")[2], validate=True)
            except (binascii.Error, ValueError):
                raise CodeCurveError("the upload is not base64") from None
        case _:
            raise CodeCurveError("an upload must be a file or pasted text")
    return read_code_curve(
        content, name=name.rsplit(".", 1)[0], n=state["code_n"], k=state["code_k"]
    )


def _answer(scene: Scene, code: CodeCurve) -> None:
    units, bound = scene.state.units, bound_for(code, scene.state.scenario)
    real, reference = code.apply(bound), nature(bound).detail
    key = "gap", bound.snr_db, bound.n, bound.k, bound.bound, real.frame_error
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
