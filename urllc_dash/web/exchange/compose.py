"""Filling in a scene: its view, its plots and its controls, as far as its cache can."""

import contextlib
import hashlib

import orjson

from urllc_dash.figures.chart import Chart
from urllc_dash.figures.curve_cache import curve_key
from urllc_dash.figures.render import plotly_figure
from urllc_dash.figures.sampling import is_dear_curve
from urllc_dash.figures.theme import Theme
from urllc_dash.scenario.parameters import Number
from urllc_dash.scheme import scheme_of
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.embedding import narrow
from urllc_dash.web.exchange.messages import Plot
from urllc_dash.web.exchange.scene import TOO_MUCH, Pending, Scene
from urllc_dash.web.page.controls import automatic_threshold
from urllc_dash.web.page.sidebar import sidebar_props
from urllc_dash.web.results import compare
from urllc_dash.web.state.definition import Errors, State
from urllc_dash.web.state.options import KEYS
from urllc_dash.web.views import VIEWS

# The least that the style sheet leaves within a plot's axes, in pixels at the usual size of type.
_ROOM_ON_A_PHONE, _ROOM_AMONG_FOUR, _ROOM_PRESENTED = (280, 160), (400, 105), (480, 130)
_ROOM_BESIDE_A_LESSON = (280, 130)
_NO_FIGURE = {
    "data": [],
    "layout": {"template": {}, "xaxis": {"visible": False}, "yaxis": {"visible": False}}
    | dict.fromkeys(("paper_bgcolor", "plot_bgcolor"), "rgba(0,0,0,0)"),
}


def is_previewed(state: State) -> bool:
    return getattr(VIEWS[state["view"]], "PREVIEWED", False)


def render_view(scene: Scene, errors: Errors) -> None:
    for render in (VIEWS[scene.state["view"]].render, compare.render):
        try:
            render(scene)
        except Pending:
            continue
        except TooMuchWork:
            errors["work"] = TOO_MUCH
    narrow(scene, errors)
    state = scene.state  # a view may have changed it
    shown = {*scene.charts, *scene.presentable}
    if state["present"] not in shown and not (scene.cache.missed and not scene.charts):
        # Stepping through a lesson changes its plot; the presentation follows.
        follows = state["present"] != "off" and state["lesson"]
        scene.state = state.with_options(present=next(iter(scene.charts)) if follows else "off")


def render_frame(scene: Scene) -> None:
    """The tabs and the sidebar."""
    state, best = scene.state, None
    # Where the threshold's slider rests while it is on "best", if that is on the page anyway.
    if scene.main and (scheme_of(state.scenario).has_threshold or "threshold" in scene.charts):
        with contextlib.suppress(Pending):
            best = automatic_threshold(state.scenario, scene.cache)
    scene.props |= sidebar_props(state, scene.main, scene.folded, best)
    for name in VIEWS:
        scene.props[f"{name}-panel"] = {"hidden": name != state["view"]}
        scene.props[f"{name}-tab"] = {"aria-current": str(name == state["view"]).lower()}


def visible_plots(scene: Scene) -> list[str]:
    return [name for name in scene.charts if scene.state["present"] in ("off", name)]


def theme_of(scene: Scene, plot: str) -> Theme:
    state = scene.state
    dark = scene.request.dark if state["theme"] == "auto" else state["theme"] == "dark"
    large = state["present"] == plot
    if scene.request.narrow:
        return Theme(dark, room=_ROOM_ON_A_PHONE)
    presented = _ROOM_BESIDE_A_LESSON if state["lesson"] else _ROOM_PRESENTED
    return Theme(dark, large, presented if large else _ROOM_AMONG_FOUR)


def render_plots(scene: Scene, in_two: bool = False) -> tuple[dict[str, Plot], list[str]]:
    """The figures that changed, and the plots that are still to come.

    With `in_two`, a dear last plot is left to the next request, so that the server computes it
    while the browser draws the others. Drawing just one takes less than the second request costs.
    """
    plots: dict[str, Plot] = {}
    names, waiting = visible_plots(scene), []
    scene.cache.expect(curve for name in names for curve in scene.dear_curves.get(name, ()))
    for name in names:
        if in_two and len(plots) > 1 and name == names[-1] and _is_dear_to_redraw(scene, name):
            waiting.append(name)
            continue
        try:
            plot = _plot(scene, name, scene.charts[name]())
        except Pending:
            waiting.append(name)
            continue
        except TooMuchWork:
            plot = Plot(figure=_NO_FIGURE, mark="", picks={}, factors=(1, 1))
            scene.show(f"{name}-title", "Not drawn")
            scene.show(f"{name}-subtitle", "")
            scene.show(f"{name}-note", TOO_MUCH)
        text = orjson.dumps(plot, option=orjson.OPT_SERIALIZE_NUMPY)
        plot["mark"] = hashlib.blake2s(text, digest_size=8).hexdigest()
        if plot["mark"] != scene.request.drawn.get(name):
            plots[name] = plot
    return plots, waiting


def _is_dear_to_redraw(scene: Scene, name: str) -> bool:
    return name in scene.request.drawn and any(
        is_dear_curve(curve.scenario, curve.varied) and not scene.cache.has(curve_key(*curve))
        for curve in scene.dear_curves.get(name, ())
    )


def _plot(scene: Scene, name: str, chart: Chart) -> Plot:
    scene.show(f"{name}-title", chart.title)
    caveat, note = chart.caveat, chart.note
    if note and chart.has_pins:  # it would cover their curves
        caveat, note = f"{note} {caveat}".strip(), ""
    css = "subtitle caveat" if caveat else "subtitle"
    scene.show(f"{name}-subtitle", caveat or chart.subtitle, className=css)
    scene.show(f"{name}-note", note)
    # A click on the plot sets its x field, and on a map the y field too.
    axes = {"x": chart.x, "y": chart.y} if chart.z else {"x": chart.x}
    keys = {way: KEYS.get(scene.key_prefix + axis.name) for way, axis in axes.items()}
    picks = {
        way: (key.name, axes[way].factor, key.whole)
        for way, key in keys.items()
        if isinstance(key, Number) and (scene.main or scene.key_prefix)
    }
    figure = plotly_figure(chart, theme_of(scene, name))
    return Plot(figure=figure, mark="", picks=picks, factors=(chart.x.factor, chart.y.factor))
