import pytest
from flask import Flask

from urllc_dash import Scenario, evaluate, sweep
from urllc_dash.web.exchange import preview as lane
from urllc_dash.web.serving.store import Store
from urllc_dash.web.settings import Settings


@pytest.fixture
def store():
    return Store(Flask(__name__), Settings())


@pytest.mark.parametrize(
    "fields",
    [
        {"snr_db": 2.3},
        {"k": 41, "timing": "async"},
        {"deadline": 420, "traffic": "periodic", "feedback_delay": 30},
        {"arrival_rate": 3e-4, "users": 2, "deadline": 600},
    ],
)
def test_a_previews_points_are_the_librarys(store, monkeypatch, fields):
    monkeypatch.setattr(lane, "PREVIEW_SECONDS", 60)
    texts, scenario = {key: str(value) for key, value in fields.items()}, Scenario(**fields)
    answer = lane.preview({"set": texts}, {}, store, ahead=False)
    shown = float(answer["props"]["delay_violation"]["data-value"])
    assert shown == evaluate(scenario).delay_violation
    (curve,) = (one for one in answer["plots"]["violation"] if one["name"].startswith("ARQ ("))
    assert 10 < len(curve["x"]) < 100
    assert curve["y"] == pytest.approx(sweep(scenario, "n", curve["x"]).delay_violation, rel=1e-7)


def test_previews_give_way_under_load_and_those_fetched_ahead_first(store):
    def answered(ahead):
        return bool(lane.preview({"set": {"n": "60"}}, {}, store, ahead)["props"])

    assert (answered(False), answered(True)) == (True, True)
    with store.turns.request():
        assert (answered(False), answered(True)) == (True, False)
        with store.turns.request():
            assert (answered(False), answered(True)) == (False, False)


def test_a_refused_value_has_no_preview_and_a_malformed_request_is_refused(http):
    nothing = {"props": {}, "plots": {}, "pause_ms": 0}
    assert http.post("/preview", json={"set": {"n": "0"}}).json == nothing
    for body in (b"{", b"[]", b'{"set": {"n": 5}}'):
        assert http.post("/preview", data=body).status_code == 400
