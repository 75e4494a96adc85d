"""The page's plots as Plotly figures, for a notebook or a script."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from urllc_dash.figures.drawing import MOST_PINS, Drawing
from urllc_dash.figures.plots import chart
from urllc_dash.figures.render import plotly_figure
from urllc_dash.figures.theme import Theme
from urllc_dash.scenario.definition import Scenario, check_scenario
from urllc_dash.scenario.units import USE_RATE, Units

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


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
        scenario: what is drawn, and marked as the current point.
        plot: "violation", "throughput", "threshold", "age", "frame-error" or "map".
        x: for "violation": "n", "deadline", "snr_db" or "arrival_rate"; for "age":
            "arrival_rate", "age_limit" or "n".
        pins: up to four other scenarios, by name, drawn as ghost curves.
        use_rate: channel uses per second, for axes in real units.
        dark: colours for a dark background.

    >>> [trace.name for trace in figure(Scenario()).data[:2]]
    ['ARQ (RCUs bound)', 'VLSF (bound)']
    """
    from plotly.graph_objects import Figure

    if len(pins := pins or {}) > MOST_PINS:
        raise ValueError(f"pins must hold at most {MOST_PINS} scenarios, not {len(pins)}")
    draw = Drawing(
        check_scenario(scenario), units=Units(USE_RATE.check(use_rate)), pins=tuple(pins.items())
    )
    return Figure(plotly_figure(chart(draw, plot, x), Theme(dark), standalone=True))
