"""A real second process: it gives the server's own numbers, and is never needed."""

import contextlib
import math
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace

import pytest
from flask import Flask

from benchmarks.harness import eventually, until_complete
from urllc_dash import Scenario, evaluate
from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.figures.plots.age import Age
from urllc_dash.web.exchange import reply
from urllc_dash.web.exchange.reply import respond
from urllc_dash.web.serving import head_start, metered_cache, second_core
from urllc_dash.web.serving.admission import Admission
from urllc_dash.web.serving.head_start import HeadStart
from urllc_dash.web.serving.second_core import Answer, Question, SecondCore
from urllc_dash.web.serving.store import Store
from urllc_dash.web.settings import Settings

OUTPUT = ("delay_violation",)


def answer(store, **keys):
    texts = {key: str(value) for key, value in keys.items()}
    return until_complete(lambda **request: respond(request, {}, store), set=texts)


def new_store(**settings):
    return Store(Flask(__name__), Settings(**settings))


def test_a_second_core_serves_a_class_and_its_end_is_no_loss(monkeypatch, caplog):
    store, keys = new_store(second_core=True), {"scheme": "vlsf", "n": 50}
    core = store.second_core
    answer(store, snr_db=0.1, **keys)
    assert core.answered == 0 and not core.process  # a lone user needs none

    monkeypatch.setattr(Admission, "has_class", True)
    eventually(core.is_ready)
    try:
        assert answer(store, **keys)["plots"] == answer(new_store(), **keys)["plots"]
        assert core.answered > 0
        assert core.ask([Question(Scenario(scheme="vlsf"), {}, OUTPUT, 1e-9)])[0].outputs is None
        refused, fine = (Question(Scenario(), {"n": (n,)}, OUTPUT, 60) for n in (0, 50))
        first, second = core.ask([refused, fine])
        assert first is None and second.outputs  # the server meets the error

        core.process.kill()
        shown = answer(store, snr_db=0.2, **keys)["props"]["delay_violation"]["data-value"]
        assert float(shown) == pytest.approx(evaluate(Scenario(snr_db=0.2, **keys)).delay_violation)
        assert "going on with one core" in caplog.text and not core.is_ready()
    finally:
        core.close()


@pytest.fixture
def in_class(monkeypatch):
    """A store whose second core is `ask(questions, arrived)`."""

    def store_with(ask):
        monkeypatch.setattr(head_start, "_KEPT_SECONDS", 60)
        store = new_store(second_core=True)
        monkeypatch.setattr(Admission, "has_class", True)
        monkeypatch.setattr(store.second_core, "is_ready", lambda: True)
        monkeypatch.setattr(store.second_core, "ask", ask)
        monkeypatch.setattr(SecondCore, "is_idle", False)
        for limit in ("SHORT_SECONDS", "_LONGEST_REQUEST_SECONDS"):  # however slow the machine
            monkeypatch.setattr(metered_cache, limit, 60)
        monkeypatch.setattr(reply, "SHORT_SECONDS", 60)
        return store

    return store_with


def computed(questions):
    return [Answer(CurveCache().outputs(*question[:3]), 0.01) for question in questions]


@pytest.mark.parametrize(
    ("keys", "curves"),
    [
        ({}, 4),
        ({"scheme": "vlsf"}, 3),
        ({"violation_x": "snr_db", "schemes": "on"}, 6),
        ({"channel": "rayleigh", "pilots": 2}, 3),  # which VLSF refuses
        ({"present": "throughput"}, 2),
    ],
    ids=str,
)
def test_a_move_makes_one_trip_and_uses_all_that_it_brings(in_class, monkeypatch, keys, curves):
    trips, used, expected = [], set(), answer(new_store(), snr_db=0.3, **keys)["plots"]
    store = in_class(lambda questions, arrived: trips.append(questions) or computed(questions))
    find = store.head_start.find
    monkeypatch.setattr(store.head_start, "find", lambda q: used.add(repr(q[:3])) or find(q))
    assert answer(store, snr_db=0.3, **keys)["plots"] == expected
    (questions,) = trips
    assert len(questions) == curves and used >= {repr(one[:3]) for one in questions}
    answer(store, snr_db=0.3, **keys, policy="lcfs-s")
    assert len(trips) == 1  # they are cached


def test_a_request_works_on_while_the_second_core_does(in_class, monkeypatch):
    age_is_drawn, chart = threading.Event(), Age.chart
    monkeypatch.setattr(Age, "chart", lambda *given: (chart(*given), age_is_drawn.set())[0])
    overlapped = []

    def ask(questions, arrived):
        overlapped.append(age_is_drawn.wait(30))
        return computed(questions)

    answer(in_class(ask), snr_db=0.3)
    assert overlapped == [True]


def test_a_job_makes_another_trip_for_what_ran_out(in_class):
    trips, expected = [], answer(new_store(), snr_db=0.3)["plots"]

    def ask(questions, arrived):
        trips.append(([one.scenario.scheme for one in questions], arrived == math.inf))
        if len(trips) > 1:
            return computed(questions)
        return [*computed(questions[:-1]), Answer(None, questions[-1].seconds)]

    assert answer(in_class(ask), snr_db=0.3)["plots"] == expected
    # The job stands at the end of the line.
    assert trips == [(["arq", "arq", "arq", "vlsf"], False), (["vlsf"], True)]


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
@pytest.mark.parametrize("ask", [lambda questions, _: [None] * len(questions), lambda *_: 1 / 0])
def test_the_server_computes_what_a_head_start_does_not_bring(in_class, ask):
    expected = answer(new_store(), snr_db=0.3)["plots"]
    assert answer(in_class(ask), snr_db=0.3)["plots"] == expected


def test_tabs_that_make_the_same_move_ask_once():
    asked = []
    core = SimpleNamespace(ask=lambda questions, _: asked.extend(questions) or computed(questions))
    early, questions = HeadStart(core), [Question(Scenario(n=n), {}, OUTPUT, 1) for n in (50, 60)]
    early.begin(questions[:1], 0)
    early.begin([one._replace(seconds=2) for one in questions], 1)
    found = [early.find(one).result(30).outputs["delay_violation"][0] for one in questions]
    assert found == pytest.approx([evaluate(one.scenario).delay_violation for one in questions])
    assert sorted(one.scenario.n for one in asked) == [50, 60]


def test_the_questions_of_one_trip_share_its_time(monkeypatch):
    clock = [0.0]

    def outputs(*_):
        clock[0] += 3
        return {"load": None}

    for name in ("thread_time", "monotonic"):
        monkeypatch.setattr(time, name, lambda: clock[0])
    questions = [Question(Scenario(), {}, OUTPUT, 5)] * 3
    answers = second_core._answers(SimpleNamespace(outputs=outputs), questions)
    assert [(bool(found), seconds) for found, seconds in answers] == [(1, 3), (1, 3), (0, 0)]


def test_many_at_once_each_get_their_own_answer_also_when_it_dies_among_them():
    core, links = second_core.SecondCore(), [Scenario(n=n) for n in range(40, 100)]
    exact = [evaluate(link).delay_violation for link in links]

    def ask(link, dies_at=None):
        if link.n == dies_at:
            process.kill()
        (answer,) = core.ask([Question(link, {}, OUTPUT, 60)], arrived=link.n % 7)
        return answer and answer.outputs["delay_violation"][0]

    eventually(core.is_ready)
    process = core.process
    with contextlib.closing(core), ThreadPoolExecutor(12) as pool:
        for dies_at in (None, 70):
            answers = list(pool.map(partial(ask, dies_at=dies_at), links))
            given = [(one, right) for one, right in zip(answers, exact, strict=True) if one]
            assert given and all(one == pytest.approx(right, rel=1e-12) for one, right in given)
        assert None in answers and core.is_idle


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="needs a way to freeze a process")
def test_a_frozen_process_is_ended_and_holds_nobody(monkeypatch):
    core, questions = SecondCore(), [Question(Scenario(), {}, OUTPUT, 60)]
    eventually(core.is_ready)
    with ThreadPoolExecutor(1) as pool, contextlib.closing(core):
        core.process.send_signal(signal.SIGSTOP)
        held = pool.submit(core.ask, questions)
        eventually(lambda: core._sent)
        monkeypatch.setattr(second_core, "_STUCK_SECONDS", 0)
        assert core.ask(questions) == held.result(30) == [None]
        assert not core.is_ready()


@pytest.mark.parametrize(("cores", "workers", "used"), [(1, "", 0), (2, "", 1), (2, "2", 0)])
def test_it_needs_two_cores_for_each_worker(monkeypatch, cores, workers, used):
    monkeypatch.setattr(os, "cpu_count", lambda: cores)
    monkeypatch.setenv("WEB_CONCURRENCY", workers)
    assert Settings.from_environment().second_core == used


def test_the_process_ends_with_its_input_as_when_the_server_is_killed():
    command = [sys.executable, "-m", second_core.__name__]
    ended = subprocess.run(command, input=b"", capture_output=True, timeout=90, check=True)
    assert not ended.stderr
