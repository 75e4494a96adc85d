"""Everything that a link holds, and how text from the browser changes it.

A bad value is reported under its key and left out. The other values are applied all the same.
"""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self
from urllib.parse import parse_qsl, urlencode

from urllc_dash.figures.pins import Pin
from urllc_dash.lessons.lesson import Lesson, Step
from urllc_dash.scenario.definition import Scenario, implied_by
from urllc_dash.scenario.fields import PARAMETERS, in_labels
from urllc_dash.scenario.parameters import Number, ParameterError
from urllc_dash.scenario.units import USE_RATE, Units, nr_use_rate
from urllc_dash.support.notation import quoted
from urllc_dash.web.exchange.options import KEYS, OPTIONS, PIN_NUMBERS

Errors = dict[str, str]
_DEFAULT_SCENARIO = Scenario()


@dataclass(frozen=True)
class State:
    lessons: Mapping[str, Lesson]
    scenario: Scenario = _DEFAULT_SCENARIO
    options: Mapping[str, Any] = field(
        default_factory=lambda: {name: option.default for name, option in OPTIONS.items()}
    )

    def __getitem__(self, key: str) -> Any:
        return self.options[key] if key in OPTIONS else getattr(self.scenario, key)

    def with_options(self, **options: Any) -> Self:
        return dataclasses.replace(self, options={**self.options, **options})

    def with_scenario(self, scenario: Scenario) -> Self:
        return dataclasses.replace(self, scenario=scenario)

    @property
    def units(self) -> Units:
        return Units(self["use_rate"], self["time_unit"])

    def allocation(self, *, real: bool) -> float:
        """Channel uses per second of the NR allocation at the controls."""
        return nr_use_rate(int(self["spacing"]), self["resource_blocks"], real=real)

    @property
    def step(self) -> Step | None:
        return self.lessons[self["lesson"]].steps[self["step"] - 1] if self["lesson"] else None

    @property
    def baseline(self) -> Scenario:
        """What the fields that a link leaves out stand for."""
        return self.step.scenario if self.step else _DEFAULT_SCENARIO

    @property
    def hidden(self) -> set[str]:
        return set(self["hide"].replace(",", " ").split())

    @cached_property
    def pins(self) -> dict[int, Pin]:
        return {
            number: _pinned(self[f"pin{number}"], self[f"pin{number}_at"])
            for number in PIN_NUMBERS
            if self[f"pin{number}"]
        }

    def texts(self) -> dict[str, str]:
        """The keys of the link: only what differs from its default."""
        changed = {k: v for k, v in self.options.items() if v != OPTIONS[k].default}
        options = {key: OPTIONS[key].text(value) for key, value in changed.items()}
        return field_texts(self.scenario, self.baseline) | options

    def edited(self, texts: Mapping[str, str], errors: Errors, *, typed: bool = False) -> Self:
        """With `texts` applied. `typed` text is in the units that the page shows."""
        values = {}
        for key, text in texts.items():
            try:
                values[key] = self._parse(key, text, typed)
            except ParameterError as error:
                # At its own box, a value goes by the label that stands there.
                name = KEYS[key].label if typed and key in KEYS else key
                errors[key] = str(error).replace(f"{key} ", f"{name} ", 1)
        options = {key: value for key, value in values.items() if key in OPTIONS}
        state = self._navigated(options, errors)
        fields = {key: value for key, value in values.items() if key in PARAMETERS}
        return state.with_scenario(_changed(state.scenario, fields, errors))

    def _parse(self, key: str, text: str, typed: bool) -> Any:
        if (parameter := KEYS.get(key)) is None:
            raise ParameterError(f"{quoted(key)} is not a known key, and was ignored")
        if isinstance(parameter, Number):
            return self.units.parse(parameter, text, bare_is_shown=typed)
        value = parameter.parse(text)
        if key.endswith("_at"):
            _pinned("", value)
        elif key.startswith("pin") and typed and not value:
            raise ParameterError("a pin needs a name")
        elif key == "lesson" and value and value not in self.lessons:
            known = ", ".join(self.lessons)
            raise ParameterError(f"lesson must be one of {known}, not {quoted(value)}")
        elif key == "hide" and (unknown := set(value.replace(",", " ").split()) - {"all", *KEYS}):
            raise ParameterError(f"hide must list controls or be all, not {quoted(min(unknown))}")
        return value

    def _navigated(self, options: dict[str, Any], errors: Errors) -> Self:
        """Entering a lesson step sets its scenario and asks its question afresh."""
        if options.get("lesson"):
            options = {"view": "lessons", "step": 1} | options
        state = self.with_options(**options)
        if state["view"] != "lessons" or not state["lesson"]:
            return state.with_options(lesson="", step=1, guess=None)
        if state["step"] > (steps := len(self.lessons[state["lesson"]].steps)):
            errors["step"] = f"step must be from 1 to {steps} in this lesson, not {state['step']}"
            state = state.with_options(step=1)
        if (state["lesson"], state["step"]) == (self["lesson"], self["step"]):
            return state
        return state.with_options(guess=options.get("guess")).with_scenario(state.baseline)


def field_texts(scenario: Scenario, baseline: Scenario = _DEFAULT_SCENARIO) -> dict[str, str]:
    changed = {
        name: value for name, value in vars(scenario).items() if value != getattr(baseline, name)
    }
    return {name: PARAMETERS[name].text(value) for name, value in changed.items()}


def query(texts: Mapping[str, str]) -> str:
    return urlencode(texts, safe=",")


def _pinned(name: str, text: str) -> Pin:
    fields = dict(parse_qsl(text))
    use_rate = USE_RATE.parse(fields.pop("use_rate", ""))
    known = {key: PARAMETERS[key].parse(fields[key]) for key in fields if key in PARAMETERS}
    return Pin(name, _DEFAULT_SCENARIO.replace(**(fields | known)), use_rate)


def _changed(scenario: Scenario, fields: dict[str, Any], errors: Errors) -> Scenario:
    """Drop one offending change at a time until the rest go together."""
    while True:
        try:
            return scenario.replace(**(implied_by(fields) | fields))
        except ParameterError as error:
            culprit = next((name for name in error.fields if name in fields), next(iter(fields)))
            errors[culprit] = in_labels(error)
            del fields[culprit]
