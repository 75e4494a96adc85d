"""What a request may do besides answering from the cache, given what else goes on."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from cachetools import TTLCache

# Fewer than the threads of either server, so that other requests always find one.
MOST_COMPUTING = 16
_SLOW_FOR_SECONDS = 10  # longer than a refused tab waits before it asks again
_MOST_REMEMBERED = 1000
# So many tabs within so long are a class.
_FEWEST_TABS_OF_A_CLASS, CLASS_SECONDS = 6, 6
# The most of the time that goes into showing unfinished work.
_PROGRESS_SHARE, _PROGRESS_SHARE_IN_A_CLASS = 1 / 4, 1 / 50


class Admission:
    def __init__(self) -> None:
        self._lock, self._computing = threading.Lock(), threading.Semaphore(MOST_COMPUTING)
        self._slow: TTLCache[str, bool] = TTLCache(_MOST_REMEMBERED, _SLOW_FOR_SECONDS)
        self._tabs: TTLCache[str, bool] = TTLCache(_MOST_REMEMBERED, CLASS_SECONDS)
        self._next_progress = 0.0

    @contextmanager
    def enter(self) -> Iterator[bool]:
        """Whether the request may compute, as one of at most `MOST_COMPUTING`."""
        admitted = self._computing.acquire(blocking=False)
        try:
            yield admitted
        finally:
            if admitted:
                self._computing.release()

    def is_slow(self, scene: str) -> bool:
        with self._lock:
            return scene in self._slow

    def mark_slow(self, scene: str) -> None:
        """No request need try `scene` again while it waits for a place among the jobs."""
        with self._lock:
            self._slow[scene] = True

    def count_tab(self, tab: str) -> None:
        with self._lock:
            self._tabs[tab] = True

    @property
    def has_class(self) -> bool:
        """Whether so many tabs have asked of late that time must be saved."""
        with self._lock:
            return len(self._tabs) >= _FEWEST_TABS_OF_A_CLASS

    @property
    def may_show_progress(self) -> bool:
        """Each tab that watches a job would otherwise have it drawn at every step."""
        return time.monotonic() >= self._next_progress

    def count_progress(self, seconds: float) -> None:
        """Showing unfinished work has just taken so long."""
        share = _PROGRESS_SHARE_IN_A_CLASS if self.has_class else _PROGRESS_SHARE
        with self._lock:
            since = max(self._next_progress, time.monotonic())
            self._next_progress = since + seconds * (1 / share - 1)
