"""A timeline to watch, and a long run that converges on the exact tails.

A run is a job. The browser keeps its latest tally, so that a cancelled run stays on the plots.
"""

import contextlib
from collections.abc import Iterator
from functools import partial
from typing import Any

from dash.development.base_component import Component

from urllc_dash.figures.chart import Chart
from urllc_dash.figures.curve_cache import scenario_key
from urllc_dash.figures.plots.simulated import tail_chart
from urllc_dash.protocol.clock import Clock
from urllc_dash.scenario.definition import DEFAULTS, Scenario, unused_fields
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scheme import scheme_of
from urllc_dash.simulation import Estimate, Simulation, Tally, advance, summarise, timeline
from urllc_dash.simulation.limits import check_affordable
from urllc_dash.simulation.packets import packet_work
from urllc_dash.simulation.timelines import MOST_FRAMES
from urllc_dash.support.notation import pretty_number
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.page.controls import control, control_props
from urllc_dash.web.page.sidebar import MAIN
from urllc_dash.web.page.widgets import button, div, element, icon_button, table
from urllc_dash.web.results.wording import OUTPUT_LABELS, output_text
from urllc_dash.web.state.definition import State
from urllc_dash.web.state.options import MOST_PACKETS

_KEYS = ("packets", "seed", "lanes")
_BUSY = {"snr_db": 1, "k": 30, "arrival_rate": 7e-3, "deadline": 300, "age_limit": 450, "seed": 13}
_KEY = (
    *("■ ACK", "□ NACK", "⋯ awaiting feedback", "! misread", "● in time", "▲ over the limit"),
    *("× dropped", "↯ preempted", "∅ given up or lost"),
)
_PACKETS_TO_WATCH = 16
_QUIET_LOAD = 0.2
_QUIET = "This link is mostly idle. The examples above show queueing and repeats."
_REAL = {"traffic": "periodic", "feedback_delay": 50, "missed_ack": 0.15, "deadline": 450}
_IDEAL = {name: DEFAULTS[name] for name in _REAL}
_EXAMPLES = {
    "Busy ARQ": _IDEAL | _BUSY | {"scheme": "arq", "n": 60},
    "Busy VLSF": _IDEAL | _BUSY | {"scheme": "vlsf", "n": 30},
    "Slow feedback": _BUSY | _REAL | {"scheme": "arq", "n": 65, "arrival_rate": 4e-3},
}


def panel(state: State) -> list[Component]:
    player = div(
        "row",
        button("Play", id="play", css="primary"),
        icon_button("back", "One frame back", id="step-back"),
        icon_button("forward", "One frame on", id="step-on"),
        element("span", id="clock", className="help"),
    )
    examples = [button(name, sets=keys, css="chip") for name, keys in _EXAMPLES.items()]
    present = icon_button(
        "present", "Present the timeline full screen", sets={"present": "timeline"}
    )
    key = element("ul", [element("li", entry) for entry in _KEY], className="timeline-key")
    watch = element(
        "section",
        div("card-head", element("h2", "Timeline"), div("row", *examples, present)),
        div("row spread", player, control("lanes", compact=True)),
        div("", id="timeline"),
        div("help", key, element("p", id="timeline-hint", data_live="")),
        className="card watch",
    )
    running = div(
        "row fields",
        *(control(key, compact=True) for key in ("packets", "seed")),
        button("Run", id="run", css="primary"),
        button("Cancel", id="cancel", disabled=True),
    )
    progress = element(
        "progress", id="progress", max="1", value="0", aria_label="Progress of the run"
    )
    status = element("p", id="run-status", className="help", role="status")
    return [watch, div("card run", running, progress, status, div("", id="run-results"))]


def render(scene: Scene) -> None:
    state, scenario = scene.state, scene.state.scenario
    scene.offer(MAIN, ["band", "overlay", "schemes", *(unused_fields(scenario))])
    scene.presentable = ("timeline",)
    for key in _KEYS:
        scene.props |= control_props(state, key, compact=True)
    metrics, run = ("delay", "age"), None

    def tail(metric: str) -> Chart:
        return tail_chart(scene.draw, metric, run, state["seed"])

    scene.charts = {f"{metric}-tail": partial(tail, metric) for metric in metrics}
    # These are metered, so they refuse what the unmetered simulator should not start on.
    exact = {m: scene.cache.value(scenario, f"{m}_violation") for m in metrics}
    _send_timeline(scene)
    quiet = scene.cache.value(scenario, "load") < _QUIET_LOAD
    scene.show("timeline-hint", _QUIET if quiet else "")
    if scene.request.data.get("running"):
        for metric in metrics:  # the curves to converge on must not wait for the run's end
            with contextlib.suppress(TooMuchWork):
                tail(metric)
    run = _continue_run(scene)
    rows = [
        [
            OUTPUT_LABELS[output := f"{metric}_violation"],
            output_text(output, value, scenario, state.units),
            _interval(getattr(run, output)) if run else "–",
        ]
        for metric, value in exact.items()
    ]
    headings = ["Result", "Computed", "Simulated (95 %)"]
    scene.show("run-results", table("Computed and simulated results", headings, rows))


def _frames_to_watch(scenario: Scenario) -> int:
    """Enough for a good number of packets, and to pass both limits."""
    packets = max(_PACKETS_TO_WATCH, 3 * scenario.burst)
    time = max(packets / scenario.arrival_rate, 2 * scenario.age_limit, 3 * scenario.deadline)
    return min(max(50, int(time // Clock.for_age(scenario).grid)), MOST_FRAMES)


def _send_timeline(scene: Scene) -> None:
    state, scenario = scene.state, scene.state.scenario
    frames = _frames_to_watch(scenario)
    key = (
        "timeline",
        scenario_key(scenario, "target", "" if scheme_of(scenario).has_threshold else "policy"),
        state["seed"],
    )
    factor, unit = state.units.scale("time", "channel uses")
    shown = {
        "policy": scenario.policy,
        "all": state["lanes"] == "all",
        "factor": factor,
        "unit": unit,
    }
    mark = f"{key}{shown}"
    if scene.request.drawn.get("timeline") != mark:
        lanes = scene.cache.remember(
            key,
            lambda: timeline(scenario, seed=state["seed"], frames=frames).to_dict(),
            headline=True,
        )
        scene.data["timeline"] = lanes | shown | {"mark": mark}


def _batches(scenario: Scenario, seed: int, packets: int) -> Iterator[Tally]:
    tally = None
    while tally is None or tally.packets < packets:
        tally = advance(scenario, tally, seed=seed, packets=packets)
        check_affordable("packets", packets, packet_work(scenario, tally.receiver.calibration))
        yield tally


def _continue_run(scene: Scene) -> Simulation | None:
    state, scenario, request = scene.state, scene.state.scenario, scene.request
    tally, wanted, status = _tally(state, request.run), state["packets"], ""
    # A run stops when its scenario changes under it.
    running = request.data.get("running") is True and not request.stopped
    running = running and (tally is not None or not request.run)
    if tally and not running and type(request.run.get("wanted")) is int:
        wanted = max(request.run["wanted"], 1)  # the box may already hold the next run's length
    try:
        if running:
            key = "run", scenario_key(scenario), state["seed"], wanted
            latest = scene.cache.follow(key, partial(_batches, scenario, state["seed"], wanted))
            running = latest is None or latest.packets < wanted
            # Under several workers, this one's job may lag behind what another has shown.
            if latest and not (running and tally and tally.packets > latest.packets):
                tally = latest
    except ParameterError as error:
        tally, running, status = None, False, f"Not run: {error}."
    run = summarise(scenario, tally) if tally else None
    if run:
        word = "Running" if running else "Finished" if run.packets >= wanted else "Cancelled"
        status = " ".join([f"{word}: {run.packets:,} of {wanted:,} packets.", *run.notes])
    scene.progress = run.packets / wanted if run and running else None
    scene.data |= {"run": {}, "running": running}
    if tally:
        scene.data["run"] = {"seed": state["seed"], "wanted": wanted, "tally": tally.to_dict()}
    scene.show("run-status", status or f"A run may have up to {MOST_PACKETS:,} packets.")
    scene.props["progress"] = {"value": str(run.packets / wanted if run else 0)}
    scene.props["cancel"] = {"disabled": not running}
    return run


def _tally(state: State, run: Any) -> Tally | None:
    """The browser's tally, if it is whole and belongs to this scenario and seed."""
    if not isinstance(run, dict) or run.get("seed") != state["seed"]:
        return None
    try:
        tally = Tally.from_dict(run.get("tally"))
        tally.check_scenario(state.scenario)
    except ValueError:
        return None
    return tally


def _interval(estimate: Estimate) -> str:
    if estimate.value == 0:
        return f"none seen; at most {pretty_number(estimate.high, 2)}"
    return f"{pretty_number(estimate.low)} to {pretty_number(estimate.high)}"
