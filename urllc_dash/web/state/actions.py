"""What buttons do that is more than setting a key."""

from urllc_dash.channel import CHANNELS, channel_of
from urllc_dash.codes import CodeCurveError
from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.figures.pins import automatic_name
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.scenario.nr.presets import NR_PRESETS
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scenario.presets import (
    PRESETS,
    RESOURCE_BLOCKS,
    SPACING_KHZ,
    Preset,
    preset_use_rate,
)
from urllc_dash.scheme import scheme_of
from urllc_dash.support.notation import pretty_number, quoted
from urllc_dash.web.page.controls import automatic_threshold, slider_range
from urllc_dash.web.state.code_slots import checksum
from urllc_dash.web.state.definition import State, field_texts, query
from urllc_dash.web.state.options import PIN_NUMBERS
from urllc_dash.web.state.pin_keys import UNIT_KEYS, pinned_units

_KEPT_BY_RESET: tuple[str, ...] = (
    "view",
    "theme",
    "hide",
    "lesson",
    "step",
    "guess",
    "figure",
    "code",
    "pin",
)
_KEPT_BY_RESET += ("with_code", "study", "nr_")
_LONGEST_CODE_NAME = 45


def act(state: State, action: str, cache: CurveCache) -> State:
    """The state after `action`, written "name" or "name:argument"; a ValueError if it cannot be."""
    match action.split(":"):
        case ["reset"]:
            kept = {k: v for k, v in state.options.items() if k.startswith(_KEPT_BY_RESET)}
            return (
                State(state.lessons, kept=state.kept)
                .with_options(**kept)
                .with_scenario(state.baseline)
            )
        case ["pin"]:
            return _pin(state)
        case ["unpin", number] if number in map(str, state.pins):
            return _with_pins(state, [n for n in state.pins if str(n) != number])
        case ["recall", number] if number in map(str, state.pins):
            return _recalled(state, int(number))
        case ["preset", name] if name in PRESETS:
            return _with_preset(state, PRESETS[name])
        case ["nr"]:
            rate = state.allocation(real=channel_of(state.scenario).real_uses)
            return _at_rate(state, rate)
        case ["standard", name] if name in NR_PRESETS:
            return state.with_link(NR_PRESETS[name].link).with_options(nr_preset=name)
        case ["nudge", field, "up" | "down" as way] if field in NUMBERS:
            auto = automatic_threshold(state.scenario, cache) if field == "threshold" else None
            return _nudged(state, field, auto or state[field], 1 if way == "up" else -1)
    raise ParameterError(f"{quoted(action)} cannot be done here")


def _with_preset(state: State, preset: Preset) -> State:
    """The requirement, on the channel that is already chosen."""
    channel = state.scenario.channel
    kept = {name: state[name] for name in ("channel", *CHANNELS[channel].fields)}
    allocation = {"spacing": str(SPACING_KHZ), "resource_blocks": RESOURCE_BLOCKS}
    scenario = Scenario(**preset.fields(channel), **kept)
    return state.with_scenario(scenario).with_options(
        **allocation, use_rate=preset_use_rate(channel)
    )


def _pin(state: State) -> State:
    if len(state.pins) == len(PIN_NUMBERS):
        raise ParameterError(f"There are {len(PIN_NUMBERS)} pins already: remove one first.")
    scenario, number = state.scenario, min(set(PIN_NUMBERS) - set(state.pins))
    name, texts = automatic_name(scenario), {}
    if code := state.code:
        try:
            scenario = code.apply(scenario)
        except CodeCurveError as error:
            raise ParameterError(f"This cannot be pinned: {error}.") from None
        name = f"{code.name[:_LONGEST_CODE_NAME]}, {pretty_number(scenario.snr_db)} dB"
        texts["code"] = checksum(code)
    if state["use_rate"]:
        texts |= {key: parameter.text(state[key]) for key, parameter in UNIT_KEYS.items()}
    at = query(field_texts(scenario) | texts)
    return state.with_options(**{f"pin{number}": name, f"pin{number}_at": at})


def _recalled(state: State, number: int) -> State:
    """A pinned code comes back as the chosen code, and not as a frame error that would stick."""
    pin, state = state.pins[number], state.with_options(**pinned_units(state[f"pin{number}_at"]))
    if pin.lacks_code:
        raise ParameterError("This pin's code is no longer loaded: upload its file again.")
    if not pin.code:
        return state.with_scenario(pin.scenario)
    if state["view"] not in ("design", "study"):
        state = state.with_options(view="code")
    number = next(number for number, code in state.codes.items() if code == pin.code)
    scenario = pin.scenario.replace(**scheme_of(pin.scenario).code_fields(None))
    return state.with_scenario(scenario).with_options(code_chosen=number, with_code="on")


def _at_rate(state: State, rate: float) -> State:
    remarks: dict[str, str] = {}
    state = state.at_rate(rate, {}, remarks)
    if remarks:
        raise ParameterError("The age limit is too long for this allocation: shorten it first.")
    return state


def _with_pins(state: State, kept: list[int]) -> State:
    """Only the `kept` pins, numbered from 1 again."""
    options = {f"pin{number}{part}": "" for number in PIN_NUMBERS for part in ("", "_at")}
    for new, old in enumerate(kept, start=1):
        options |= {f"pin{new}{part}": state[f"pin{old}{part}"] for part in ("", "_at")}
    return state.with_options(**options)


def _nudged(state: State, field: str, value: float | None, direction: int) -> State:
    """One slider step, as the arrow keys make it in presenter mode."""
    parameter, (low, high) = NUMBERS[field], slider_range(state, field)
    value, step = high if value is None else value, parameter.slider[2] * direction
    moved = max(value, low / 10 ** abs(step)) * 10**step if parameter.log else value + step
    moved = float(f"{min(max(moved, low), high):.{3 if parameter.log else 9}g}")
    return state.with_scenario(state.scenario.replace(**{field: round(moved, 12)}))
