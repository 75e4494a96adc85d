"""Two real servers on a real Redis: one gunicorn, one waitress."""

import os
import shutil
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import pytest

from benchmarks.cache_faults import Redis
from benchmarks.harness import GUNICORN, WAITRESS, Client, eventually, running
from urllc_dash import Scenario, evaluate, simulate
from urllc_dash.codes import sample_csv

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


def check_shared_hit(first, second):
    eventually(lambda: first.cache()["redis"] == second.cache()["redis"] == "up")
    check_answer(first, snr_db := next(FRESH_SNRS))
    before = second.cache()
    check_answer(second, snr_db)
    after = second.cache()
    assert after["computed"] == before["computed"] and after["shared_hits"] > before["shared_hits"]


def test_one_replica_finds_what_the_other_computed(replicas):
    check_shared_hit(*replicas)
    check_shared_hit(*reversed(replicas))


def test_identical_requests_at_once_are_computed_once_across_replicas(replicas):
    def work_for(servers):
        before, snr_db = sum(one.cache()["computed"] for one in replicas), next(FRESH_SNRS)
        with ThreadPoolExecutor(len(servers)) as pool:
            list(pool.map(lambda server: check_answer(server, snr_db), servers))
        return sum(one.cache()["computed"] for one in replicas) - before

    assert work_for(replicas * 3) == work_for(replicas[:1])


def test_any_replica_continues_a_simulation_or_an_upload(replicas):
    state, data = {"view": "simulate", "n": "60", "packets": "3000000"}, {"running": True}
    for turn in count():
        reply = Client(replicas[turn % 2].url).post(state=state, data=data, attempt=8)
        data["run"] = reply["data"]["run"]
        if not reply["busy"]:
            break
    observed = reply["plots"]["delay-tail"]["figure"]["data"][1]["y"]
    assert turn > 0
    assert observed == [y or None for y in simulate(Scenario(n=60), 3_000_000, 1).delay_curve.value]

    state = {"view": "code", "snr_db": "4"}
    one = Client(replicas[0].url).post(state=state, data={"upload": {"text": sample_csv()}})
    other = Client(replicas[1].url).post(state=state, data=one["data"])
    assert one["props"]["code-answer"] == other["props"]["code-answer"] and other["shown"]


def test_a_killed_worker_is_replaced_and_finds_the_cache_warm(replicas):
    first, second = replicas
    check_answer(first, snr_db := next(FRESH_SNRS))
    master = first.process.pid
    (worker,) = Path(f"/proc/{master}/task/{master}/children").read_text().split()
    os.kill(int(worker), signal.SIGKILL)
    check_answer(second, next(FRESH_SNRS))
    eventually(first.cache)
    check_answer(first, snr_db)
    assert first.cache()["computed"] == 0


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
