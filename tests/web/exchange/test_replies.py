import base64
from urllib.parse import parse_qsl

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from benchmarks.harness import call_body
from urllc_dash import Scenario, evaluate, simulate
from urllc_dash.codes import sample_csv
from urllc_dash.web.serving import metered_cache
from urllc_dash.web.serving.admission import Admission
from urllc_dash.web.serving.second_core import SecondCore
from urllc_dash.web.state.options import KEYS, VIEW_LABELS

# Links as users have stored them. Each must keep opening, whole.
STORED_LINKS = [
    "snr_db=0&n=100",
    "snr_db=-2.5&n=20&k=25&arrival_rate=2e-3&deadline=500&age_limit=600&target=1e-5&scheme=vlsf"
    "&threshold=30&max_frames=9&timing=async&delay_of=packet&policy=lcfs-s&violation_x=deadline"
    "&age_x=n&overlay=on&present=age&theme=dark",
    "channel=rayleigh&branches=4&antennas=2&pilots=3&use_rate=1344000&time_unit=us&spacing=15"
    "&resource_blocks=8",
    "frame_error=0.1&bound=metaconverse&band=on&hide=k,policy&pin1=A+%26+B&pin1_at=n%3D60%26k%3D25",
    "view=design&solve_for=k&meet=both&joint=on",
    "view=code&code=sample&code_n=63&code_k=30",
    "view=simulate&packets=5000&seed=7&lanes=all",
    "view=paper&figure=age",
    "n=70&view=lessons&lesson=same-mean&step=2&guess=3",
]


def value(answer, id):
    return float(answer["props"][id]["data-value"])


@pytest.mark.parametrize("scenario", STORED_LINKS)
def test_a_stored_link_opens_whole(ask, scenario):
    answer = ask(set=dict(parse_qsl(scenario)))
    assert answer["errors"] == {} and answer["query"] == scenario
    assert ask(state=answer["state"])["query"] == scenario


def test_a_bad_value_is_reported_and_the_others_apply(ask):
    answer = ask(state={"n": "60"}, set={"n": "abc", "snr_db": "−2", "k": "1e9", "colour": "red"})
    assert answer["state"] == {"snr_db": "-2", "n": "60"}
    assert answer["errors"].keys() == {"n", "k", "colour"}
    assert value(answer, "delay_violation") == evaluate(Scenario(n=60, snr_db=-2)).delay_violation


def test_a_combination_is_refused_at_the_control_that_was_changed(ask):
    state = {"channel": "rayleigh", "pilots": "3"}
    answer = ask(state=state, set={"scheme": "vlsf"})
    assert answer["state"] == state and "Pilots 3 is not covered" in answer["errors"]["scheme"]
    assert ask(state=state, set={"channel": "biawgn"})["state"] == {}


def test_only_plots_that_changed_are_sent(ask):
    drawn = {name: plot["mark"] for name, plot in ask()["plots"].items()}
    assert len(drawn) == 4
    assert list(ask(drawn=drawn, set={"policy": "fcfs-1"})["plots"]) == ["age"]


@pytest.fixture
def drawn(ask, monkeypatch):
    """The marks of the opening view, on a server that has time for any change."""
    for limit in ("REQUEST_SECONDS", "SHORT_SECONDS", "_LONGEST_REQUEST_SECONDS"):
        monkeypatch.setattr(metered_cache, limit, 60)
    return {name: plot["mark"] for name, plot in ask()["plots"].items()}


@pytest.mark.parametrize(
    ("keys", "last"),
    [({"snr_db": "0.41"}, "violation"), ({"snr_db": "0.42", "scheme": "vlsf"}, "throughput")],
)
def test_the_dearest_plot_follows_in_a_second_reply(post, drawn, keys, last):
    first = post(drawn=drawn, set=keys)
    assert first["plots"].keys() == drawn.keys() - {last} and first["waiting"] == [last]
    assert first["work"]["status"] == "continued"
    marks = {name: plot["mark"] for name, plot in first["plots"].items()}
    second = post(drawn=drawn | marks, state=first["state"])
    assert list(second["plots"]) == [last] and second["work"] is None
    assert first["plots"] | second["plots"] == post(set=keys)["plots"]


def test_one_reply_does_where_a_second_would_gain_nothing(post, drawn, monkeypatch):
    def is_whole(reply):
        return reply["work"] is None and len(reply["plots"]) == 4

    assert is_whole(post(drawn=drawn, set={"n": "77"})), "its dear curves stay"
    two = post(drawn=drawn, set={"threshold": "31.3"})
    assert two["work"] is None and list(two["plots"]) == ["threshold", "violation"]
    assert is_whole(post(set={"snr_db": "0.43"})), "nothing is drawn yet"
    monkeypatch.setattr(Admission, "has_class", True)
    monkeypatch.setattr(SecondCore, "is_ready", lambda _: False)
    assert is_whole(post(drawn=drawn, set={"snr_db": "0.44"})), "a class"


def computed(http):
    return http.get("/healthz").json["cache"]["computed"]


def test_a_move_recomputes_only_what_depends_on_it(ask, http):
    ask(set={"snr_db": "0.31"})
    before = computed(http)
    ask(set={"snr_db": "0.31", "theme": "dark", "use_rate": "1e6"})
    assert computed(http) == before
    ask(set={"snr_db": "0.31", "policy": "fcfs-2"})
    assert computed(http) == before + 2  # this policy's readout, and where it meets the target
    ask(set={"snr_db": "0.32", "view": "lessons"})
    assert computed(http) == before + 2


def test_what_does_not_fit_into_a_request_is_named_and_then_follows(post, ask, monkeypatch):
    monkeypatch.setattr(metered_cache, "REQUEST_SECONDS", -1)
    first = post(set={"snr_db": "0.33"})
    assert first["work"]["status"] == "running" and "violation" in first["waiting"]
    assert "delay_violation" not in first["props"]
    last = ask(state=first["state"])
    assert (last["work"], last["waiting"], len(last["plots"])) == (None, [], 4)
    assert value(last, "delay_violation") == evaluate(Scenario(snr_db=0.33)).delay_violation


def test_stopped_work_stays_stopped(post):
    answer = post(set={"snr_db": "0.34"}, stopped=True)
    assert (answer["work"]["status"], answer["work"]["retry_ms"]) == ("stopped", 0)
    assert "delay_violation" not in answer["props"]


def test_too_much_work_is_refused_in_words(ask, monkeypatch):
    monkeypatch.setattr(metered_cache, "CURVE_WORK", 1e3)
    monkeypatch.setattr(metered_cache, "HEADLINE_WORK", 1e3)
    for view in ("explore", "design", "simulate"):
        answer = ask(set={"snr_db": "0.35", "view": view})
        assert "more work than one request" in str([answer["props"], answer["errors"]])


def test_pins(ask):
    answer = ask(set={"n": "60"}, actions=["pin"] * 5)
    assert "4 pins already" in answer["errors"]["action"]
    state = ask(state=answer["state"], typed={"pin3": "mine"}, actions=["unpin:1", "reset"])[
        "state"
    ]
    assert (state["pin2"], "pin4" in state, "n" in state) == ("mine", False, False)
    assert ask(state=state, actions=["recall:2"])["state"]["n"] == "60"


def test_the_nr_helper_counts_real_or_complex_uses(ask):
    assert ask(actions=["nr"])["state"]["use_rate"] == "2688000"
    assert ask(set={"channel": "rayleigh"}, actions=["nr"])["state"]["use_rate"] == "1344000"


def test_a_preset_keeps_the_channel_and_counts_its_uses(ask):
    state = ask(set={"channel": "rayleigh", "branches": "4"}, actions=["preset:3gpp"])["state"]
    assert (state["branches"], state["deadline"], state["use_rate"]) == ("4", "1344", "1344000")


def test_an_upload_stays_with_its_user_and_a_bad_one_loses_nothing(ask):
    contents = "data:text/csv;base64," + base64.b64encode(sample_csv().encode("utf-16")).decode()
    view = {"view": "code", "snr_db": "4"}
    good = ask(set=view, data={"upload": {"name": "mine.csv", "contents": contents}})
    assert value(good, "code-answer") == pytest.approx(1.98, abs=0.01)
    assert ask(set=view)["shown"] == []
    bad = ask(state=good["state"], data={"upload": {"text": "snr_db,ber\n1,0.1"}})
    assert "BER" in bad["props"]["code-problem"]["children"] and len(bad["shown"]) == 4
    assert value(bad, "code-answer") == value(good, "code-answer")


def test_an_upload_replaces_the_sample_and_brings_the_snr_into_its_range(ask):
    upload = {"text": "n=160, k=16\nsnr_db,fer\n-6,0.9\n-3,0.1\n-0.49,3e-4"}
    answer = ask(state={"view": "code", "code": "sample"}, data={"upload": upload})
    assert answer["state"]["snr_db"] == "-0.5" and "code" not in answer["state"]
    assert [curve["n"] for curve in answer["data"]["curves"].values()] == [160]
    assert value(answer, "code-answer") > 0


def test_a_finished_run_stays_finished_when_the_next_length_is_typed(ask):
    done = ask(state={"view": "simulate", "packets": "1000"}, data={"running": True})
    later = ask(state=done["state"], typed={"packets": "5e6"}, run=done["data"]["run"])
    assert later["props"]["run-status"]["children"].startswith("Finished: 1,000 of 1,000")


@pytest.mark.parametrize(
    ("keys", "id", "words"),
    [
        (
            {
                "channel": "rayleigh",
                "branches": "8",
                "antennas": "8",
                "snr_db": "9",
                "n": "20",
                "target": "1e-12",
            },
            "answer-verdict",
            "not resolved",
        ),
        ({"present": "age"}, "answer-text", "44 % of the traffic is too late to keep"),
        ({"scheme": "vlsf", "max_frames": "3"}, "answer-text", "is late, wrong or given up"),
        ({"channel": "rayleigh", "use_rate": "2688000"}, "basis", "counts real uses"),
        ({"view": "design", "bound": "metaconverse"}, "design-detail", "no ARQ code does better"),
        (
            {
                "view": "design",
                "solve_for": "k",
                "n": "25000",
                "deadline": "1e5",
                "arrival_rate": "1e-6",
            },
            "design-answer",
            "the end of the accepted range",
        ),
    ],
)
def test_words_say_what_the_numbers_are(ask, keys, id, words):
    assert words in str(ask(set=keys)["props"][id]["children"])


def test_a_nudge_starts_from_the_best_threshold(ask):
    best = evaluate(Scenario(scheme="vlsf")).threshold
    assert float(ask(actions=["nudge:threshold:up"])["state"]["threshold"]) == best + 0.25


def test_a_run_gives_the_librarys_numbers_and_ends_with_its_scenario(ask):
    state, data = {"view": "simulate", "n": "60", "packets": "2000000"}, {"running": True}
    answer = ask(state=state, data=data)
    curve = simulate(Scenario(n=60), packets=2_000_000, seed=1).delay_curve
    observed = answer["plots"]["delay-tail"]["figure"]["data"][1]
    assert observed["y"] == [y or None for y in curve.value]
    moved = ask(state=state, set={"n": "61"}, data=data, run=answer["data"]["run"])
    assert (moved["data"]["running"], moved["data"]["run"]) == (False, {})


JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-9, 2**40)
    | st.floats(allow_nan=False, allow_infinity=False)
    | st.text(max_size=6),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=3)
    ),
    max_leaves=6,
)
TEXTS = st.sampled_from(
    ["", "0", "1", "2", "-1", "on", "all", "1e999", "n=0", "\x00", "<b>", "sample", "map", "fresh"]
)
KEYED = st.dictionaries(st.sampled_from([key for key in KEYS if key != "joint"]), TEXTS, max_size=4)
NAMES = st.sampled_from(
    [
        "pin",
        "unpin:1",
        "recall:9",
        "nudge:threshold:up",
        "nudge:n:down",
        "share",
        "csv:age",
        "method:x",
        ":",
    ]
)


@settings(
    max_examples=150,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
@given(
    st.fixed_dictionaries(
        {"state": st.sampled_from(list(VIEW_LABELS)).map(lambda view: {"view": view})},
        optional={
            "set": KEYED,
            "typed": KEYED,
            "actions": st.lists(NAMES, max_size=2),
            "dialog": NAMES,
            "export": NAMES,
            "page": st.sampled_from(["http://[", "x" * 2000]),
            "own": KEYED,
            "refused": KEYED,
            "job": NAMES,
            "stopped": st.booleans(),
            "run": st.dictionaries(st.sampled_from(["seed", "wanted", "tally"]), JSON),
            "data": st.dictionaries(st.sampled_from(["curves", "upload", "running"]), JSON),
        },
    )
    | st.dictionaries(st.sampled_from(["state", "set", "actions", "drawn", "hidden", "data"]), JSON)
    | JSON
)
def test_whatever_is_sent_gets_an_answer_or_a_refusal(http, message):
    response = http.post("/_dash-update-component", json=call_body(message))
    assert response.status_code == 200
    assert response.json["response"]["reply"]["data"].keys() & {"state", "refused"}
