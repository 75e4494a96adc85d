"""A Python script that recomputes a chart's numbers with the public library, and draws them."""

import math
import textwrap
from typing import Any

import orjson

from urllc_dash.figures.chart import Chart, Series
from urllc_dash.figures.render import plotly_figure
from urllc_dash.figures.theme import Theme
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.version import __version__

_HEAD = '''"""{title}: recomputed with urllc-dash {version}.

x is {x}; y is {y}. Values that the method does not resolve are NaN.
The script prints its numbers, and draws them in {name}.html.
"""

import sys

import numpy as np
import plotly.graph_objects as go

from urllc_dash import {names}

curves = []


def add(label, x, y, floor=-np.inf, factors={factors!r}):
    y = np.asarray(y, dtype=float)
    curves.append((label, np.asarray(x) * factors[0], np.where(y >= floor, y, np.nan) * factors[1]))

'''
_PRINT = """
for label, xs, ys in curves:
    for point in zip(xs.tolist(), ys.tolist()):
        print(ascii(label), *point, sep="\\t")
"""
_DRAW = """
figure = go.Figure(layout=layout)
{rows}for (_, xs, ys), style in zip(curves[{first}:], styles):
    figure.add_scatter(x=xs, y=ys, **style)
figure.write_html({file!r}, auto_open=sys.stdout.isatty(), config={{"showSendToCloud": False}})
"""
_ROWS = """cells = np.array([ys for _, _, ys in curves[:{count}]])
figure.add_heatmap(x=curves[0][1], z={cells}, **heat)
"""
_LOG_CELLS = "np.log10(np.maximum(np.nan_to_num(cells), 1e-300))"
_DATA = ("type", "x", "z", "text", "hovertemplate")


def python_snippet(chart: Chart, name: str = "figure") -> str:
    """The script leaves (label, x, y) for each series in `curves`, and the plot in `figure`."""
    lines: list[str] = []
    last: dict[str, str] = {}
    usual = chart.x.factor, chart.y.factor
    for series in sorted(chart.series, key=lambda series: series.look != "heat"):
        steps = {"link": _constructor(series.scenario), "x": _values(series), "setup": series.setup}
        lines += ["", *(code for step, code in steps.items() if code and code != last.get(step))]
        last = steps
        more = f", {series.floor!r}" if math.isfinite(series.floor) else ""
        more += "" if chart.factors(series) == usual else f", factors={chart.factors(series)!r}"
        lines.append(f"add({series.label!a}, x, {series.recipe}{more})")
    body = "\n".join(lines) + "\n"
    public = ("CodeCurve", "NrLink", "Scenario", "evaluate", "grid", "sweep")
    head = _HEAD.format(
        title=chart.title,
        name=name,
        version=__version__,
        x=chart.x.label,
        y=f"{chart.z.label} or, for markers, {chart.y.label}" if chart.z else chart.y.label,
        factors=usual,
        names=", ".join([name for name in public if f"{name}(" in body] or ["Scenario"]),
    )
    return head + body + _PRINT + _drawing(chart, f"{name}.html")


def _drawing(chart: Chart, file: str) -> str:
    figure = plotly_figure(chart.for_print(), Theme(), standalone=True)
    styles = [{k: v for k, v in trace.items() if k not in _DATA} for trace in figure["data"]]
    settings: dict[str, Any] = {"layout": figure["layout"]}
    rows = ""
    if chart.z:
        settings["heat"] = styles.pop(0)
        rows = _ROWS.format(count=len(chart.rows), cells=_LOG_CELLS if chart.z.log else "cells")
    settings["styles"] = [{k: v for k, v in style.items() if k != "y"} for style in styles]
    literals = "".join(f"\n{name} = {_literal(value)}" for name, value in settings.items())
    return literals + _DRAW.format(rows=rows, first=len(chart.rows), file=file)


def _literal(value: dict[str, Any] | list[Any]) -> str:
    """One entry on each line."""
    value = orjson.loads(orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY))
    if isinstance(value, dict):
        return "{\n" + "".join(f"    {key!r}: {item!a},\n" for key, item in value.items()) + "}"
    return "[\n" + "".join(f"    {item!a},\n" for item in value) + "]"


def _constructor(scenario: Scenario) -> str:
    always = ("snr_db", "n", "k", "arrival_rate", "deadline")
    fields = (
        f"{name}={value!r}"
        for name, value in vars(scenario).items()
        if name in always or value != PARAMETERS[name].default
    )
    return _wrapped(f"link = Scenario({', '.join(fields)})")


def _values(series: Series) -> str:
    x = [int(value) if value.is_integer() else value for value in series.x.tolist()]
    if len(x) > 3 and isinstance(x[0], int) and x == list(range(x[0], x[0] + len(x))):
        return f"x = list(range({x[0]}, {x[0] + len(x)}))"
    return _wrapped(f"x = {x}")


def _wrapped(code: str) -> str:
    return textwrap.fill(code, 96, subsequent_indent="    ", break_on_hyphens=False)
