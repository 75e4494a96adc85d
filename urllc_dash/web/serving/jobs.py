"""Slow work, away from the threads that answer requests.

Each job has a thread, but only one of them runs at a time, so a process gives its jobs one core at
most. A job passes the turn on whenever it charges the work meter: to the job that has had the
least time, so that a short one never waits for a long one, and above all to requests. While
requests never cease, jobs get a fifth of the time.

A job lives as long as some browser tab keeps asking for it. It needs nothing from other processes:
under several workers, each that is asked runs the job, or with Redis waits for the one that does.
"""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

MOST_JOBS = 12
# How long a job outlives its last request, and a tab that has moved on to something else.
LEASE_SECONDS = 5.0
_GRACE_SECONDS = 0.3
_TURN_SECONDS = 0.05
_TURN_BESIDE_REQUESTS_SECONDS = 0.004
_REST_PER_TURN = 4
_LONGEST_REST_SECONDS = 0.5
log = logging.getLogger(__name__)


class QueueFull(Exception):
    """There are `MOST_JOBS` unfinished jobs."""


class _Unwanted(BaseException):
    """Ends a job, through whatever handlers its work has."""


@dataclass(eq=False)
class Job:
    """One piece of slow work.

    Attributes:
        results, partial: what it has finished, and the latest of what it has not, by name.
        news: counts the changes to these two.
        leases: until when each tab wants it.
        used: the seconds that it has run.
    """

    key: str
    results: dict[str, Any] = field(default_factory=dict)
    partial: dict[str, Any] = field(default_factory=dict)
    news: int = 0
    leases: dict[str, float] = field(default_factory=dict)
    created: float = field(default_factory=time.monotonic)
    used: float = 0.0
    finished: bool = False


class Jobs:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._jobs: dict[str, Job] = {}
        self._ready: list[Job] = []
        self._running: Job | None = None
        self._turn_began = self._rested = 0.0
        self.requests = 0

    @property
    def unfinished(self) -> int:
        with self._changed:
            return sum(not job.finished for job in self._jobs.values())

    def count_request(self, change: int) -> None:
        """+1 when a request begins, −1 when it ends."""
        with self._changed:
            self.requests += change
            if not self.requests:
                self._changed.notify_all()

    def want(self, key: str, tab: str) -> Job | None:
        """The job `key`, if there is one. From now on `tab` wants no other."""
        with self._changed:
            soon = time.monotonic() + _GRACE_SECONDS
            for job in list(self._jobs.values()):
                if job.key == key:
                    job.leases[tab] = time.monotonic() + LEASE_SECONDS
                elif tab in job.leases:
                    job.leases[tab] = min(job.leases[tab], soon)
                if not self._is_wanted(job):
                    del self._jobs[job.key]
            return self._jobs.get(key)

    def start(self, key: str, tab: str, work: Callable[[Job], object]) -> Job:
        """The unfinished job `key`, which is made if need be; raises `QueueFull`."""
        with self._changed:
            if (job := self.want(key, tab)) and not job.finished:
                return job
            if self.unfinished >= MOST_JOBS:
                raise QueueFull
            job = self._jobs[key] = Job(key, leases={tab: time.monotonic() + LEASE_SECONDS})
        threading.Thread(target=self._run, args=(job, work), name="job", daemon=True).start()
        return job

    def pause(self, job: Job) -> None:
        """From the job's own thread: let others go first if it is their turn, or end the job."""
        turn = _TURN_BESIDE_REQUESTS_SECONDS if self.requests else _TURN_SECONDS
        if time.monotonic() - self._turn_began > turn:
            with self._changed:
                self._give_turn(job)
                self._take_turn(job)

    def wait_for(self, job: Job, other: Job | None) -> None:
        """From the job's own thread: idle a moment, as `other` computes what both need."""
        with self._changed:
            self._give_turn(job)
            if other:
                other.leases[f"job {job.key}"] = time.monotonic() + LEASE_SECONDS / 5
        time.sleep(_TURN_SECONDS)
        with self._changed:
            self._take_turn(job)

    def _run(self, job: Job, work: Callable[[Job], object]) -> None:
        try:
            with self._changed:
                self._take_turn(job)
            work(job)
        except _Unwanted:
            pass
        except Exception:
            log.exception("A job failed")
        finally:
            with self._changed:
                self._give_turn(job)
                job.finished = True
                job.news += 1

    def _is_wanted(self, job: Job) -> bool:
        now = time.monotonic()
        job.leases = {tab: until for tab, until in job.leases.items() if until > now}
        return bool(job.leases) and self._jobs.get(job.key) is job

    def _give_turn(self, job: Job) -> None:
        if self._running is job:
            now = time.monotonic()
            job.used += (ran := now - self._turn_began)
            self._running = None
            self._rested = now + min(_REST_PER_TURN * ran, _LONGEST_REST_SECONDS)
            self._changed.notify_all()

    def _take_turn(self, job: Job) -> None:
        self._ready.append(job)
        try:
            while self._is_wanted(job):
                rest = self._rested - time.monotonic() if self.requests else 0
                is_next = not self._running and job is min(self._ready, key=lambda one: one.used)
                if is_next and rest <= 0:
                    self._running, self._turn_began = job, time.monotonic()
                    return
                self._changed.wait(rest if is_next else _GRACE_SECONDS)
            if self._jobs.get(job.key) is job:
                del self._jobs[job.key]
            self._changed.notify_all()
            raise _Unwanted
        finally:
            self._ready.remove(job)
