"""The page's plots as Plotly figures, for a notebook or a script."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from urllc_dash.figures.drawing import Drawing
from urllc_dash.figures.pins import MOST_PINS, Pin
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
    pins: Mapping[str, Scenario] | Iterable[Scenario] | None = None,
    use_rate: float | None = None,
    dark: bool = False,
    all_schemes: bool = False,
) -> "Figure":
    """One of the page's plots as a `plotly.graph_objects.Figure`.

    Args:
        scenario: what is drawn, and marked as the current point.
        plot: "violation", "throughput", "threshold", "age", "frame-error", "mean-delay" or
            "map".
        x: for "violation": "n", "deadline", "snr_db" or "arrival_rate"; for "age":
            "arrival_rate", "age_limit" or "n".
        pins: up to four other scenarios to draw: a list, whose curves are named by what differs,
            or a mapping from their names.
        use_rate: channel uses per second, for axes in real units; an `NrLink` has its own.
        dark: colours for a dark background.
        all_schemes: on "violation", draw every scheme, not just the scenario's and its rival.

    >>> [trace.name for trace in figure(Scenario()).data[:2]]
    ['ARQ (RCUs bound)', 'VLSF (bound)']
    """
    from plotly.graph_objects import Figure

    if isinstance(pins, Mapping):
        pinned = [_pin(str(name), one) for name, one in pins.items()]
    else:
        listed = pins if isinstance(pins, Iterable) else [] if pins is None else [pins]
        pinned = [_pin("", one) for one in listed]
    if len(pinned) > MOST_PINS:
        raise ValueError(f"pins must hold at most {MOST_PINS} scenarios, not {len(pinned)}")
    units = Units(USE_RATE.check(use_rate or getattr(scenario, "use_rate", use_rate)))
    extras = frozenset({"schemes"} if all_schemes else ())
    draw = Drawing(check_scenario(scenario), units=units, pins=tuple(pinned), extras=extras)
    drawn = chart(draw, plot, x)
    drawn = drawn if isinstance(pins, Mapping) else drawn.for_print()
    return Figure(plotly_figure(drawn, Theme(dark), standalone=True))


def _pin(name: str, link: object) -> Pin:
    return Pin(name, check_scenario(link), getattr(link, "use_rate", None))
