"""From a request to the changes that the page has to make."""

import hashlib
from collections.abc import Mapping
from typing import Any

import orjson

from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.figures.render import plotly_figure
from urllc_dash.figures.theme import Theme
from urllc_dash.lessons.lesson import Lesson
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scheme import scheme_of
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.actions import act
from urllc_dash.web.exchange.downloads import download
from urllc_dash.web.exchange.request import Request
from urllc_dash.web.exchange.scene import TOO_MUCH, Scene
from urllc_dash.web.exchange.state import Errors, State, query
from urllc_dash.web.page import compare
from urllc_dash.web.page.controls import automatic_threshold
from urllc_dash.web.page.dialogs import fill_dialog
from urllc_dash.web.page.layout import missing_parts
from urllc_dash.web.page.sidebar import sidebar_props
from urllc_dash.web.serving.metered_cache import MeteredCache, OutOfTime
from urllc_dash.web.serving.store import Store
from urllc_dash.web.views import VIEWS

# Processor seconds after which a request starts no new curve.
_PLOT_SECONDS = 0.3
_NO_FIGURE = {
    "data": [],
    "layout": {"template": {}, "xaxis": {"visible": False}, "yaxis": {"visible": False}}
    | dict.fromkeys(("paper_bgcolor", "plot_bgcolor"), "rgba(0,0,0,0)"),
}


def respond(message: object, lessons: Mapping[str, Lesson], store: Store) -> dict[str, Any]:
    try:
        request = Request.read(message)
    except ValueError as error:
        return {"refused": f"The server refused the request: {error}."}
    errors: Errors = {}
    cache = MeteredCache(store)
    scene = Scene(_next_state(request, lessons, cache, errors), request, cache)
    try:
        VIEWS[scene.state["view"]].render(scene)
        compare.render(scene)
    except TooMuchWork:
        errors["work"] = TOO_MUCH
    state = scene.state  # a view may have changed it
    if state["present"] not in scene.charts:
        # Stepping through a lesson changes its plot; the presentation follows.
        follows = state["present"] != "off" and state["lesson"]
        scene.state = state = state.with_options(
            present=next(iter(scene.charts)) if follows else "off"
        )
    scene.props |= sidebar_props(state, scene.main, scene.folded, _best_threshold(scene))
    for name in VIEWS:
        scene.props[f"{name}-panel"] = {"hidden": name != state["view"]}
        scene.props[f"{name}-tab"] = {"aria-current": str(name == state["view"]).lower()}

    file = download(scene, errors) if request.export else None
    plots, waiting = _plots(scene, cache)
    return {
        "state": (texts := state.texts()),
        "query": query(texts),
        "errors": errors,
        "dialog": fill_dialog(scene),
        "parts": missing_parts(scene),
        "props": scene.props,
        "shown": list(scene.charts),
        "plots": plots,
        "waiting": waiting,
        "busy": scene.busy,
        "data": scene.data,
        "download": file,
    }


def _next_state(
    request: Request, lessons: Mapping[str, Lesson], cache: CurveCache, errors: Errors
) -> State:
    state = State(lessons).edited(request.state, errors)
    state = state.edited(request.set, errors).edited(request.typed, errors, typed=True)
    for action in request.actions:
        try:
            state = act(state, action, cache)
        except ParameterError as error:
            errors["action"] = str(error)
    return state


def _best_threshold(scene: Scene) -> float | None:
    """Where the threshold's slider rests while it is on "best", if that is on the page anyway."""
    scenario = scene.state.scenario
    needed = scene.main and (scheme_of(scenario).has_threshold or "threshold" in scene.charts)
    return automatic_threshold(scenario, scene.cache) if needed else None


def _plots(scene: Scene, cache: MeteredCache) -> tuple[dict[str, Any], list[str]]:
    """The figures that changed, and the plots put off to the next request."""
    state, request = scene.state, scene.request
    dark = request.dark if state["theme"] == "auto" else state["theme"] == "dark"
    plots, waiting = {}, []
    overdue = [name for name in request.waiting if name in scene.charts]
    names = [n for n in dict.fromkeys([*overdue, *scene.charts]) if state["present"] in ("off", n)]
    cache.limit_time(_PLOT_SECONDS * min(1 + max(request.attempt, 0), 8))
    for name in names:
        if request.lull and name == names[-1] != names[0]:
            cache.limit_time(0)  # the browser can draw the others while the dearest is computed
        try:
            chart = scene.charts[name]()
        except OutOfTime:
            waiting.append(name)
            continue
        except TooMuchWork:
            plot: dict[str, Any] = {"figure": _NO_FIGURE}
            scene.show(f"{name}-title", "Not drawn")
            scene.show(f"{name}-subtitle", "")
            scene.show(f"{name}-note", TOO_MUCH)
        else:
            figure = plotly_figure(chart, Theme(dark, large=state["present"] == name))
            # What a click on the plot sets: its x field, and on a map the SNR too.
            axes = {"x": chart.x, "y": chart.y} if chart.z else {"x": chart.x}
            picks = {way: [a.name, a.factor, NUMBERS[a.name].whole] for way, a in axes.items()}
            plot = {"figure": figure, "picks": picks if scene.main else {}}
            scene.show(f"{name}-title", chart.title)
            css = "subtitle caveat" if chart.caveat else "subtitle"
            scene.show(f"{name}-subtitle", chart.caveat or chart.subtitle, className=css)
            scene.show(f"{name}-note", chart.note)
        text = orjson.dumps(plot, option=orjson.OPT_SERIALIZE_NUMPY)
        mark = hashlib.blake2s(text, digest_size=8).hexdigest()
        if mark != request.drawn.get(name):
            plots[name] = plot | {"mark": mark}
    return plots, waiting
