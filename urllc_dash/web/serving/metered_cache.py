"""The server's `CurveCache`: shared, and with bounds on the work of a request and of a job."""

import hashlib
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import ExitStack
from typing import Any, TypeVar

from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.support.work_meter import TooMuchWork, watched, work_limit
from urllc_dash.version import __version__
from urllc_dash.web.serving.jobs import Job
from urllc_dash.web.serving.store import Store

T = TypeVar("T")

CURVE_WORK = 1e10
HEADLINE_WORK = 4e10
# Processor seconds. A request leaves the rest to a job; a job is refused anything new.
REQUEST_SECONDS = 0.35
JOB_SECONDS = 300.0
_WORK_PER_SECOND = 2e10  # of a fast machine, to see that one charge cannot fit into a request
_LONGEST_WAIT_SECONDS = 0.06
_RENEW_SECONDS = 0.5


class Pending(Exception):
    """The result is not there yet. The page will ask again."""


class MeteredCache(CurveCache):
    """Finds what was computed before, and leaves the rest pending.

    An entry is a pair: True and the value, or False and the exception to raise.

    Attributes:
        job: the job that works on the same scene.
        missed: whether anything was pending.
    """

    def __init__(self, store: Store, job: Job | None = None) -> None:
        super().__init__()
        self._store, self.job, self.missed = store, job, False

    def follow(self, key: Hashable, steps: Callable[[], Iterator[T]]) -> T | None:
        """The latest value that `steps()` has yielded in a job, or None. Its last is remembered.

        The steps have no work limit, so they must bound themselves.
        """
        name = _name(key)
        if entry := self._find(name):
            return _value(entry)
        self.missed = True
        return self.job.partial.get(name) if self.job else None

    def has(self, key: Hashable) -> bool:
        """Whether `remember` has nothing to compute."""
        if key not in self._known and (entry := self._find(_name(key))) and entry[0]:
            self._known[key] = entry[1]
        return key in self._known

    def _find(self, name: str) -> tuple[bool, Any] | None:
        return (self.job and self.job.results.get(name)) or self._store.get(name)

    def _fetch(self, key: Hashable, compute: Callable[[], T], headline: bool) -> T:
        name = _name(key)
        try:
            return _value(self._find(name) or self._compute(name, _metered(compute, headline)))
        except Pending:
            self.missed = True
            raise

    def _compute(self, name: str, entry: Callable[[], tuple[bool, Any]]) -> tuple[bool, Any]:
        raise Pending


class HastyCache(MeteredCache):
    """Computes for so many processor `seconds`, and then breaks off."""

    def __init__(self, store: Store, seconds: float) -> None:
        super().__init__(store)
        self._ends = time.thread_time() + seconds

    def _compute(self, name: str, entry: Callable[[], tuple[bool, Any]]) -> tuple[bool, Any]:
        give_up = time.monotonic() + _LONGEST_WAIT_SECONDS

        def wait(other: Job | None) -> None:
            if other or time.monotonic() > give_up:
                raise Pending
            time.sleep(0.002)

        self._check_time(0)
        with watched(self._check_time):
            return self._store.compute(name, entry, wait)

    def _check_time(self, operations: float) -> None:
        if time.thread_time() + operations / _WORK_PER_SECOND > self._ends:
            raise Pending


class RequestCache(HastyCache):
    """One for each request. It computes only if it is admitted, and no job is at it already.

    Attributes:
        scene: names all that the request wants.
        crowded_out: whether it was not admitted, so that it is not known to need a job.
    """

    def __init__(self, store: Store, until_replied: ExitStack) -> None:
        super().__init__(store, REQUEST_SECONDS)
        self.scene, self.may_compute, self.crowded_out = "", True, False
        self._until_replied, self._admitted = until_replied, False

    def _compute(self, name: str, entry: Callable[[], tuple[bool, Any]]) -> tuple[bool, Any]:
        if self.may_compute and not self._admitted:
            place = self._store.admission.enter(self.scene)
            self.may_compute = self._admitted = self._until_replied.enter_context(place)
            self.crowded_out = not self._admitted
        if not self.may_compute:
            raise Pending
        return super()._compute(name, entry)


class JobCache(MeteredCache):
    """Computes all that is asked, in the job's turns, and hands it to the requests that follow."""

    job: Job

    def follow(self, key: Hashable, steps: Callable[[], Iterator[T]]) -> T | None:
        name = _name(key)

        def last() -> tuple[bool, Any]:
            for value in steps():
                self.job.partial[name] = value
                self.job.news += 1
                self._store.jobs.pause(self.job)
            return True, self.job.partial.get(name)

        return _value(self._find(name) or self._compute(name, last))

    def _compute(self, name: str, entry: Callable[[], tuple[bool, Any]]) -> tuple[bool, Any]:
        job, store, renewed = self.job, self._store, time.monotonic()

        def pause(_: float) -> None:
            nonlocal renewed
            store.jobs.pause(job)
            if time.monotonic() - renewed > _RENEW_SECONDS:
                store.keep_claim(name)
                renewed = time.monotonic()

        try:
            if job.used > JOB_SECONDS:
                raise TooMuchWork
            store.jobs.pause(job)
            with watched(pause):
                found = store.compute(name, entry, lambda it: store.jobs.wait_for(job, it), job)
        except Exception as error:  # the requests must meet it too, without the wait
            found = False, error
        job.results[name] = found
        job.news += 1
        return found


def _name(key: Hashable) -> str:
    return hashlib.blake2s(repr((__version__, key)).encode()).hexdigest()


def _value(entry: tuple[bool, Any]) -> Any:
    finished, value = entry
    if not finished:
        raise value or TooMuchWork
    return value


def _metered(compute: Callable[[], Any], headline: bool) -> Callable[[], tuple[bool, Any]]:
    """A refusal is cached like a result, so that it is paid for only once."""

    def entry() -> tuple[bool, Any]:
        try:
            with work_limit(HEADLINE_WORK if headline else CURVE_WORK):
                return True, compute()
        except TooMuchWork:
            return False, None

    return entry
