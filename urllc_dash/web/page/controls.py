"""One control per key, made from its declaration: a slider with a text box, or a selector."""

import contextlib
import math
from typing import Any

from dash.development.base_component import Component

from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.figures.plots.threshold import threshold_scheme
from urllc_dash.figures.sampling import field_range
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.scenario.parameters import Choice, Number, ParameterError
from urllc_dash.support.work_meter import TooMuchWork
from urllc_dash.web.page.markup import input_element, packed
from urllc_dash.web.page.terms import meaning
from urllc_dash.web.page.widgets import Props, button, div, element, settings
from urllc_dash.web.state.definition import State
from urllc_dash.web.state.options import KEYS


def control(key: str, *, compact: bool = False, **marks: str) -> Component:
    """Empty until its `control_props` arrive. A `compact` control has no slider and no line of
    help. `marks` are further attributes."""
    parameter = KEYS[key]
    name: list[Any] = [parameter.label]
    if parameter.symbol:
        name += [" ", element("var", parameter.symbol)]
    lines = ["reason"] * isinstance(parameter, Choice) + ["help"] * (not compact)
    notes = [element("p", id=f"{key}-{line}", className=line) for line in lines]
    described = {"aria-describedby": " ".join(f"{key}-{line}" for line in (*lines, "error"))}
    if isinstance(parameter, Choice):
        if any(tips := [meaning(key, value) for value in parameter.options]):
            marks["data_tips"] = settings(dict(zip(parameter.options, tips, strict=True)))
        head = [element("span", *name, className="name"), _selector(parameter, described)]
        parts = [div("control-head", *head)]
    else:
        plain = {"type": "text", "autocomplete": "off", "spellcheck": "false"}
        box = input_element(id=f"{key}-input", className="box", **plain, **described)
        label = element("label", *name, htmlFor=f"{key}-input", className="name")
        if isinstance(parameter, Number) and not compact:
            unit = element("span", id=f"{key}-unit", className="unit")
            parts = [div("control-head", label, unit, box), _track(parameter, described)]
        else:
            parts = [div("control-head", label, box)]
    error = element("p", id=f"{key}-error", className="error", role="alert")
    log = isinstance(parameter, Number) and parameter.log
    row = div(
        "control", *parts, *notes, error, id=f"{key}-control", data_key=key,
        data_label=parameter.label, data_log=str(log).lower(), data_live="", **marks,
    )  # fmt: skip
    return packed(row)


def _selector(choice: Choice, described: dict[str, str]) -> Component:
    options = [
        element("label", input_element(type="radio", name=choice.name, value=value), label)
        for value, label in choice.options.items()
    ]
    named = {"role": "radiogroup", "aria-label": choice.label}
    return div("segments", *options, id=choice.name, **named, **described)


def _track(parameter: Number, described: dict[str, str]) -> Component:
    key, named = parameter.name, {"role": "slider", "aria-label": parameter.label}
    track = [div("slider", input_element(type="range", **named, **described), id=key)]
    if word := parameter.unset or parameter.zero:
        label = f"{parameter.label}: {word}"
        track.append(button(word, id=f"{key}-unset", css="chip", aria_label=label))
    return div("track", *track)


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
    return {
        key: {"value": choice.text(state[key]), "barred": list(reasons)},
        f"{key}-reason": {"children": " ".join(dict.fromkeys(reasons.values()))},
    }


def _help(state: State, key: str) -> str:
    if key == "arrival_rate" and state["use_rate"]:
        return "Mean number of packets that arrive in a second."
    return meaning(key, state[key]) or KEYS[key].help
