"""A meter that lets a server refuse a computation before it grows too large.

Heavy loops call `charge` with their cost, in multiply-adds or the equivalent, *before* they run.
Outside a `work_limit` block, as in plain library use, charging does nothing.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_remaining: ContextVar[float | None] = ContextVar("remaining_work", default=None)


class TooMuchWork(Exception):
    """The computation needs more than its `work_limit`."""


def charge(operations: float) -> None:
    """Account for work about to be done; 1e10 is one or two seconds."""
    remaining = _remaining.get()
    if remaining is not None:
        if operations > remaining:
            raise TooMuchWork("the computation needs more work than one request may use")
        _remaining.set(remaining - operations)


@contextmanager
def work_limit(operations: float) -> Iterator[None]:
    """Raise `TooMuchWork` inside the block once it would exceed `operations`."""
    token = _remaining.set(operations)
    try:
        yield
    finally:
        _remaining.reset(token)
