"""Which requests may compute by themselves, so that the others always find a free thread."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from cachetools import TTLCache

# Fewer than the threads of either server.
MOST_COMPUTING = 3
_LONGEST_WAIT_SECONDS = 0.3
_SLOW_FOR_SECONDS = 10


class Admission:
    """Threads that compute at once fight over the interpreter and all finish late, so those that
    are admitted take turns."""

    def __init__(self) -> None:
        self._lock, self._turn = threading.Lock(), threading.Lock()
        self._scenes: set[str] = set()
        self._slow: TTLCache[str, bool] = TTLCache(1000, _SLOW_FOR_SECONDS)

    @contextmanager
    def enter(self, scene: str) -> Iterator[bool]:
        """False if all places are taken, or another request is computing the same `scene`."""
        with self._lock:
            admitted = len(self._scenes) < MOST_COMPUTING and scene not in self._scenes
            if admitted:
                self._scenes.add(scene)
        my_turn = admitted and self._turn.acquire(timeout=_LONGEST_WAIT_SECONDS)
        try:
            yield admitted
        finally:
            if my_turn:
                self._turn.release()
            if admitted:
                with self._lock:
                    self._scenes.remove(scene)

    def is_slow(self, scene: str) -> bool:
        with self._lock:
            return scene in self._slow

    def mark_slow(self, scene: str) -> None:
        """No request need try `scene` again while it waits for a place among the jobs."""
        with self._lock:
            self._slow[scene] = True
