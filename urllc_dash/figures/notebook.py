"""The page's plots as Plotly figures, for a notebook or a script."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from urllc_dash.figures.chart import Chart
from urllc_dash.figures.drawing import Drawing
from urllc_dash.figures.plots import age, violation
from urllc_dash.figures.plots.design_map import design_map
from urllc_dash.figures.plots.frame_error import frame_error_chart
from urllc_dash.figures.plots.threshold import threshold_chart
from urllc_dash.figures.plots.throughput import throughput_chart
from urllc_dash.figures.render import plotly_figure
from urllc_dash.figures.theme import Theme
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.units import USE_RATE, Units
from urllc_dash.support.notation import quoted

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

X_FIELDS = {
    "violation": violation.X_FIELDS,
    "throughput": ("n",),
    "threshold": ("threshold",),
    "age": age.X_FIELDS,
    "frame-error": ("n",),
    "map": ("n",),
}
MOST_PINS = 4


def x_field(plot: str, x: str | None) -> str:
    """The x axis of a plot, once both have been checked."""
    if plot not in X_FIELDS:
        raise ValueError(f"plot must be one of {', '.join(X_FIELDS)}, not {quoted(plot)}")
    if x is not None and x not in X_FIELDS[plot]:
        allowed = ", ".join(X_FIELDS[plot])
        raise ValueError(f"x must be one of {allowed} for plot={plot}, not {quoted(x)}")
    return x or X_FIELDS[plot][0]


def chart(draw: Drawing, plot: str, x: str | None = None) -> Chart:
    x = x_field(plot, x)
    if plot == "violation":
        return violation.violation_chart(draw, x)
    if plot == "age":
        return age.age_chart(draw, x)
    if plot == "threshold":
        return threshold_chart(draw)
    if plot == "throughput":
        return throughput_chart(draw)
    return design_map(draw) if plot == "map" else frame_error_chart(draw)


def figure(
    scenario: Scenario,
    plot: str = "violation",
    *,
    x: str | None = None,
    pins: Mapping[str, Scenario] | None = None,
    use_rate: float | None = None,
    dark: bool = False,
) -> "Figure":
    """One of the page's plots as a `plotly.graph_objects.Figure`.

    Args:
        plot: "violation", "throughput", "threshold", "age", "frame-error" or "map".
        x: for "violation": "n", "deadline", "snr_db" or "arrival_rate"; for "age":
            "arrival_rate", "age_limit" or "n".
        pins: up to four other scenarios, by name, drawn as ghost curves.
        use_rate: channel uses per second, for axes in real units.

    >>> [trace.name for trace in figure(Scenario()).data[:2]]
    ['ARQ (RCUs bound)', 'VLSF (bound)']
    """
    from plotly.graph_objects import Figure

    if len(pins := pins or {}) > MOST_PINS:
        raise ValueError(f"pins must hold at most {MOST_PINS} scenarios, not {len(pins)}")
    draw = Drawing(scenario, units=Units(USE_RATE.check(use_rate)), pins=tuple(pins.items()))
    return Figure(plotly_figure(chart(draw, plot, x), Theme(dark), standalone=True))
