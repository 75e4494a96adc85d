"""Results shared between requests, through Flask-Caching: in memory, and in Redis if set."""

import pickle
import threading
from collections.abc import Callable
from typing import Any

from cachetools import LRUCache
from flask import Flask
from flask_caching import Cache
from flask_caching.backends.base import BaseCache

from urllc_dash.web.serving.admission import Admission
from urllc_dash.web.serving.head_start import HeadStart
from urllc_dash.web.serving.jobs import Jobs
from urllc_dash.web.serving.second_core import SecondCore
from urllc_dash.web.serving.shared_cache import SharedCache
from urllc_dash.web.serving.turns import Turns
from urllc_dash.web.settings import Settings

_ENTRY_OVERHEAD_BYTES = 300


class MemoryCache(BaseCache):
    """A Flask-Caching backend bounded in bytes, which drops what was used longest ago."""

    def __init__(self, most_bytes: int) -> None:
        super().__init__()
        self._entries: LRUCache[str, bytes] = LRUCache(
            most_bytes, getsizeof=lambda data: len(data) + _ENTRY_OVERHEAD_BYTES
        )
        self._lock = threading.Lock()

    @classmethod
    def factory(cls, app: Flask, config: dict[str, Any], args: Any, kwargs: Any) -> "MemoryCache":
        return cls(config["CACHE_MOST_BYTES"])

    @property
    def used_bytes(self) -> int:
        return int(self._entries.currsize)

    def get(self, key: str) -> Any:
        with self._lock:
            data = self._entries.get(key)
        return None if data is None else pickle.loads(data)

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        data = pickle.dumps(value)
        fits = len(data) + _ENTRY_OVERHEAD_BYTES <= self._entries.maxsize
        if fits:
            with self._lock:
                self._entries[key] = data
        return fits


class Store:
    """Computes each key once, however many requests want it at the same moment."""

    def __init__(self, app: Flask, settings: Settings) -> None:
        config = {
            "CACHE_TYPE": f"{__name__}.{MemoryCache.__name__}",
            "CACHE_MOST_BYTES": settings.cache_mb * 2**20,
        }
        with app.app_context():
            self._memory: Any = Cache(app, config=config).cache
        self._shared = SharedCache(app, settings.redis_url) if settings.redis_url else None
        self.turns, self.admission = Turns(), Admission()
        self.jobs = Jobs(self.turns)
        self.second_core = SecondCore() if settings.second_core else None
        self.head_start = HeadStart(self.second_core) if self.second_core else None
        self._running: set[str] = set()
        self._lock = threading.Lock()
        self._counts = dict.fromkeys(("hits", "shared_hits", "computed"), 0)

    def get(self, key: str) -> Any:
        """The value, or None if nobody has it yet."""
        if (value := self._memory.get(key)) is not None:
            self._count("hits")
        elif self._shared and (value := self._shared.get(key)) is not None:
            self._count("shared_hits")
            self._memory.set(key, value)
        return value

    def compute(self, key: str, compute: Callable[[], Any]) -> Any:
        """The value of `compute`, which must not be None; None while another is computing it."""
        with self._lock:
            if key in self._running:
                return None
            self._running.add(key)
        try:
            return self._memory.get(key) or self._produce(key, compute)
        finally:
            with self._lock:
                self._running.remove(key)

    def _produce(self, key: str, compute: Callable[[], Any]) -> Any:
        """None if another process is computing it."""
        shared = self._shared
        if shared and not shared.claim(key):
            return self.get(key)
        try:
            if shared and (value := self.get(key)) is not None:
                return value
            value = compute()
            self._count("computed")
            self._memory.set(key, value)
            if shared:
                shared.set(key, value)
            return value
        finally:
            if shared:
                shared.release(key)

    def keep_claim(self, key: str) -> None:
        """Tell other processes that `key` is still being computed here."""
        if self._shared:
            self._shared.renew(key)

    def _count(self, event: str) -> None:
        with self._lock:
            self._counts[event] += 1

    def status(self) -> dict[str, Any]:
        redis = self._shared.status if self._shared else "off"
        sizes = {"bytes": self._memory.used_bytes, "jobs": self.jobs.unfinished}
        if self.second_core:
            sizes["on_second_core"] = self.second_core.answered
        return {**self._counts, **sizes, "redis": redis}
