"""A real code beside the bound for the same n and k, against SNR."""

import contextlib
import math

import numpy as np

from urllc_dash.codes import CodeCurve, CodeCurveError
from urllc_dash.figures.chart import Chart
from urllc_dash.figures.drawing import Drawing
from urllc_dash.figures.plots.assurance import mark_unassured
from urllc_dash.figures.plots.throughput import throughput_axis
from urllc_dash.figures.sampling import samples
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


def bound_for(code: CodeCurve, scenario: Scenario) -> Scenario:
    """`scenario` as the bound sees a code of this size."""
    sized = code.sized(scenario)
    return sized.replace(**scheme_of(sized).code_fields(None))


def code_chart(draw: Drawing, code: CodeCurve, output: str) -> Chart:
    scenario, title = bound_for(code, draw.scenario), OUTPUT_TITLES[output]
    least, most = NUMBERS["snr_db"].limits
    first, last = max(code.snr_db[0], least), min(code.snr_db[-1], most)
    low = max(min(-5, 5 * math.floor(min(first, scenario.snr_db) / 5)), least)
    high = min(max(10, 5 * math.ceil(max(last, scenario.snr_db) / 5)), most)
    axis = draw.axis("snr_db", (low, high))
    y = draw.probability_axis(output, title, 1e-12 if output == "age_violation" else 1e-9)
    chart = Chart(title, f"n = {code.n}, k = {code.k}.", axis, y)

    grid = samples(scenario, "snr_db", low, high, metric=None)
    style = {"concept": "code", "detail": ""}
    with draw.optional(chart, code.name):
        name = f"Code: {code.name if len(code.name) <= 18 else code.name[:17] + '…'}"
        chart.series.append(
            draw.of_code(code, scenario, axis, output, name=name, look="strong", **style)
        )
        if output != "frame_error":
            mark_unassured(draw, chart, chart.series[-1])
    chart.series.append(draw.through(scenario, {"snr_db": grid}, output, name="Same n and k"))
    draw.ghosts(chart, output, ARQ.adopt if output == "frame_error" else None)
    edges = np.array([low, first, first, last, last, high])
    chart.shade(
        edges, np.array([first > low] * 2 + [False] * 2 + [last < high] * 2), "not observed"
    )
    chart.series.append(draw.point(scenario, axis, output, name="Bound at this SNR"))
    with contextlib.suppress(CodeCurveError):
        chart.series.append(draw.point(code.apply(scenario), axis, output, **style))
    if output == "max_throughput":
        chart.y = throughput_axis(draw, chart.series)
    elif output != "frame_error":
        chart.rules.append(draw.target())
    if all(one.y.min(initial=1) > 0.999 or not one.y.any() for one in chart.series):
        chart.note = "Nothing is delivered in time here. Extend the limit or change the load."
    return chart
