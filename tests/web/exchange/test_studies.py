"""The Study view, and what it exports."""

import json

import numpy as np
import pytest

from urllc_dash.figures.study.definition import FIELDS, QUANTITIES
from urllc_dash.web.state.definition import State
from urllc_dash.web.views import study


def traces(reply):
    assert reply["errors"] == {} and reply["props"]["study-problem"]["children"] == ""
    return reply["plots"]["study"]["figure"]["data"]


READY = [json.loads(getattr(one, "data-set")) for one in study.panel(State({}))[0].children[1:]]


@pytest.mark.parametrize("keys", READY[1:])
def test_a_ready_study_draws(ask, keys):
    drawn = traces(ask(set=keys | {"view": "study"}))
    assert drawn and all(None not in np.ravel(trace.get("z", trace["y"])) for trace in drawn)


@pytest.mark.parametrize("field", FIELDS)
def test_every_field_can_be_varied_without_typing_values(ask, field):
    keys = {"view": "study", "study_y": "load", "k": "8", "n": "40"}
    assert traces(ask(set=keys | {"study_x": field, "study_by": "none"}))
    other = {"study_x": "burst" if field == "users" else "users", "study_xs": "1 2"}
    assert len(traces(ask(set=keys | other | {"study_by": field}))) > 1


@pytest.mark.parametrize("quantity", QUANTITIES)
def test_every_quantity_draws_or_says_why_not(ask, quantity):
    keys = {"view": "study", "study_y": quantity, "study_x": "users", "study_xs": "1 2"}
    keys |= {"study_by": "none", "study_meet": "both", "age_limit": "9000"}
    reply = ask(set=keys)
    assert set(traces(reply)[0]["y"]) != {None} or reply["props"]["study-note"]["children"]


@pytest.mark.parametrize(
    "keys",
    [
        {"study_x": "overhead", "study_xs": "0 50 100", "study_by": "none"},
        {
            "study_y": "design_k",
            "study_x": "channel",
            "study_xs": "biawgn awgn",
            "study_bys": "0 1",
        },
        {"study_y": "mean_delay", "study_xs": "20 60 90", "study_as": "map", "use_rate": "1e6"},
        {"study_x": "snr_db", "study_xs": "-9 3 5", "study_by": "none", "code": "sample"}
        | {"with_code": "on"},
    ],
)
def test_the_script_recomputes_gaps_choices_maps_and_codes(ask, keys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reply, names = ask(set=keys | {"view": "study"}, export="py:study"), {}
    exec(reply["download"]["text"], names)
    drawn = traces(reply)
    shown = drawn[0]["z"] if "z" in drawn[0] else [trace["y"] for trace in drawn]
    recomputed = [y for _, _, y in names["curves"]]
    assert np.isfinite(recomputed).any()
    np.testing.assert_allclose(recomputed, np.array(shown, dtype=float), rtol=1e-7)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"study_by": "n"}, "two different fields"),
        ({"study_y": "design_snr_db"}, "SNR is what the study solves for"),
        ({"study_xs": "10:5:100"}, "write 10:100:5"),
        ({"study_xs": "0,5"}, "one number or several"),
        ({"study_xs": "<b>"}, "Frame size: must be a whole number"),
        ({"study_bys": "1:9"}, "draw a map"),
        ({"study_xs": "1:5000"}, "at most 10,000 points"),
        ({"study_as": "map", "study_by": "none"}, "needs a second field"),
    ],
)
def test_a_bad_study_is_explained_and_keeps_what_was_typed(ask, keys, cause):
    reply = ask(set=keys | {"view": "study"})
    assert cause in reply["props"]["study-problem"]["children"] and not reply["shown"]
    assert keys.items() <= reply["state"].items()


@pytest.mark.parametrize("deadlines", ["300 301", "200 1000"])
def test_a_maps_colours_span_its_values(ask, deadlines):
    keys = {
        "view": "study",
        "study_y": "design_arrival_rate",
        "study_x": "snr_db",
        "study_xs": "3 4",
    }
    (heat,) = traces(
        ask(set=keys | {"study_by": "deadline", "study_bys": deadlines, "study_as": "map"})
    )
    assert heat["zmin"] <= np.min(heat["z"]) and np.max(heat["z"]) <= heat["zmax"] > heat["zmin"]
