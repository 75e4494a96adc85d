"""CSV in which every row stands alone: its numbers, their units, its scenario and the version."""

import csv
import io
import math
from collections.abc import Iterable
from typing import Any

from urllc_dash.figures.chart import Axis, Chart
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.version import __version__

# A column keeps its place from release to release, so later fields follow the version.
_FIRST_LATER = list(PARAMETERS).index("feedback_delay")
_COLUMNS = (*list(PARAMETERS)[:_FIRST_LATER], "version", *list(PARAMETERS)[_FIRST_LATER:])


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """Rows as CSV. None and NaN are blank; no text can start a spreadsheet formula."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return buffer.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return None if isinstance(value, float) and math.isnan(value) else value


def chart_csv(chart: Chart) -> str:
    """One row per plotted point. A value that is not resolved is blank, as it is on the plot."""
    axes = [axis for axis in (chart.x, chart.y, chart.z) if axis]
    columns = [*_COLUMNS, *dict.fromkeys(name for one in chart.series for name in one.link)]
    rows: list[list[Any]] = [["curve", "kind", *map(_heading, axes), *columns]]
    for series in chart.series:
        x, y = (values.tolist() for values in chart.shown(series))
        for index, point in enumerate(zip(x, y, strict=True)):
            fields = vars(series.scenario) | {key: v[index] for key, v in series.varied.items()}
            values: tuple[float | None, ...] = point
            if chart.z:
                heat = series.look == "heat"
                values = (
                    (point[0], series.level * chart.y.factor, point[1]) if heat else (*point, None)
                )
            fields |= {"version": __version__, **series.link}
            rows.append([series.label, series.kind, *values, *map(fields.get, columns)])
    return csv_text(rows)


def _heading(axis: Axis) -> str:
    return (
        f"{axis.name} [{axis.unit.replace('µ', 'u') or ('probability' if axis.log else 'number')}]"
    )
