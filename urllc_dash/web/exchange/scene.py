"""What a view is given, and what it fills in."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

from dash.development.base_component import Component

from urllc_dash.figures.chart import Chart
from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.figures.drawing import Drawing
from urllc_dash.web.exchange.request import Request
from urllc_dash.web.exchange.state import State
from urllc_dash.web.page.sidebar import FOLDED, MAIN, applies
from urllc_dash.web.page.widgets import Props

TOO_MUCH = (
    "This needs more work than one request may use. Choose a longer frame or a shorter time "
    "limit, or use the urllc-dash command, which has no such limit."
)


@dataclass
class Scene:
    """A view lists its `charts` cheapest first; they are built only as time allows.

    Attributes:
        main, folded: the sidebar's controls.
        props: properties of components, by id.
        data: for the browser to keep or draw.
        busy: whether the browser should ask again at once, as during a simulation.
    """

    state: State
    request: Request
    cache: CurveCache
    main: Collection[str] = MAIN
    folded: Collection[str] = FOLDED
    charts: dict[str, Callable[[], Chart]] = field(default_factory=dict)
    props: Props = field(default_factory=dict)
    data: dict[str, Any] = field(default_factory=dict)
    busy: bool = False

    @cached_property
    def draw(self) -> Drawing:
        state = self.state
        extras = frozenset(
            key
            for key in ("band", "overlay", "schemes")
            if state[key] == "on" and applies(state, key)
        )
        return Drawing(state.scenario, self.cache, state.units, tuple(state.pins.values()), extras)

    def show(self, id: str, children: Any, **props: Any) -> None:
        self.props.setdefault(id, {}).update(children=children, **props)

    def offer(self, main: Collection[str], without: Collection[str] = ()) -> None:
        """Show the `main` controls and fold the others, but for those that do nothing here."""
        self.main = [key for key in main if key not in without]
        self.folded = [key for key in (*MAIN, *FOLDED) if key not in without]


class View(Protocol):
    """A module of `views`."""

    def panel(self, state: State) -> list[Component]: ...

    def render(self, scene: Scene) -> None: ...
