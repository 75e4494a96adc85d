"""The quick lane: what a view can recompute within one movement of the hand.

The view and its charts run as always, on a cache that computes only some points of a curve and
leaves NaN for the others. So every point of a preview is a true value.
"""

import contextlib
import math
from collections.abc import Hashable, Mapping

import numpy as np

from urllc_dash.figures.chart import Chart
from urllc_dash.figures.curve_cache import Varied, curve_key
from urllc_dash.figures.render import pen
from urllc_dash.figures.sampling import sketch_points
from urllc_dash.figures.theme import Theme
from urllc_dash.lessons.lesson import Lesson
from urllc_dash.scenario import Scenario
from urllc_dash.scheme import scheme_of
from urllc_dash.support.arrays import Floats
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.compose import is_previewed, theme_of, visible_plots
from urllc_dash.web.exchange.embedding import narrow
from urllc_dash.web.exchange.messages import Preview, Stroke
from urllc_dash.web.exchange.request import Request
from urllc_dash.web.exchange.scene import Pending, Scene
from urllc_dash.web.page.controls import control_props
from urllc_dash.web.page.plots import METHODS
from urllc_dash.web.serving.metered_cache import PreviewCache
from urllc_dash.web.serving.store import Store
from urllc_dash.web.state.definition import Errors, State
from urllc_dash.web.state.options import KEYS
from urllc_dash.web.views import VIEWS

PREVIEW_SECONDS = 0.06  # for the main plot, and again for all the rest
_PAUSE_MS = 300  # even turning down each movement of a whole class would take a tenth of a core


class _SketchCache(PreviewCache):
    """Computes nothing until it is given time, and never what only accompanies the `subject`."""

    def __init__(self, store: Store, subject: Scenario) -> None:
        super().__init__(store, -math.inf)
        self._subject = subject
        self._sketched: dict[Hashable, Varied] = {}

    def curve(self, scenario: Scenario, varied: Varied, output: str) -> Floats | None:
        first = self._sketched.setdefault((scenario, *varied, output), varied)
        is_plain_point = not (varied or self._searches(scenario))
        if is_plain_point or self.has(curve_key(scenario, varied, output)):
            return super().curve(scenario, varied, output)
        values = np.full(max(map(len, varied.values()), default=1), np.nan)
        # A second set of points on one curve only refines a marker.
        wanted = varied and first == varied and not self._accompanies(scenario, varied, output)
        if wanted and (places := sketch_points(scenario, varied, output)):
            some = {field: tuple(every[i] for i in places) for field, every in varied.items()}
            with contextlib.suppress(Pending):
                if (found := super().curve(scenario, some, output)) is None:
                    return None
                values[places] = found
        return values

    def _accompanies(self, scenario: Scenario, varied: Varied, output: str) -> bool:
        """Whether this curve is of another policy or scheme, or an estimate."""
        rival = scenario.scheme != self._subject.scheme and "threshold" not in varied
        return rival or scenario.policy != self._subject.policy or "calculus" in output

    def _searches(self, scenario: Scenario) -> bool:
        """Whether this point needs the best threshold of a scheme that is not the subject's."""
        scheme = scheme_of(scenario)
        return (
            scheme is not scheme_of(self._subject)
            and scheme.has_threshold
            and not scenario.threshold
        )


def preview(message: object, lessons: Mapping[str, Lesson], store: Store, ahead: bool) -> Preview:
    """Empty if the server has better things to do. `ahead` asks for a value not yet reached.

    Raises ValueError for a malformed request.
    """
    request = Request.read(message)
    others, has_class = store.turns.requests, store.admission.has_class
    if ahead:
        gives_way = others or store.jobs.unfinished or has_class
    else:  # a lone user's own settled request may still be under way
        gives_way = others > (0 if has_class else 1)
    if gives_way:
        return Preview(props={}, plots={}, pause_ms=_PAUSE_MS * (has_class and not ahead))
    with store.turns.request():
        return _sketch(request, lessons, store)


def _sketch(request: Request, lessons: Mapping[str, Lesson], store: Store) -> Preview:
    answer = Preview(props={}, plots={}, pause_ms=0)
    errors: Errors = {}
    state = State(lessons).edited(request.state, errors).edited(request.set, errors)
    if errors or not is_previewed(state):
        return answer
    cache = _SketchCache(store, state.scenario)
    scene = Scene(state, request, cache)

    def render() -> None:
        with contextlib.suppress(Pending, TooMuchWork):
            VIEWS[state["view"]].render(scene)
        narrow(scene, {})

    def sketch(names: list[str]) -> None:
        for name in names:
            with contextlib.suppress(Pending, TooMuchWork):
                answer["plots"][name] = _strokes(scene.charts[name](), theme_of(scene, name))

    # The main plot comes before the numbers, which then find their frame error among its points.
    render()
    plots = sorted(visible_plots(scene), key=list(METHODS).index)
    cache.allow(PREVIEW_SECONDS)
    sketch(plots[:1])
    cache.allow(PREVIEW_SECONDS)
    if cache.missed:
        render()
    sketch(plots[1:])
    for key in request.set.keys() & KEYS.keys():
        own = (f"{key}-input", f"{key}-unset")
        scene.props |= {id: p for id, p in control_props(state, key).items() if id in own}
    plain = {id: p for id, p in scene.props.items() if isinstance(p.get("children", ""), str)}
    return Preview(props=plain, plots=answer["plots"], pause_ms=0)


def _strokes(chart: Chart, theme: Theme) -> list[Stroke]:
    """Without the optimum, which only all points can tell."""
    strokes: list[Stroke] = []
    for series in chart.series:
        known = series.y >= series.floor
        if series.look in ("best", "heat", "points") or chart.z or not known.any():
            continue
        x, y = (
            (one[known] * factor).tolist()
            for one, factor in zip((series.x, series.y), series.scale, strict=True)
        )
        strokes.append(Stroke(name=series.label, x=x, y=y, pen=pen(series, theme)))
    return strokes
