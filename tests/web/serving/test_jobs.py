"""Slow links, through `respond`, with a view whose work ends only when the test lets it."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from flask import Flask

from benchmarks.harness import eventually, until_complete
from urllc_dash import Scenario, design
from urllc_dash.support.memo import forget
from urllc_dash.support.work_meter import charge, checkpoint, watched
from urllc_dash.web.exchange.preview import preview
from urllc_dash.web.exchange.reply import respond
from urllc_dash.web.serving import jobs, metered_cache
from urllc_dash.web.serving.admission import MOST_COMPUTING
from urllc_dash.web.serving.jobs import MOST_JOBS
from urllc_dash.web.serving.store import Store
from urllc_dash.web.settings import Settings
from urllc_dash.web.views import VIEWS

MORE_THAN_A_REQUEST = 3e10


class Server:
    """The link with seed 1 is quick. Any other is slow, and fails if `error` is set."""

    def __init__(self):
        self.store, self.may_end = Store(Flask(__name__), Settings()), threading.Event()
        self.begun, self.ended, self.error, self.charges = Counter(), Counter(), None, True

    def render(self, scene):
        seed = scene.state["seed"]
        scene.data["answer"] = scene.cache.remember(seed, lambda: self.work(seed), headline=True)

    def work(self, seed):
        if seed != 1:
            charge(MORE_THAN_A_REQUEST)
            self.begun[seed] += 1
            try:
                while not self.may_end.wait(0.005):
                    if self.charges:
                        checkpoint()
            finally:
                self.ended[seed] += 1
            if self.error:
                raise self.error
        return -seed

    def post(self, **request):
        return respond(request, {}, self.store)

    def open(self, seed, tab, **request):
        return self.post(set={"view": "paper", "seed": str(seed)}, tab=str(tab), **request)

    def answer(self, seed):
        keys = {"view": "paper", "seed": str(seed)}
        return until_complete(self.post, set=keys, tab="patient")


@pytest.fixture
def server(monkeypatch):
    server = Server()
    monkeypatch.setattr(VIEWS["paper"], "render", server.render)
    monkeypatch.setattr(jobs, "LEASE_SECONDS", 600)
    yield server
    server.may_end.set()
    eventually(lambda: not server.store.jobs.unfinished)


def test_a_class_on_one_link_shares_one_job_and_holds_no_thread(server):
    with ThreadPoolExecutor(30) as pool:
        replies = list(pool.map(lambda tab: server.open(2, tab), range(30)))
    assert {reply["work"]["status"] for reply in replies} == {"running"}
    assert server.store.turns.requests == 0 and server.store.jobs.unfinished == 1
    assert server.answer(1)["data"]["answer"] == -1
    server.may_end.set()
    assert server.answer(2)["data"]["answer"] == -2 and server.begun == {2: 1}


def test_asking_for_news_draws_nothing_and_slows_down_in_a_crowd(server):
    first = server.open(2, 0)
    again = server.post(state=first["state"], tab="0", job=first["work"]["job"])
    assert again.keys() == {"serial", "work"}
    last = [server.open(2, tab) for tab in range(30)][-1]
    assert first["work"]["retry_ms"] < 500 < last["work"]["retry_ms"] <= 2000


def test_a_tab_follows_the_jobs_of_several_workers(server):
    reply, other = server.open(2, 0), Store(Flask(__name__), Settings())
    request = {"state": reply["state"], "tab": "0"}
    for store in (other, server.store, other):
        reply = respond(request | {"job": reply["work"]["job"]}, {}, store)
    for store in (server.store, other):
        eventually(lambda store=store: store.admission.may_show_progress)
        assert "state" not in respond(request | {"job": reply["work"]["job"]}, {}, store)


@pytest.mark.parametrize("leaving", ["moves on", "stops", "falls silent"])
def test_a_job_ends_when_its_last_tab_leaves(server, leaving, monkeypatch):
    def leave(tab):
        if leaving == "falls silent":
            with monkeypatch.context() as patch:
                patch.setattr(jobs, "LEASE_SECONDS", 0.05)
                server.open(2, tab)
        else:
            server.open(2, tab, stopped=True) if leaving == "stops" else server.open(1, tab)

    server.open(2, "first"), server.open(2, "last")
    eventually(lambda: server.begun)
    leave("first")
    eventually(lambda: server.store.jobs.waiting_tabs == 1)
    assert not server.ended
    leave("last")
    eventually(lambda: server.ended)
    assert server.store.jobs.unfinished == 0
    server.may_end.set()
    assert server.answer(2)["data"]["answer"] == -2  # nothing unfinished was cached


def test_beyond_the_queue_a_slow_link_is_refused_until_there_is_room(server):
    for seed in range(2, 2 + MOST_JOBS):
        assert server.open(seed, tab=seed)["work"]["status"] == "running"
    refusal = server.open(99, "late")["work"]
    assert refusal["status"] == "refused" and f"{MOST_JOBS} slow questions" in refusal["text"]
    assert server.open(2, "joins")["work"]["status"] == "running"
    assert server.open(1, "quick")["data"]["answer"] == -1
    server.open(1, tab=3)
    eventually(lambda: server.store.jobs.unfinished < MOST_JOBS)
    assert server.open(99, "late")["work"]["status"] == "running"


def test_a_job_that_never_pauses_holds_up_no_request(server):
    server.charges = False
    server.open(2, "slow")
    eventually(lambda: server.begun)
    assert server.open(1, "quick")["data"]["answer"] == -1 and not server.ended


def test_when_enough_requests_compute_the_next_hands_its_work_to_a_job(server):
    with ExitStack() as others:
        assert all(
            others.enter_context(server.store.admission.enter()) for _ in range(MOST_COMPUTING)
        )
        assert server.open(1, "next")["work"]["status"] == "running"
        assert server.answer(1)["data"]["answer"] == -1


def test_slow_links_do_not_take_the_places_of_short_work(server):
    for seed in range(2, 2 + MOST_JOBS):
        server.open(seed, tab=seed)
    with ExitStack() as others:
        for _ in range(MOST_COMPUTING):
            others.enter_context(server.store.admission.enter())
        assert server.open(1, "next")["work"]["status"] == "running"


def test_a_job_that_runs_out_of_time_is_refused_but_not_for_good(server, monkeypatch):
    monkeypatch.setattr(metered_cache, "JOB_SECONDS", 0.3)
    assert "more work than" in server.answer(2)["errors"]["work"]
    assert server.store.status()["computed"] == 0


def test_a_design_may_use_more_work_than_a_readout(ask, monkeypatch):
    charges, link = [], Scenario(k=29)
    forget()
    with watched(charges.append):
        best = design(link, "snr_db", joint=True)
    forget()
    monkeypatch.setattr(metered_cache, "HEADLINE_WORK", sum(charges) / 2)
    reply = ask(set={"view": "design", "k": "29", "joint": "on"})
    assert float(reply["props"]["design-answer"]["data-value"]) == best.snr_db


def test_the_failure_of_a_job_reaches_its_tab_and_the_log(server, caplog):
    server.error = ZeroDivisionError()
    server.may_end.set()
    with pytest.raises(ZeroDivisionError):
        server.answer(2)
    assert server.begun == {2: 1} and "ZeroDivisionError" in caplog.text


def test_in_a_class_previews_get_only_spare_time(server):
    def is_drawn(ahead=False):
        return bool(preview({"set": {"n": "61"}}, {}, server.store, ahead)["props"])

    assert is_drawn(ahead=True)
    with server.store.turns.request():
        assert is_drawn() and not is_drawn(ahead=True)
    for tab in range(30):
        server.open(1, tab)
    assert is_drawn() and not is_drawn(ahead=True)
    with server.store.turns.request():
        assert not is_drawn()
        assert preview({"set": {"n": "61"}}, {}, server.store, ahead=False)["pause_ms"] > 0
