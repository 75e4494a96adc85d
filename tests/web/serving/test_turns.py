"""The order of turns, on a clock that moves only when a test moves it."""

import threading
from types import SimpleNamespace

import pytest

from benchmarks.harness import eventually
from urllc_dash.support.lazy import cached_property
from urllc_dash.web.serving import turns as module
from urllc_dash.web.serving.turns import SHORT_SECONDS, Task, Turns


class Bench:
    def __init__(self):
        self.turns, self.now, self.order, self.threads = Turns(), 0.0, [], []

    def queue(self, name, task):
        """In a thread, `task` waits for a turn, notes its name and ends."""

        def run():
            self.turns.offer(task)
            self.order.append(name)
            self.turns.give(task)

        self.threads.append(threading.Thread(target=run, daemon=True))
        self.threads[-1].start()
        eventually(lambda: task in self.turns._waiting or name in self.order)

    def finished(self):
        for thread in self.threads:
            thread.join(60)
        return self.order


@pytest.fixture
def bench(monkeypatch):
    bench = Bench()
    monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: bench.now))
    return bench


def job(used, tabs=1):
    return Task(is_job=True, computes=True, used=used, tabs=tabs)


def test_the_most_urgent_goes_first(bench):
    with bench.turns.request():
        bench.queue("old job", job(used=9))
        bench.queue("young job", job(used=SHORT_SECONDS))
        bench.queue("short", Task(computes=True, used=SHORT_SECONDS + 0.1))
        bench.queue("quick", Task(computes=True, used=SHORT_SECONDS / 4))
        bench.queue("later quick", Task(computes=True))
        bench.queue("cached", Task())
        assert not bench.order
    expected = ["cached", "quick", "later quick", "short", "young job", "old job"]
    assert bench.finished() == expected


def test_a_computation_lets_a_cached_request_pass_but_no_later_computation(bench):
    with bench.turns.request() as task:
        task.computes = True
        bench.queue("computation", Task(computes=True))
        bench.queue("cached", Task())
        bench.now += 0.01
        bench.turns.offer(task)
        assert bench.order == ["cached"]
    assert bench.finished() == ["cached", "computation"]


@pytest.mark.parametrize("silent", [job(used=1), Task()], ids=["job", "request"])
def test_work_that_never_offers_its_turn_holds_up_only_jobs(bench, silent):
    bench.turns.offer(silent)
    bench.queue("job", job(used=0))
    bench.queue("request", Task())
    bench.now += 0 if silent.is_job else 0.1
    eventually(lambda: bench.order)
    assert bench.order == ["request"]
    bench.turns.give(silent)
    assert bench.finished() == ["request", "job"]


def test_a_job_gets_a_slice_though_requests_never_cease(bench):
    with bench.turns.request() as task:
        bench.queue("job", job(used=9))
        for _ in range(60):
            bench.now += 0.01
            bench.turns.offer(task)
        assert not bench.order
        for _ in range(60):
            bench.now += 0.01
            bench.turns.offer(task)
        assert bench.order == ["job"]


def test_a_class_goes_before_one_student_but_not_before_a_newcomer(bench):
    shared = job(used=0, tabs=30)
    for _ in range(100):
        bench.turns.offer(shared)
        bench.now += 0.1
    bench.turns.give(shared)
    with bench.turns.request():
        bench.queue("student", job(used=3))
        bench.queue("class", shared)
        bench.queue("newcomer", job(used=0.6))
    assert shared.used > 9 and bench.finished() == ["newcomer", "class", "student"]


def test_a_task_that_gives_up_leaves_the_queue(bench):
    with bench.turns.request():
        assert not bench.turns.offer(Task(computes=True), gives_up=lambda: True)
        assert bench.turns.requests == 1


def test_a_pause_inside_a_cached_property_holds_up_no_other_instance():
    inside, resume = threading.Event(), threading.Event()

    class Curve:
        @cached_property
        def values(self):
            if not inside.is_set():
                inside.set()
                resume.wait(20)
            return 1

    paused = threading.Thread(target=lambda: Curve().values)
    paused.start()
    inside.wait()
    assert Curve().values == 1 and paused.is_alive()
    resume.set()


def test_while_a_request_is_at_the_second_core_only_old_jobs_wait(bench):
    with bench.turns.request() as task, bench.turns.away(task):
        bench.queue("old job", job(used=2))
        bench.queue("young job", job(used=SHORT_SECONDS))
        bench.queue("request", Task(computes=True))
        eventually(lambda: len(bench.order) == 2 and bench.turns.requests == 1)
        assert "old job" not in bench.order
    assert bench.finished()[-1] == "old job"
