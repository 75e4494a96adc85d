"""Threads that compute at once fight over the interpreter and all finish late, so take turns."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_TURN_SECONDS = 0.2


class ComputeLock:
    """A lock that nobody waits for once its holder has had a fair turn."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._since = 0.0

    @contextmanager
    def take(self) -> Iterator[None]:
        while not (held := self._lock.acquire(timeout=0.02)):
            if time.monotonic() - self._since > _LONGEST_TURN_SECONDS:
                break
        if held:
            self._since = time.monotonic()
        try:
            yield
        finally:
            if held:
                self._lock.release()
