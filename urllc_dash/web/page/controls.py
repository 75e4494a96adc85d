"""One control per key, made from its declaration: a slider with a text box, or a selector."""

import contextlib
import math
from typing import Any

from dash import dcc
from dash.development.base_component import Component

from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.figures.plots.threshold import threshold_scheme
from urllc_dash.figures.sampling import field_range
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.scenario.parameters import Choice, Number, ParameterError
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.page.terms import meaning
from urllc_dash.web.page.widgets import Props, button, div, element, settings
from urllc_dash.web.state.definition import State
from urllc_dash.web.state.options import KEYS


def control(state: State, key: str, *, compact: bool = False, **marks: str) -> Component:
    """A `compact` control has no slider and no line of help. `marks` are further attributes."""
    parameter, shown = KEYS[key], control_props(state, key, compact=compact)
    name: list[Any] = [parameter.label]
    if parameter.symbol:
        name += [" ", element("var", parameter.symbol)]
    if isinstance(parameter, Choice):
        if any(tips := [meaning(key, value) for value in parameter.options]):
            marks["data_tips"] = settings(dict(zip(parameter.options, tips, strict=True)))
        selector = dcc.RadioItems(id=key, className="segments", **shown[key])
        parts = [
            div("control-head", element("span", *name, className="name"), selector),
            element("p", id=f"{key}-reason", className="reason", data_live=""),
        ]
    else:
        box = dcc.Input(
            id=f"{key}-input", type="text", debounce=True, autoComplete="off", spellCheck=False,
            className="box", **shown[f"{key}-input"],
        )  # fmt: skip
        head = [element("label", *name, htmlFor=f"{key}-input", className="name"), box]
        parts = [div("control-head", *head)]
        if isinstance(parameter, Number) and not compact:
            parts = _with_slider(parameter, head)
    if not compact:
        parts.append(element("p", id=f"{key}-help", className="help", data_live=""))
    parts.append(element("p", id=f"{key}-error", className="error", role="alert", data_live=""))
    log = isinstance(parameter, Number) and parameter.log
    return div(
        "control", *parts, id=f"{key}-control", data_key=key, data_label=parameter.label,
        data_log=str(log).lower(), data_live="", **marks,
    )  # fmt: skip


def _with_slider(parameter: Number, head: list[Component]) -> list[Component]:
    """Dash has no native slider, so the page's script puts one into the element `key`."""
    key = parameter.name
    head.insert(1, element("span", id=f"{key}-unit", className="unit", data_live=""))
    track = [div("slider", id=key, data_live="")]
    if word := parameter.unset or parameter.zero:
        label = f"{parameter.label}: {word}"
        track.append(button(word, id=f"{key}-unset", css="chip", aria_label=label, data_live=""))
    return [div("control-head", *head), div("track", *track)]


def slider_range(state: State, key: str) -> tuple[float, float]:
    parameter = KEYS[key]
    assert isinstance(parameter, Number)
    return field_range(state.scenario, key) if key in NUMBERS else parameter.slider[:2]


def automatic_threshold(scenario: Scenario, cache: CurveCache) -> float | None:
    """What "best" stands for, if the threshold is left to it and it can be computed."""
    with contextlib.suppress(ParameterError, TooMuchWork):
        return (
            None
            if scenario.threshold
            else cache.value(threshold_scheme(scenario).adopt(scenario), "threshold")
        )
    return None


def control_props(state: State, key: str, *, compact: bool = False, auto: Any = None) -> Props:
    """What the control shows. `auto` is the value that an unset field turns out to have."""
    parameter, value = KEYS[key], state[key]
    props: Props = {} if compact else {f"{key}-help": {"children": _help(state, key)}}
    if isinstance(parameter, Choice):
        return props | _choice_props(state, parameter)
    if not isinstance(parameter, Number):
        return props | {f"{key}-input": {"value": value}}
    props[f"{key}-input"] = {"value": state.units.text(parameter, value)}
    if compact:
        return props

    low, high = slider_range(state, key)
    parked = low if key == "use_rate" else high
    place = min(max(next(v for v in (value, auto, parked) if v is not None), low), high)
    step = parameter.slider[2]
    if parameter.dimension == "time" and low > parameter.slider[0]:
        step = low
    ends = (round(math.log10(x), 6) if parameter.log else x for x in (low, high, place))
    props[key] = dict(zip(("min", "max", "value"), ends, strict=True)) | {"step": step}
    props[f"{key}-unit"] = {"children": state.units.of(parameter).unit}
    if parameter.unset or parameter.zero:
        is_off = value is None if parameter.unset else value == 0
        toggled, pressed = f"{place:.6g}" if is_off else parameter.unset or 0, str(is_off).lower()
        props[f"{key}-unset"] = {"aria-pressed": pressed, "data-set": settings({key: toggled})}
    return props


def _choice_props(state: State, choice: Choice) -> Props:
    """An option that does not go with the rest of the scenario is disabled, with the reason."""
    key = choice.name
    obstacles = {value: state.obstacle(key, choice.check(value)) for value in choice.options}
    reasons = {value: f"{text[0].upper()}{text[1:]}." for value, text in obstacles.items() if text}
    options = [
        {"label": label, "value": value, "disabled": value in reasons}
        for value, label in choice.options.items()
    ]
    return {
        key: {"value": choice.text(state[key]), "options": options},
        f"{key}-reason": {"children": " ".join(dict.fromkeys(reasons.values()))},
    }


def _help(state: State, key: str) -> str:
    if key == "arrival_rate" and state["use_rate"]:
        return "Mean number of packets that arrive in a second."
    return meaning(key, state[key]) or KEYS[key].help
