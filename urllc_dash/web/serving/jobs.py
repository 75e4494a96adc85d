"""Slow work, away from the threads that answer requests.

A job has a thread of its own, which works in its `Turns`. It lives as long as some browser tab
keeps asking for it, and all tabs that want the same numbers share it. It needs nothing from other
processes: under several workers, each that is asked runs the job, or with Redis waits for the one
that does.
"""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from urllc_dash.web.serving.interpreter import release_memory
from urllc_dash.web.serving.turns import SHORT_SECONDS, Task, Turns

MOST_JOBS = 12
# Short work becomes a job only in a crowd. It is soon done, so there may be more of it.
_MOST_WITH_SHORT_ONES = 48
# How long a job outlives its last request, and a tab that has moved on to something else.
LEASE_SECONDS = 5.0
_GRACE_SECONDS = 0.3
_CHECK_SECONDS = 0.05  # between two looks at whether a job is wanted, or at what it waits for
log = logging.getLogger(__name__)


class QueueFull(Exception):
    """There are `MOST_JOBS` unfinished slow jobs, or too many in all."""


class _Unwanted(BaseException):
    """Ends a job, through whatever handlers its work has."""


@dataclass(eq=False)
class Job:
    """One piece of slow work.

    Attributes:
        results, partial: what it has finished, and the latest of what it has not, by name.
        news: counts the changes to these two.
        leases: until when each tab wants it.
        name: tells it from other jobs of the same key, earlier ones or another worker's.
    """

    key: str
    task: Task
    results: dict[str, Any] = field(default_factory=dict)
    partial: dict[str, Any] = field(default_factory=dict)
    news: int = 0
    leases: dict[str, float] = field(default_factory=dict)
    name: str = field(default_factory=lambda: secrets.token_hex(4))
    checked: float = 0.0
    finished: bool = False


class Jobs:
    def __init__(self, turns: Turns) -> None:
        self._turns, self._lock = turns, threading.RLock()
        self._jobs: dict[str, Job] = {}

    @property
    def unfinished(self) -> int:
        with self._lock:
            return sum(not job.finished for job in self._jobs.values())

    @property
    def waiting_tabs(self) -> int:
        with self._lock:
            return sum(len(job.leases) for job in self._jobs.values() if not job.finished)

    def is_at(self, key: str) -> bool:
        with self._lock:
            return key in self._jobs and not self._jobs[key].finished

    def want(self, key: str, tab: str) -> Job | None:
        """The job `key`, if there is one. From now on `tab` wants no other."""
        with self._lock:
            soon = time.monotonic() + _GRACE_SECONDS
            for job in list(self._jobs.values()):
                if job.key == key:
                    job.leases[tab] = time.monotonic() + LEASE_SECONDS
                elif tab in job.leases:
                    job.leases[tab] = min(job.leases[tab], soon)
                self._drop_if_unwanted(job)
            return self._jobs.get(key)

    def start(self, key: str, tab: str, work: Callable[[Job], object], used: float = 0.0) -> Job:
        """The unfinished job `key`, which is made if need be; raises `QueueFull`.

        `used` is the time that a request has already spent on it.
        """
        with self._lock:
            if (earlier := self.want(key, tab)) and not earlier.finished:
                return earlier
            spent = [job.task.used for job in self._jobs.values() if not job.finished]
            is_one_too_many = sum(one >= SHORT_SECONDS for one in (*spent, used)) > MOST_JOBS
            if (used >= SHORT_SECONDS and is_one_too_many) or len(spent) >= _MOST_WITH_SHORT_ONES:
                raise QueueFull
            job = self._jobs[key] = Job(key, Task(is_job=True, computes=True, used=used))
            job.leases[tab] = time.monotonic() + LEASE_SECONDS
            job.results |= earlier.results if earlier else {}
        threading.Thread(target=self._run, args=(job, work), name="job", daemon=True).start()
        return job

    def pause(self, job: Job) -> None:
        """From the job's own thread: let others go first if it is their turn, or end the job."""
        is_due = time.monotonic() - job.checked > _CHECK_SECONDS
        if is_due and self._drop_if_unwanted(job):
            raise _Unwanted
        if not self._turns.offer(job.task, lambda: self._drop_if_unwanted(job)):
            raise _Unwanted

    def idle(self, job: Job) -> None:
        """From the job's own thread: rest a moment, as another computes what it needs."""
        self._turns.give(job.task)
        time.sleep(_CHECK_SECONDS)
        self.pause(job)

    def _run(self, job: Job, work: Callable[[Job], object]) -> None:
        try:
            self.pause(job)
            work(job)
        except _Unwanted:
            pass
        except Exception:
            log.exception("A job failed")
        finally:
            job.finished = True
            self._turns.give(job.task)
            if job.task.is_long:
                release_memory()

    def _drop_if_unwanted(self, job: Job) -> bool:
        with self._lock:
            job.checked = now = time.monotonic()
            job.leases = {tab: until for tab, until in job.leases.items() if until > now}
            job.task.tabs = len(job.leases)
            if not job.leases and self._jobs.get(job.key) is job:
                del self._jobs[job.key]
            return self._jobs.get(job.key) is not job
