"""The system as a live diagram: source → queue → link → receiver, the feedback path and the
requirement. Each number stands where it arises, and each part opens its own settings."""

from dash.development.base_component import Component

from urllc_dash.analysis.evaluate import resolution
from urllc_dash.protocol.clock import Clock
from urllc_dash.protocol.feedback import can_erase
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.definition import unused_fields
from urllc_dash.scenario.fields import CHOICES
from urllc_dash.scheme import scheme_of
from urllc_dash.support.notation import pretty_number
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.page.markup import packed
from urllc_dash.web.page.parts import PARTS, part_marks
from urllc_dash.web.page.sidebar import is_offered
from urllc_dash.web.page.terms import OUTPUT_MEANINGS, meaning, term
from urllc_dash.web.page.widgets import button, div, element
from urllc_dash.web.results.split_bars import SPLITS, show_split, split_bar
from urllc_dash.web.results.wording import OUTPUT_LABELS, field_text, output_text

# For each part: the choices that it names, and its numbers.
_SHOWN: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "source": (("traffic",), ("max_throughput",)),
    "queue": (("policy",), ("load",)),
    "link": (("scheme", "channel"), ("error",)),
    "receiver": ((), ("mean_delay",)),
    "feedback": ((), ()),
    "requirement": ((), ("delay_violation", "age_violation")),
}


def diagram() -> Component:
    parts = map(_part, _SHOWN)
    return packed(div("system", div("diagram", *parts), role="group", aria_label="The system"))


def _part(part: str) -> Component:
    choices, numbers = _SHOWN[part]
    opener = button(
        part.capitalize(), id=f"{part}-part", css="opener", data_opens=part,
        aria_controls="controls", aria_expanded="false",
    )  # fmt: skip
    words = [term(f"{field}-term") for field in choices]
    note = element("span", id=f"{part}-words")
    head = div("part-head", opener, *(words or [note]))
    return div(f"part {part}-part", head, *map(_number, numbers))


def _number(id: str) -> Component:
    rows = [element("p", id=id, className="value"), term(f"{id}-label", "caption")]
    if id.endswith("violation"):
        rows.append(element("p", id=f"{id}-verdict"))
    return div("number", *rows, *([split_bar(id)] if id in SPLITS else []))


def show_parts(scene: Scene) -> None:
    """All that needs no computing."""
    state, scenario = scene.state, scene.state.scenario
    for part, (choices, _) in _SHOWN.items():
        offered = any(is_offered(state, key) for key in PARTS[part])
        scene.props[f"{part}-part"] = part_marks(state, part) | {"disabled": not offered}
        for field in choices:
            tip = meaning(field, state[field]) or CHOICES[field].help
            tip = f"The queue of the peak age. {tip}" if field == "policy" else tip
            scene.show(f"{field}-term", CHOICES[field].options[state[field]], **{"data-tip": tip})
    scene.show("receiver-words", f"× {scenario.receivers}" if scenario.receivers > 1 else "")
    scene.show("requirement-words", f"target {pretty_number(scenario.target)}")


def show_numbers(scene: Scene) -> None:
    scenario, units = scene.state.scenario, scene.state.units
    error = "undetected_error" if scheme_of(scenario).can_be_wrong else "frame_error"
    for id in (id for _, numbers in _SHOWN.values() for id in numbers):
        output = error if id == "error" else id
        try:
            value = scene.cache.value(scenario, output)
            text, caption = (
                output_text(output, value, scenario, units),
                _caption(scene, output, value),
            )
            if id in SPLITS:
                show_split(scene, id)
        except TooMuchWork:
            value, text, caption = None, "–", "Too much work"
        scene.show(id, text, **{"data-value": "" if value is None else str(value)})
        scene.show(f"{id}-label", caption, **{"data-tip": _tip(scenario, output)})
        if id.endswith("violation"):
            metric = id.removesuffix("_violation")
            words, css = ("", "") if value is None else judgement(scenario, metric, value)
            short = words.removeprefix(f"{metric} ") if css.endswith("open") else words
            scene.show(f"{id}-verdict", short, className=css)
    scene.show("feedback-words", _feedback(scene))


def judgement(scenario: Scenario, metric: str, violation: float) -> tuple[str, str]:
    """The verdict on the "delay" or the "age", and its class."""
    if max(violation, scenario.target) < resolution(scenario):
        return f"{metric} target not resolved", "verdict open"
    if violation <= scenario.target:
        return f"{metric} target met", "verdict good"
    return f"{metric} target missed", "verdict bad"


def _caption(scene: Scene, output: str, value: float) -> str:
    scenario = scene.state.scenario
    if output == "max_throughput":
        return "Throughput on target" if value else "No rate is on target"
    if output == "load":
        if value < 1 and not Clock.for_delay(scenario).waits:
            return f"Load, {pretty_number(scene.cache.value(scenario, 'mean_frames'))} frames each"
        return "Load, stable" if value < 1 else "Load, unstable"
    if output == "frame_error":
        bound = _bound(scenario)
        return f"Frame error, {CHOICES['bound'].options[bound] if bound else 'as given'}"
    return OUTPUT_LABELS.get(output, "Undetected error, at most")


def _bound(scenario: Scenario) -> str:
    """The one behind the frame error, unless that is given."""
    unused = "bound" in unused_fields(scenario) or scenario.chase_errors is not None
    return "" if unused or scheme_of(scenario).known_error(scenario) is not None else scenario.bound


def _tip(scenario: Scenario, output: str) -> str:
    bound = output == "frame_error" and _bound(scenario)
    return f"{OUTPUT_MEANINGS[output]} {meaning('bound', bound) if bound else ''}".strip()


def _feedback(scene: Scene) -> str:
    scenario, units = scene.state.scenario, scene.state.units
    delay = field_text(scenario, "feedback_delay", units)
    words = [f"after {delay}" if scenario.feedback_delay else "at once"]
    words += ["may be misread" if scenario.missed_ack or scenario.missed_nack else "never wrong"]
    if can_erase(scenario):
        try:
            erasure = scene.cache.value(scenario, "erasure")
        except TooMuchWork:
            return ", ".join(words)
        words[1] = f"erasure {output_text('erasure', erasure, scenario, units)}"
    return ", ".join(words)
