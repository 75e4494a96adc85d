"""A Python script that recomputes a chart's numbers with the public library."""

import math
import textwrap

from urllc_dash.figures.chart import Chart, Series
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.version import __version__

_HEAD = '''"""{title}: recomputed with urllc-dash {version}.

x is {x}; y is {y}. Values that the method does not resolve are NaN.
"""

import numpy as np

from urllc_dash import {names}

curves = []


def add(label, x, y, floor=-np.inf, factor={y_factor!r}):
    y = np.asarray(y, dtype=float)
    curves.append((label, np.asarray(x) * {x_factor!r}, np.where(y >= floor, y, np.nan) * factor))

'''
_TAIL = """
for label, xs, ys in curves:
    for point in zip(xs.tolist(), ys.tolist()):
        print(ascii(label), *point, sep="\\t")
"""


def python_snippet(chart: Chart) -> str:
    """The script leaves (label, x, y) for each series in `curves`, and prints them."""
    lines: list[str] = []
    last: dict[str, str] = {}
    for series in chart.series:
        steps = {"link": _constructor(series.scenario), "x": _values(series), "setup": series.setup}
        lines += ["", *(code for name, code in steps.items() if code and code != last.get(name))]
        last = steps
        floor = f", {series.floor!r}" if math.isfinite(series.floor) else ""
        lines.append(f"add({series.label!a}, x, {series.recipe}{floor})")
    body = "\n".join(lines) + "\n"
    names = [name for name in ("Scenario", "evaluate", "sweep") if f"{name}(" in body]
    head = _HEAD.format(
        title=chart.title,
        version=__version__,
        x=chart.x.label,
        y=f"{chart.z.label} or, for markers, {chart.y.label}" if chart.z else chart.y.label,
        x_factor=chart.x.factor,
        y_factor=chart.y.factor,
        names=", ".join(names or ["Scenario"]),
    )
    return head + body + _TAIL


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
