"""Real codes beside the bound for the n and k of one of them, against SNR."""

import contextlib
import math
from collections.abc import Mapping

import numpy as np

from urllc_dash.codes import CodeCurve, CodeCurveError
from urllc_dash.figures.chart import Chart
from urllc_dash.figures.drawing import Drawing
from urllc_dash.figures.plots.assurance import mark_unassured
from urllc_dash.figures.plots.throughput import throughput_axis
from urllc_dash.figures.sampling import samples
from urllc_dash.figures.theme import pen_of
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.scheme import scheme_of
from urllc_dash.scheme.arq import ARQ

# Each plot's name, its output and the page of its method.
CODE_PLOTS = {
    "code-error": ("frame_error", "code"),
    "code-delay": ("delay_violation", "delay"),
    "code-throughput": ("max_throughput", "throughput"),
    "code-age": ("age_violation", "age"),
}
OUTPUT_TITLES = {
    "frame_error": "Frame error",
    "delay_violation": "Delay violation",
    "max_throughput": "Throughput",
    "age_violation": "Peak-age violation",
}
_LONGEST_NAME = 24


def bound_for(code: CodeCurve, scenario: Scenario) -> Scenario:
    """`scenario` as the bound sees a code of this size."""
    sized = code.sized(scenario)
    return sized.replace(**scheme_of(sized).code_fields(None))


def code_chart(
    draw: Drawing,
    codes: Mapping[int, CodeCurve],
    code: CodeCurve,
    output: str,
    answer: Scenario | None = None,
) -> Chart:
    """`codes` are numbered from 1, for their pens. The bound and the markers are those of `code`.
    With a design's `answer`, all but the SNR is the answer's, which is marked."""
    scenario, title = bound_for(code, draw.scenario), OUTPUT_TITLES[output]
    if answer:
        scenario = bound_for(code, answer).replace(snr_db=scenario.snr_db)
    least, most = NUMBERS["snr_db"].limits
    first = max(min(one.snr_db[0] for one in codes.values()), least)
    last = min(max(one.snr_db[-1] for one in codes.values()), most)
    low = max(min(-5, 5 * math.floor(min(first, scenario.snr_db) / 5)), least)
    high = min(max(10, 5 * math.ceil(max(last, scenario.snr_db) / 5)), most)
    axis = draw.axis("snr_db", (low, high))
    y = draw.probability_axis(output, title, 1e-12 if output == "age_violation" else 1e-9)
    chart = Chart(title, f"n = {code.n}, k = {code.k}.", axis, y)

    grid = samples(scenario, "snr_db", low, high, metric=None)
    concepts = {one: f"curve-{n}" if len(codes) > 1 else "code" for n, one in codes.items()}
    for one, concept in concepts.items():
        with draw.optional(chart, one.name):
            name = one.name if len(one.name) <= _LONGEST_NAME else one.name[:_LONGEST_NAME] + "…"
            pen = {"concept": concept, "dash": pen_of(concept).dash}
            pen |= {"name": f"Code: {name}" if len(codes) == 1 else name}
            pen |= {"look": "strong" if one is code else "line"}
            chart.series.append(draw.of_code(one, scenario, axis, output, **pen))
            if output != "frame_error" and one is code:
                mark_unassured(draw, chart, chart.series[-1])
    bound = {"name": "Same n and k"}
    if len(codes) > 1:
        bound = {"name": f"n = {code.n}, k = {code.k}", "concept": "bound"}
    chart.series.append(draw.through(scenario, {"snr_db": grid}, output, **bound))
    draw.ghosts(chart, output, ARQ.adopt if output == "frame_error" else None)
    edges = np.array([low, first, first, last, last, high])
    chart.shade(
        edges, np.array([first > low] * 2 + [False] * 2 + [last < high] * 2), "not observed"
    )
    chart.series.append(draw.point(scenario, axis, output, **bound | {"name": "Bound at this SNR"}))
    style = {"concept": concepts[code], "detail": ""}
    if answer:
        chart.series.append(draw.point(answer, axis, output, name="design", look="best", **style))
    with contextlib.suppress(CodeCurveError):
        chart.series.append(draw.point(code.apply(scenario), axis, output, **style))
    if output == "max_throughput":
        chart.y = throughput_axis(draw, chart.series)
    elif output != "frame_error":
        chart.rules.append(draw.target())
    if all(one.y.min(initial=1) > 0.999 or not one.y.any() for one in chart.series):
        chart.note = "Nothing is delivered in time here. Extend the limit or change the load."
    return chart
