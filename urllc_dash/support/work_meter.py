"""A meter that lets a server refuse, pause or stop a computation.

Heavy loops call `charge` with their cost, in multiply-adds or the equivalent, *before* they run.
Outside `work_limit` and `watched` blocks, as in plain library use, charging does nothing.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

_WORK_PER_SECOND = 2e10  # of a fast machine
_remaining: ContextVar[float | None] = ContextVar("remaining_work", default=None)
_watcher: ContextVar[Callable[[float], None] | None] = ContextVar("work_watcher", default=None)


class TooMuchWork(Exception):
    """The computation needs more than its `work_limit`."""


class Allowance:
    """So many seconds of this thread's processor time, from now."""

    def __init__(self, seconds: float) -> None:
        self._ends, self._ends_by_clock = time.thread_time() + seconds, time.monotonic() + seconds

    @property
    def left(self) -> float:
        return self._ends - time.thread_time()

    def covers(self, operations: float) -> bool:
        """False if the time is up, or would be even on a fast machine."""
        needed = operations / _WORK_PER_SECOND
        # The clock is never behind the processor time, and needs no system call.
        if (now := time.monotonic()) + needed > self._ends_by_clock:
            self._ends_by_clock = now + self.left
        return now + needed <= self._ends_by_clock


def charge(operations: float) -> None:
    """Account for work about to be done; 1e10 is one or two seconds."""
    remaining = _remaining.get()
    if remaining is not None:
        if operations > remaining:
            raise TooMuchWork("the computation needs more work than one request may use")
        _remaining.set(remaining - operations)
    if watch := _watcher.get():
        watch(operations)


def checkpoint() -> None:
    """A place to pause or stop, within a long loop whose work is already charged."""
    charge(0)


@contextmanager
def work_limit(operations: float | None) -> Iterator[None]:
    """Raise `TooMuchWork` inside the block once it would exceed `operations`."""
    token = _remaining.set(operations)
    try:
        yield
    finally:
        _remaining.reset(token)


def widened(factor: float) -> AbstractContextManager[None]:
    """A block with `factor` times the work that is left, on an account of its own."""
    remaining = _remaining.get()
    return work_limit(remaining and factor * remaining)


@contextmanager
def watched(watch: Callable[[float], None]) -> Iterator[None]:
    """Call `watch` with each charge inside the block. It may wait, or raise to end the work."""
    token = _watcher.set(watch)
    try:
        yield
    finally:
        _watcher.reset(token)
