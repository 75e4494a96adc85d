"""The page's plots as Plotly figures, for a notebook or a script."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from urllc_dash.analysis.planning.words import value_text
from urllc_dash.figures.drawing import Drawing
from urllc_dash.figures.pins import MOST_PINS, Pin
from urllc_dash.figures.plots import chart
from urllc_dash.figures.render import plotly_figure
from urllc_dash.figures.theme import Theme
from urllc_dash.scenario.definition import Scenario, check_scenario
from urllc_dash.scenario.nr import NrLink
from urllc_dash.scenario.units import USE_RATE, Units

if TYPE_CHECKING:
    from plotly.graph_objects import Figure
_ALLOCATION = ("resource_blocks", "spacing", "symbols", "capability", "reference_elements")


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
        named = [(str(name), one) for name, one in pins.items()]
    else:
        listed = pins if isinstance(pins, Iterable) else [] if pins is None else [pins]
        named = [("", one) for one in listed]
    origin, *origins = _origins([scenario, *(one for _, one in named)])
    pinned = [
        Pin(name, check_scenario(one), getattr(one, "use_rate", None), origin=text)
        for (name, one), text in zip(named, origins, strict=True)
    ]
    if len(pinned) > MOST_PINS:
        raise ValueError(f"pins must hold at most {MOST_PINS} scenarios, not {len(pinned)}")
    units = Units(USE_RATE.check(use_rate or getattr(scenario, "use_rate", use_rate)))
    extras = frozenset({"schemes"} if all_schemes else ())
    draw = Drawing(
        check_scenario(scenario), units=units, pins=tuple(pinned), extras=extras, origin=origin
    )
    drawn = chart(draw, plot, x)
    drawn = drawn if isinstance(pins, Mapping) else drawn.for_print()
    return Figure(plotly_figure(drawn, Theme(dark), standalone=True))


def _origins(links: list[Any]) -> list[str]:
    """For 5G links, those of their own fields that differ and that no scenario shows as such."""
    if not all(isinstance(link, NrLink) for link in links):
        return [""] * len(links)
    fields = [name for name in _ALLOCATION if len({getattr(link, name) for link in links}) > 1]
    return [", ".join(value_text(link, name) for name in fields) for link in links]
