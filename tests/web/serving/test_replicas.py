"""Two real servers on a real Redis: one gunicorn, one waitress."""

import os
import shutil
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import pytest
from flask import Flask
from redis import Redis as RedisClient

from benchmarks.cache_faults import Redis
from benchmarks.harness import GUNICORN, WAITRESS, Client, eventually, running, until_complete
from urllc_dash import Scenario, evaluate, simulate
from urllc_dash.codes import sample_csv
from urllc_dash.web.serving import shared_cache

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and /proc")
FRESH_SNRS = (round(1 + step / 1000, 3) for step in count(1))


@pytest.fixture(scope="module")
def redis(missing):
    if not shutil.which("redis-server"):
        missing("redis-server is not installed")
    server = Redis()
    server.start()
    yield server
    server.kill()


@pytest.fixture(scope="module")
def replicas(redis):
    environment = {
        "URLLC_DASH_REDIS_URL": redis.url,
        "WEB_CONCURRENCY": "1",
    }
    with running(GUNICORN, environment) as first, running(WAITRESS, environment) as second:
        yield first, second


def check_answer(server, snr_db):
    reply = Client(server.url).move(snr_db=snr_db)
    assert len(reply["plots"]) == 4
    shown = float(reply["props"]["delay_violation"]["data-value"])
    assert shown == pytest.approx(evaluate(Scenario(snr_db=snr_db)).delay_violation, rel=1e-12)


def check_with_redis(servers, holds):
    """On a busy machine Redis may miss its 0.1 s and rightly be left out, so `holds` gets three
    tries, each with a new SNR."""

    def attempt():
        eventually(lambda: all(server.cache()["redis"] == "up" for server in servers))
        return holds(next(FRESH_SNRS))

    assert any(attempt() for _ in range(3))


def check_shared_hit(first, second):
    def is_shared(snr_db):
        check_answer(first, snr_db)
        before = second.cache()
        check_answer(second, snr_db)
        after = second.cache()
        found = after["shared_hits"] > before["shared_hits"]
        return found and after["computed"] == before["computed"]

    check_with_redis([first, second], is_shared)


def test_one_replica_finds_what_the_other_computed(replicas):
    check_shared_hit(*replicas)
    check_shared_hit(*reversed(replicas))


def test_identical_requests_at_once_are_computed_once_across_replicas(replicas):
    def work_for(servers):
        before, snr_db = sum(one.cache()["computed"] for one in replicas), next(FRESH_SNRS)
        with ThreadPoolExecutor(len(servers)) as pool:
            list(pool.map(lambda server: check_answer(server, snr_db), servers))
        return sum(one.cache()["computed"] for one in replicas) - before

    check_with_redis(replicas, lambda _: work_for(replicas * 3) == work_for(replicas[:1]))


def test_a_claim_lapses_even_if_redis_takes_no_second_command(redis, monkeypatch):
    monkeypatch.setattr(shared_cache, "_TIMEOUT_SECONDS", 30)
    monkeypatch.setattr(shared_cache, "_CLAIM_SECONDS", 600)
    shared = shared_cache.SharedCache(Flask(__name__), redis.url)
    with RedisClient.from_url(redis.url) as client:
        client.execute_command("ACL", "SETUSER", "default", "-expire")
        assert shared.claim("key") and not shared.claim("key")
        assert 0 < client.ttl("urllc-dash:claim:key") <= 600
    shared.release("key")
    assert shared.claim("key")


def test_any_replica_continues_a_simulation_or_an_upload(replicas):
    state, turns = {"view": "simulate", "n": "60", "packets": "1000000"}, count()

    def post(**request):
        return Client(replicas[next(turns) % 2].url).post(**request | {"tab": "one"})

    reply = until_complete(post, state=state, data={"running": True})
    observed = reply["plots"]["delay-tail"]["figure"]["data"][1]["y"]
    assert next(turns) > 1
    assert observed == [y or None for y in simulate(Scenario(n=60), 1_000_000, 1).delay_curve.value]

    state = {"view": "code", "snr_db": "4"}
    one = Client(replicas[0].url).post(state=state, data={"upload": {"text": sample_csv()}})
    one, other = (
        until_complete(Client(server.url).post, state=one["state"], data=one["data"])
        for server in replicas
    )
    assert one["props"]["code-answer"] == other["props"]["code-answer"] and other["shown"]


def test_a_killed_worker_is_replaced_and_finds_the_cache_warm(replicas):
    first, second = replicas
    master = first.process.pid

    def is_warm(snr_db):
        check_answer(first, snr_db)
        (worker,) = Path(f"/proc/{master}/task/{master}/children").read_text().split()
        os.kill(int(worker), signal.SIGKILL)
        check_answer(second, next(FRESH_SNRS))
        eventually(lambda: first.cache()["redis"] == "up")
        check_answer(first, snr_db)
        return first.cache()["computed"] == 0

    check_with_redis(replicas, is_warm)


@pytest.mark.parametrize("fault", ["killed", "frozen"])
def test_answers_stay_right_without_redis_and_caching_resumes(replicas, redis, fault):
    redis.kill() if fault == "killed" else redis.process.send_signal(signal.SIGSTOP)
    try:
        for server in replicas * 2:
            check_answer(server, next(FRESH_SNRS))
            assert server.cache()["redis"] == "down"
    finally:
        redis.start() if fault == "killed" else redis.process.send_signal(signal.SIGCONT)
    check_shared_hit(*replicas)
