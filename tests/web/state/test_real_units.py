"""While real units are on, no change of channel or allocation alters the requirement."""

import numpy as np
import pytest

from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.scenario.presets import PRESETS
from urllc_dash.web.state.actions import act
from urllc_dash.web.state.definition import State


def preset(name="3gpp"):
    return act(State({}), f"preset:{name}", CurveCache())


@pytest.mark.parametrize("name", PRESETS)
def test_a_walk_over_channels_and_allocations_keeps_the_requirement(name):
    rng, state, wanted = np.random.default_rng(3), preset(name), PRESETS[name]
    choices = {
        "channel": ["biawgn", "awgn", "rayleigh", "rician"],
        "spacing": ["15", "30", "60"],
        "resource_blocks": [str(blocks) for blocks in range(1, 21)],
    }
    for _ in range(200):
        key, errors = rng.choice(list(choices)), {}
        value = str(rng.choice(choices[key]))
        state = state.edited({key: value}, errors)
        assert (errors, str(state[key])) == ({}, value)
        rate = state["use_rate"]
        assert rate == state.allocation(real=state["channel"] == "biawgn")
        assert state["deadline"] == pytest.approx(wanted.deadline_ms * rate / 1000, abs=0.999)
        assert state["arrival_rate"] * rate == pytest.approx(wanted.packets_per_second, rel=1e-3)
        assert (state["k"], state["target"]) == (8 * wanted.size_bytes, wanted.target)


def test_a_released_link_is_taken_as_it_is():
    keys = {
        "use_rate": "2688000",
        "channel": "rayleigh",
        "resource_blocks": "9",
        "deadline": "2688",
    }
    state = State({}).edited(keys, {})
    assert (state["use_rate"], state["deadline"], state["n"]) == (2688000, 2688, 91)


def test_what_cannot_be_kept_is_refused_or_said():
    state, errors = preset("automation"), {}
    assert state.edited({"resource_blocks": "100"}, errors) == state
    assert "cannot be kept" in errors["resource_blocks"]
    wide = preset().edited({"resource_blocks": "273"}, errors := {})
    assert wide["deadline"] == 183_456 and "age limit is now 43.6 ms" in errors["shortened"]


def test_a_pin_keeps_its_own_milliseconds(ask):
    pinned = ask(set={"violation_x": "deadline"}, actions=["preset:3gpp", "pin"])
    before, after = (
        {trace["name"][:5]: trace for trace in reply["plots"]["violation"]["figure"]["data"]}[
            "Pin 1"
        ]
        for reply in (pinned, ask(state=pinned["state"], set={"resource_blocks": "8"}))
    )
    first_step = [
        next(x for x, y in zip(t["x"], t["y"], strict=True) if y < 1) for t in (before, after)
    ]
    assert first_step == pytest.approx([641 / 2688] * 2)


def test_a_pin_brings_back_its_allocation_and_is_named_by_it(ask):
    wider = ask(state=ask(actions=["preset:3gpp", "pin"])["state"], set={"resource_blocks": "8"})
    names = [trace["name"] for trace in wider["plots"]["violation"]["figure"]["data"]]
    assert {
        "ARQ, 8 blocks at 30 kHz (RCUs bound)",
        "Pin 1: ARQ, 4 blocks at 30 kHz (RCUs bound)",
    } <= {*names}
    recalled = ask(state=wider["state"], actions=["recall:1"])["state"]
    assert "resource_blocks" not in recalled
    assert ask(state=recalled, set={"resource_blocks": "2"})["state"]["deadline"] == "1344"


def test_a_study_does_not_mix_real_and_complex_uses(ask):
    keys = {"view": "study", "study_y": "design_snr_db", "study_x": "channel", "study_by": "none"}
    mixed = ask(set=keys, actions=["preset:3gpp"])
    assert "cannot be mixed" in mixed["props"]["study-problem"]["children"]
    reply = ask(state=mixed["state"], set={"channel": "awgn"})
    assert reply["plots"]["study"]["figure"]["data"][0]["y"][0] == -0.36


def test_a_pinned_code_is_loaded_as_a_code(ask):
    pinned = ask(set={"view": "code", "code": "sample", "snr_db": "3"}, actions=["pin"])["state"]
    recalled = ask(state=pinned, set={"view": "explore", "snr_db": "8"}, actions=["recall:1"])[
        "state"
    ]
    assert (recalled["view"], recalled["snr_db"]) == ("code", "3") and "frame_error" not in recalled
