"""From a request to its reply, and to a job for whatever the reply still lacks."""

import contextlib
import hashlib
import time
from collections.abc import Mapping
from functools import partial

from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.lessons.lesson import Lesson
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.web.exchange.compose import is_previewed, render_frame, render_plots, render_view
from urllc_dash.web.exchange.downloads import download
from urllc_dash.web.exchange.messages import NoNews, Refusal, Reply, Work
from urllc_dash.web.exchange.request import Request
from urllc_dash.web.exchange.scene import Pending, Scene
from urllc_dash.web.page.dialogs import fill_dialog
from urllc_dash.web.page.layout import missing_parts
from urllc_dash.web.serving.jobs import MOST_JOBS, Job, QueueFull
from urllc_dash.web.serving.metered_cache import JobCache, RequestCache
from urllc_dash.web.serving.store import Store
from urllc_dash.web.serving.turns import SHORT_SECONDS
from urllc_dash.web.state.actions import act
from urllc_dash.web.state.code_slots import kept_curves
from urllc_dash.web.state.definition import Errors, State, query

_STOPPED = Work(status="stopped", text="Stopped before the end.", job="", retry_ms=0)
_CONTINUED = Work(status="continued", text="", job="", retry_ms=1)
_REFUSED = Work(
    status="refused",
    text=f"The server is busy with {MOST_JOBS} slow questions, its limit. Trying again…",
    job="",
    retry_ms=3000,
)
# A tab asks for news after this share of its wait so far, within these bounds, in seconds. Both
# grow with the tabs that wait, so that together they ask some 30 times a second at most.
_RETRY_SHARE, _SOONEST_RETRY, _LONE_RETRY, _RETRY_PER_TAB, _LATEST_RETRY = 0.15, 0.04, 0.27, 0.03, 2
_MOST_WORKERS = 16  # whose jobs one tab keeps track of


def respond(
    message: object, lessons: Mapping[str, Lesson], store: Store
) -> Reply | NoNews | Refusal:
    try:
        request = Request.read(message)
    except ValueError as error:
        return Refusal(serial=0, refused=f"The server refused the request: {error}.")
    store.admission.count_tab(request.tab)
    key, *seen = request.job.split(":")
    job = store.jobs.want(key, request.tab) if key else None
    if job and not job.finished and (_mark(job) in seen or not store.admission.may_show_progress):
        return NoNews(serial=request.serial, work=_running(job, store, seen))

    errors: Errors = {}
    with store.turns.request() as task, contextlib.ExitStack() as until_replied:
        began, cache = time.thread_time(), RequestCache(store, task, until_replied)
        state = _next_state(request, lessons, cache, errors)
        cache.scene = key = _scene_key(state, request)
        cache.job = job = store.jobs.want("" if request.stopped else key, request.tab)
        is_slow = not job.finished if job else store.admission.is_slow(key)
        cache.may_compute &= not (request.stopped or is_slow)
        # Read before the scene is, so that no result can slip between this reply and the next.
        seen = [*seen[-_MOST_WORKERS:], _mark(job)] if job and is_slow else []
        # A class has no time to spare for a second request.
        in_two = request.has_edits and not store.admission.has_class
        reply = _reply(Scene(state, request, cache), errors, in_two)
        if cache.missed and request.stopped:
            reply["work"] = _STOPPED
        elif cache.missed and job and is_slow:
            reply["work"] = _running(job, store, seen)
            if request.job:
                store.admission.count_progress(time.thread_time() - began)
        elif cache.missed:
            reply["work"] = _start(state, request, store, is_slow or cache.has_run_out)
        elif reply["waiting"]:
            reply["work"] = _CONTINUED
    return reply


def _reply(scene: Scene, errors: Errors, in_two: bool = False) -> Reply:
    render_view(scene, errors)
    file = None
    with contextlib.suppress(Pending):
        file = download(scene, errors) if scene.request.export else None
    plots, waiting = render_plots(scene, in_two)
    render_frame(scene)
    state = scene.state
    fields = {name: PARAMETERS[name].text(value) for name, value in vars(state.scenario).items()}
    return Reply(
        serial=scene.request.serial,
        state=(texts := state.texts()),
        query=query(texts),
        own=scene.request.own if state["lesson"] else fields,
        errors=errors,
        dialog=fill_dialog(scene),
        parts=missing_parts(scene),
        props=scene.props,
        shown=list(scene.charts),
        plots=plots,
        waiting=waiting,
        data=scene.data,
        download=file,
        work=None,
        progress=scene.progress,
        previewed=is_previewed(state),
    )


def _next_state(
    request: Request, lessons: Mapping[str, Lesson], cache: CurveCache, errors: Errors
) -> State:
    before = State(lessons, kept=kept_curves(request.data)).edited(request.state, errors)
    state = before.edited(request.set, errors).edited(request.typed, errors, typed=True)
    if before["lesson"] and not state["lesson"] and request.own:
        state = state.with_scenario(State(lessons).edited(request.own, errors).scenario)
    for action in request.actions:
        try:
            state = act(state, action, cache)
        except ParameterError as error:
            errors["action"] = str(error)
        except Pending:
            errors["action"] = "That needs a result which is still being computed."
    for key, text in request.refused.items():
        state.edited({key: text}, errors, typed=True)  # for its message, if it still earns one
    return state


def _scene_key(state: State, request: Request) -> str:
    """The same for all who want the same numbers."""
    keys = sorted(item for item in state.texts().items() if item[0] not in ("theme", "hide"))
    wanted = ascii((keys, request.export, request.data))
    return hashlib.blake2s(wanted.encode(), digest_size=16).hexdigest()


def _start(state: State, request: Request, store: Store, is_slow: bool) -> Work:
    """Work that only found no turn in its request keeps its rank among the short computations."""
    key, work = _scene_key(state, request), partial(_work, state, request, store)
    try:
        job = store.jobs.start(key, request.tab, work, SHORT_SECONDS * is_slow)
    except QueueFull:
        if is_slow:
            store.admission.mark_slow(key)
        return _REFUSED
    return _running(job, store, [_mark(job, news=0)])


def _work(state: State, request: Request, store: Store, job: Job) -> None:
    _reply(Scene(state, request, JobCache(store, job)), {})


def _mark(job: Job, news: int | None = None) -> str:
    return f"{job.name}.{job.news if news is None else news}"


def _running(job: Job, store: Store, seen: list[str]) -> Work:
    """`seen` marks how far the tab has followed the job, in each worker that has one."""
    seconds, others = time.monotonic() - job.task.arrived, store.jobs.unfinished - 1
    text = f"Computing… {seconds:.0f} s" if seconds >= 1 else "Computing…"
    if others > 0:
        text += f", in turn with {others} other question{'s' * (others > 1)}"
    soonest = _SOONEST_RETRY + _RETRY_PER_TAB * (store.jobs.waiting_tabs - 1)
    latest = _LONE_RETRY + _RETRY_PER_TAB * store.jobs.waiting_tabs
    retry = min(soonest + _RETRY_SHARE * seconds, latest, _LATEST_RETRY)
    newest = {mark.partition(".")[0]: mark for mark in seen}
    name = ":".join([job.key, *newest.values()])
    return Work(status="running", text=text, job=name, retry_ms=max(round(1000 * retry), 1))
