"""Everything that a link holds, and how text from the browser changes it.

A bad value is reported under its key and left out. The other values are applied all the same.
"""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self, TypeVar
from urllib.parse import urlencode

from urllc_dash.analysis.design import Link
from urllc_dash.channel import CHANNELS, channel_of
from urllc_dash.codes import CodeCurve
from urllc_dash.figures.pins import Pin
from urllc_dash.lessons.lesson import Lesson, Step
from urllc_dash.scenario.definition import Scenario, implied_by
from urllc_dash.scenario.fields import PARAMETERS, in_labels
from urllc_dash.scenario.nr import NrLink
from urllc_dash.scenario.nr.fields import NR_PARAMETERS
from urllc_dash.scenario.parameters import Number, ParameterError
from urllc_dash.scenario.units import USE_RATE, Units, nr_use_rate
from urllc_dash.support.lazy import cached_property
from urllc_dash.support.notation import quoted
from urllc_dash.web.state import code_slots
from urllc_dash.web.state.options import CODE_NUMBERS, KEYS, NR_KEYS, OPTIONS, PIN_NUMBERS
from urllc_dash.web.state.pin_keys import pinned
from urllc_dash.web.state.real_units import at_another_rate, longest_age_limit

Errors = dict[str, str]
T = TypeVar("T")
_DEFAULT_SCENARIO = Scenario()
_ALLOCATION = ("resource_blocks", "spacing")
_CODE_KEYS = {f"code{number}" for number in CODE_NUMBERS}


@dataclass(frozen=True)
class State:
    """`kept` holds the code curves that the browser's tab has sent, by their checksums."""

    lessons: Mapping[str, Lesson]
    scenario: Scenario = _DEFAULT_SCENARIO
    options: Mapping[str, Any] = field(
        default_factory=lambda: {name: option.default for name, option in OPTIONS.items()}
    )
    kept: Mapping[str, CodeCurve] = field(default_factory=dict)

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
    def link(self) -> NrLink:
        return NrLink(**{name: self[key] for key, name in NR_KEYS.items()})

    def with_link(self, link: NrLink) -> Self:
        return self.with_options(**{key: getattr(link, name) for key, name in NR_KEYS.items()})

    @cached_property
    def codes(self) -> dict[int, CodeCurve]:
        return {k: code for k, code in code_slots.loaded(self.options, self.kept).items() if code}

    @property
    def chosen_number(self) -> int | None:
        chosen = self["code_chosen"]
        return chosen if chosen in self.codes else max(self.codes, default=None)

    @property
    def code(self) -> CodeCurve | None:
        """The code that this view works with, if any."""
        uses = self["with_code"] == "on" and self["view"] in ("design", "study")
        return self.codes.get(self.chosen_number or 0) if uses or self["view"] == "code" else None

    def check_code(self) -> None:
        """Refuse to answer for the bound, or for another code, when the one asked for is away."""
        slots = code_slots.loaded(self.options, self.kept)
        number = self["code_chosen"] if self["code_chosen"] in slots else max(slots, default=0)
        if self["with_code"] == "on" and number in slots and not slots[number]:
            raise ParameterError(
                "The chosen code was too large for the link: upload its file again under Your "
                "code, or choose the bound."
            )

    @cached_property
    def pins(self) -> dict[int, Pin]:
        return {
            number: pinned(self[f"pin{number}"], self[f"pin{number}_at"], self.codes.values())
            for number in PIN_NUMBERS
            if self[f"pin{number}"]
        }

    def obstacle(self, key: str, value: Any) -> str:
        """Why a field cannot take this value, in the page's labels; empty if it can."""
        try:
            if key in NR_KEYS:
                _replaced(self.link, {NR_KEYS[key]: value})
            elif key in PARAMETERS:
                self._with_fields({key: value}, self, {})
        except ParameterError as error:
            return in_labels(error, NR_PARAMETERS if key in NR_KEYS else PARAMETERS)
        return ""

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
        for axis in ("study_x", "study_by"):  # another field starts with its own values
            if values.get(axis, self[axis]) != self[axis]:
                values.setdefault(f"{axis}s", "")
        of_link = {NR_KEYS[key]: values.pop(key) for key in list(values) if key in NR_KEYS}
        fields = {key: values.pop(key) for key in list(values) if key in PARAMETERS}
        state = self._navigated(values, errors)
        if of_link:
            link = _agreeing(of_link, partial(_replaced, self.link), errors, "nr_")
            state = state.with_link(link)
        try:
            state._with_fields({}, self, {})
        except ParameterError as error:
            allocation = [key for key in _ALLOCATION if state[key] != self[key]]
            errors[allocation[0]] = in_labels(error)
            state = state.with_options(**{key: self[key] for key in allocation})
        return _agreeing(fields, lambda some: state._with_fields(some, self, errors), errors)

    def _with_fields(self, fields: dict[str, Any], before: "State", errors: Errors) -> Self:
        """With `fields`, and the use rate that follows from what has changed since `before`."""
        rate, old = self["use_rate"], channel_of(self.scenario).real_uses
        new = CHANNELS[fields.get("channel", self["channel"])].real_uses
        if not rate or rate != before["use_rate"]:
            return self.with_scenario(_replaced(self.scenario, fields))
        if rate == before.allocation(real=old):
            return self.at_rate(self.allocation(real=new), fields, errors)
        return self.at_rate(rate * (1 + new) / (1 + old), fields, errors)

    def at_rate(self, rate: float, fields: dict[str, Any], errors: Errors) -> Self:
        """With another use rate, and the same requirement in real units but for `fields`."""
        if not self["use_rate"] or rate == self["use_rate"]:
            return self.with_scenario(_replaced(self.scenario, fields)).with_options(use_rate=rate)
        kept = at_another_rate(self.scenario, self["use_rate"], rate)
        longest = longest_age_limit(fields.get("n", kept["n"]))
        is_cut, kept["age_limit"] = kept["age_limit"] > longest, min(kept["age_limit"], longest)
        try:
            scenario = _replaced(self.scenario, kept | fields)
            state = self.with_scenario(scenario).with_options(use_rate=USE_RATE.check(rate))
        except ParameterError as error:
            message = f"The times cannot be kept with this: {in_labels(error)}"
            raise ParameterError(message, *error.fields, "channel") from None
        if is_cut and "age_limit" not in fields:
            shortened = state.units.pretty(longest, "time", "")
            errors["shortened"] = f"The age limit is now {shortened}, the longest that is computed."
        return state

    def _parse(self, key: str, text: str, typed: bool) -> Any:
        if (parameter := KEYS.get(key)) is None:
            raise ParameterError(f"{quoted(key)} is not a known key, and was ignored")
        if isinstance(parameter, Number):
            return self.units.parse(parameter, text, bare_is_shown=typed)
        value = parameter.parse(text)
        if key.endswith("_at"):
            pinned("", value, ())
        elif key in _CODE_KEYS:
            code_slots.check_slot(value)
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


def _replaced(link: Link, fields: dict[str, Any]) -> Link:
    return link.replace(**(implied_by(fields) | fields))


def _agreeing(
    fields: dict[str, Any], apply: Callable[[dict[str, Any]], T], errors: Errors, prefix: str = ""
) -> T:
    """Drop one offending change at a time until the rest go together."""
    while True:
        try:
            return apply(fields)
        except ParameterError as error:
            culprit = next((name for name in error.fields if name in fields), next(iter(fields)))
            errors[prefix + culprit] = in_labels(error, NR_PARAMETERS if prefix else PARAMETERS)
            del fields[culprit]
