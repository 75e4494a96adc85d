"""Whose turn it is. The threads of a process work one at a time, the most urgent first.

They share one interpreter, so working at once only makes all of them late. In order of urgency:

1. requests that have computed nothing yet, as most never have to;
2. computations that are still short, first come, first served, but those that are still quick
   first: nobody knows that a link is slow until it has been tried, and several may come at once;
3. long jobs, in slices, first the one that has had the least time. After its first second, time
   counts per tab that wants it, so a class on one link is served before a single student.

A computation offers its turn whenever it charges the work meter, but nothing relies on that. A
request does not wait for a job's offer, and only briefly for another request's. Jobs do wait, so
they never have more than one core between them. After their first second they also wait while
a request is at the second core, which they would compete with.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

SHORT_SECONDS = 0.25  # twice what a new SNR, the dearest of the common changes, takes of each core
_QUICK_SECONDS = SHORT_SECONDS / 2
_FIRST_SECONDS = 1.0
_SLICE_SECONDS = 0.05
_BETWEEN_OFFERS_SECONDS = 0.002  # ranking a crowd at every charge would itself be much work
_SILENCE_SECONDS = 0.05  # without an offer, after which a task is no longer waited for
# While requests never cease, jobs still get one slice after this long: a twentieth of the time.
_STARVED_SECONDS = 1.0
_RECHECK_SECONDS = 0.2  # how soon a job that waits finds that nobody wants it
_STARVED, _FRESH, _QUICK, _SHORT, _LONG = range(5)


@dataclass(eq=False)
class Task:
    """What one thread does.

    Attributes:
        computes: whether it has begun to compute, as a job always has.
        tabs: how many browser tabs want it.
        used: the seconds for which it has had the turn.
    """

    is_job: bool = False
    computes: bool = False
    tabs: int = 1
    used: float = 0.0
    arrived: float = field(default_factory=time.monotonic)
    _discount: float = 0.0
    _began: float = 0.0
    _offered: float = 0.0
    _is_owed: bool = False
    _granted: threading.Event = field(default_factory=threading.Event)

    @property
    def is_long(self) -> bool:
        """Only a job can be, since a request stops by itself."""
        return self.is_job and self.used >= SHORT_SECONDS


class Turns:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running: list[Task] = []
        self._waiting: list[Task] = []
        self._away: list[Task] = []
        self._job_ran = 0.0

    @property
    def requests(self) -> int:
        """How many have the turn, wait for it or are `away`."""
        with self._lock:
            return sum(not task.is_job for task in (*self._running, *self._waiting, *self._away))

    @contextmanager
    def request(self) -> Iterator[Task]:
        """Wait for the turn, and have it inside the block."""
        self.offer(task := Task())
        try:
            yield task
        finally:
            self.give(task)

    @contextmanager
    def away(self, task: Task) -> Iterator[None]:
        """End the turn while another process works for `task`. It must `offer` afterwards."""
        with self._lock:
            self._away.append(task)
        self.give(task)
        try:
            yield
        finally:
            with self._lock:
                self._away.remove(task)

    def offer(self, task: Task, gives_up: Callable[[], bool] = bool) -> bool:
        """Return with the turn once nothing is more urgent; False if it `gives_up()` first."""
        if self._running == [task] and time.monotonic() - task._offered < _BETWEEN_OFFERS_SECONDS:
            return True
        with self._lock:
            if task in self._running:
                self._account(task)
                if not self._is_overtaken(task):
                    return True
                self._running.remove(task)
            self._queue(task)
        return self._await(task, gives_up)

    def give(self, task: Task) -> None:
        """End the turn, if `task` has it."""
        with self._lock:
            if task in self._running:
                self._account(task)
                self._running.remove(task)
                self._grant()

    def _queue(self, task: Task) -> None:
        task._granted.clear()
        task._is_owed = False
        if task.is_job and not any(other.is_job for other in self._waiting):
            self._job_ran = time.monotonic()  # none has been kept waiting
        self._waiting.append(task)
        self._grant()

    def _await(self, task: Task, gives_up: Callable[[], bool]) -> bool:
        patience = _RECHECK_SECONDS if task.is_job else _SILENCE_SECONDS
        while not task._granted.wait(patience):
            has_given_up = gives_up()
            with self._lock:
                if has_given_up and task in self._waiting:
                    self._waiting.remove(task)
                    return False
                self._grant()
        return True

    def _account(self, task: Task) -> None:
        now = time.monotonic()
        if task.used > _FIRST_SECONDS and task.tabs > 1:
            task._discount += (now - task._offered) * (1 - 1 / task.tabs)
        task.used += now - task._offered
        task._offered = now
        if task.is_job:
            self._job_ran = now

    def _rank(self, task: Task) -> tuple[int, float]:
        if task.is_job and time.monotonic() - self._job_ran > _STARVED_SECONDS:
            return _STARVED, task.used - task._discount
        if task.is_long:
            return _LONG, task.used - task._discount
        if not task.computes:
            return _FRESH, task.arrived
        return _QUICK if task.used < _QUICK_SECONDS else _SHORT, task.arrived

    def _is_overtaken(self, task: Task) -> bool:
        if task is not self._running[-1]:  # another has stopped waiting for it
            return True
        if not self._waiting:
            return False
        mine, best = self._rank(task), min(map(self._rank, self._waiting))
        has_slice = task._is_owed or best[0] == _LONG
        return best < mine and not (has_slice and task._offered - task._began < _SLICE_SECONDS)

    def _grant(self) -> None:
        now = time.monotonic()
        awaited = [task for task in self._running if task._is_owed or not task.is_job]
        if any(now - task._offered < _SILENCE_SECONDS for task in awaited):
            return
        if able := [task for task in self._waiting if self._may_start(task)]:
            task = min(able, key=self._rank)
            self._waiting.remove(task)
            self._running.append(task)
            task._is_owed = self._rank(task)[0] == _STARVED
            task._began = task._offered = now
            task._granted.set()

    def _may_start(self, task: Task) -> bool:
        if not task.is_job:
            return True
        competes = self._away and task.used > _FIRST_SECONDS and self._rank(task)[0] == _LONG
        return not (self._running or competes)
