"""What a view is given, and what it fills in.

A view takes every number from `scene.cache`, and never starts a thread or looks at a clock. What
does not fit into one request raises `Pending`. The server then runs the same `render` as a job,
where nothing is pending, and the page asks again until all is there. Meanwhile the page shows the
progress with a Stop button, dims each element that the view has not shown anew, and disables each
button for which it last set both `disabled` and `data-set`. So a view only has to name its
controls and charts before its first number.

To fill in as it computes, a view catches `Pending` and shows what it has:

    rows = []
    for scenario in scenarios:
        with contextlib.suppress(Pending):
            rows.append(scene.cache.remember(key(scenario), partial(solve, scenario)))
    scene.progress = len(rows) / len(scenarios)

A chart may do the same. After Stop, `scene.request.stopped` is true and whatever is missing stays
pending, until the user resumes or changes something. A button of the view's own does the same
with `data_work="stop"` or `"resume"`. One long computation with results on the way, such as a
simulation, goes through `scene.cache.follow`.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, Protocol

from dash.development.base_component import Component

from urllc_dash.figures.chart import Chart
from urllc_dash.figures.curve_cache import Wanted
from urllc_dash.figures.drawing import Drawing
from urllc_dash.support.lazy import cached_property
from urllc_dash.web.exchange.request import Request
from urllc_dash.web.page.sidebar import FOLDED, MAIN, applies
from urllc_dash.web.page.widgets import Props
from urllc_dash.web.serving.metered_cache import MeteredCache, Pending
from urllc_dash.web.state.definition import State
from urllc_dash.web.state.pin_keys import origin

__all__ = ["TOO_MUCH", "Pending", "Scene", "View"]

TOO_MUCH = (
    "This needs more work than one request may use. Choose a longer frame or a shorter time "
    "limit, or use the urllc-dash command, which has no such limit."
)


@dataclass
class Scene:
    """A view lists its `charts` cheapest first; they are built only as time allows.

    Attributes:
        main, folded: the sidebar's controls.
        dear_curves: for some of the charts, the curves that are worth beginning before any chart.
        props: properties of components, by id.
        data: for the browser to keep or draw.
        progress: the share of the slow work that is done, if the view can tell.
        parts: contents for empty elements of its panel, built when they are first shown.
        key_prefix: of the keys that a click on a plot sets.
        presentable: what can fill the screen besides its charts.
    """

    state: State
    request: Request
    cache: MeteredCache
    main: Collection[str] = MAIN
    folded: Collection[str] = FOLDED
    charts: dict[str, Callable[[], Chart]] = field(default_factory=dict)
    dear_curves: dict[str, Iterable[Wanted]] = field(default_factory=dict)
    props: Props = field(default_factory=dict)
    data: dict[str, Any] = field(default_factory=dict)
    progress: float | None = None
    parts: dict[str, Callable[[], list[Component]]] = field(default_factory=dict)
    key_prefix: str = ""
    presentable: Collection[str] = ()

    @cached_property
    def draw(self) -> Drawing:
        state = self.state
        extras = frozenset(
            key
            for key in ("band", "overlay", "schemes")
            if state[key] == "on" and applies(state, key)
        )
        pins, source = tuple(state.pins.values()), origin(state.scenario, state.options)
        return Drawing(state.scenario, self.cache, state.units, pins, extras, source)

    def show(self, id: str, children: Any, **props: Any) -> None:
        self.props.setdefault(id, {}).update(children=children, **props)

    def offer(self, main: Collection[str], without: Collection[str] = ()) -> None:
        """Show the `main` controls and fold the others, but for those that do nothing here."""
        self.main = [key for key in main if key not in without]
        self.folded = [key for key in (*MAIN, *FOLDED) if key not in without]


class View(Protocol):
    """A module of `views`. One that sets `PREVIEWED = True` is also rendered during a drag."""

    def panel(self, state: State) -> list[Component]: ...

    def render(self, scene: Scene) -> None: ...
