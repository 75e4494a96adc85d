"""A real second process: it gives the server's own numbers, and is never needed."""

import contextlib
import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from flask import Flask

from benchmarks.harness import eventually, until_complete
from urllc_dash import Scenario, evaluate
from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.web.exchange import reply
from urllc_dash.web.exchange.reply import respond
from urllc_dash.web.serving import metered_cache, second_core
from urllc_dash.web.serving.admission import Admission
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
        assert core.ask(Question(Scenario(scheme="vlsf"), {}, OUTPUT, 1e-9)).outputs is None
        refused = Question(Scenario(), {"n": (0,)}, OUTPUT, 60)
        assert core.ask(refused) is None  # the server meets the error

        core.process.kill()
        shown = answer(store, snr_db=0.2, **keys)["props"]["delay_violation"]["data-value"]
        assert float(shown) == pytest.approx(evaluate(Scenario(snr_db=0.2, **keys)).delay_violation)
        assert "going on with one core" in caplog.text and not core.is_ready()
    finally:
        core.close()


def test_a_move_makes_one_trip_and_its_job_another_if_that_ran_out(monkeypatch):
    asked = []

    def ask(question, arrived):
        asked.append((question.scenario.scheme, *question.varied, arrived == math.inf))
        if len(asked) == 1:
            return Answer(None, question.seconds)
        return Answer(CurveCache().outputs(*question[:3]), 0.1)

    store, expected = new_store(second_core=True), answer(new_store(), snr_db=0.3)["plots"]
    monkeypatch.setattr(Admission, "has_class", True)
    monkeypatch.setattr(store.second_core, "is_ready", lambda: True)
    monkeypatch.setattr(store.second_core, "ask", ask)
    monkeypatch.setattr(SecondCore, "is_idle", False)
    for limit in ("SHORT_SECONDS", "_LONGEST_REQUEST_SECONDS"):  # however slow the machine
        monkeypatch.setattr(metered_cache, limit, 60)
    monkeypatch.setattr(reply, "SHORT_SECONDS", 60)
    assert answer(store, snr_db=0.3)["plots"] == expected
    assert asked == [("vlsf", "n", False), ("vlsf", "n", True)]  # the job at the end of the line


def test_many_at_once_each_get_their_own_answer_also_when_it_dies_among_them():
    core, links = second_core.SecondCore(), [Scenario(n=n) for n in range(40, 100)]
    exact = [evaluate(link).delay_violation for link in links]

    def ask(link, dies_at=None):
        if link.n == dies_at:
            process.kill()
        answer = core.ask(Question(link, {}, OUTPUT, 60), arrived=link.n % 7)
        return answer and answer.outputs["delay_violation"][0]

    eventually(core.is_ready)
    process = core.process
    with contextlib.closing(core), ThreadPoolExecutor(12) as pool:
        for dies_at in (None, 70):
            answers = list(pool.map(partial(ask, dies_at=dies_at), links))
            given = [(one, right) for one, right in zip(answers, exact, strict=True) if one]
            assert given and all(one == pytest.approx(right, rel=1e-12) for one, right in given)
        assert None in answers and core.is_idle


@pytest.mark.parametrize(("cores", "workers", "used"), [(1, "", 0), (2, "", 1), (2, "2", 0)])
def test_it_needs_two_cores_for_each_worker(monkeypatch, cores, workers, used):
    monkeypatch.setattr(os, "cpu_count", lambda: cores)
    monkeypatch.setenv("WEB_CONCURRENCY", workers)
    assert Settings.from_environment().second_core == used


def test_the_process_ends_with_its_input_as_when_the_server_is_killed():
    command = [sys.executable, "-m", second_core.__name__]
    ended = subprocess.run(command, input=b"", capture_output=True, timeout=90, check=True)
    assert not ended.stderr
