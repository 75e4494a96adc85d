"""Redis, which only ever saves work: when it is slow or gone, it is left alone for a while."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any

from flask import Flask
from flask_caching import Cache

log = logging.getLogger(__name__)

_TIMEOUT_SECONDS = 0.1
_RETRY_SECONDS = 1.0
_KEEP_SECONDS = 24 * 3600
# A replica that dies while computing delays others by at most this long.
_CLAIM_SECONDS = 2
_PREFIX = "urllc-dash:"


class SharedCache:
    def __init__(self, app: Flask, url: str) -> None:
        try:
            from redis import Redis
            from redis.backoff import NoBackoff
            from redis.retry import Retry
        except ImportError:
            raise ValueError(
                "URLLC_DASH_REDIS_URL needs the deploy extra: redis is missing"
            ) from None
        if not url.startswith(("redis://", "rediss://", "unix://")):
            raise ValueError("URLLC_DASH_REDIS_URL must start with redis://, rediss:// or unix://")
        self._redis = Redis.from_url(
            url,
            socket_timeout=_TIMEOUT_SECONDS,
            socket_connect_timeout=_TIMEOUT_SECONDS,
            retry=Retry(NoBackoff(), 0),
        )
        config = {
            "CACHE_TYPE": "RedisCache",
            "CACHE_REDIS_HOST": self._redis,
            "CACHE_KEY_PREFIX": _PREFIX,
            "CACHE_DEFAULT_TIMEOUT": _KEEP_SECONDS,
        }
        with app.app_context():
            self._values = Cache(app, config=config).cache
        self._down = threading.Lock()

    @property
    def status(self) -> str:
        """Asks Redis, so that "up" means that it has just answered."""
        return "up" if self._call(self._mark, "probe") else "down"

    def get(self, key: str) -> Any:
        return self._call(self._values.get, key)

    def set(self, key: str, value: Any) -> None:
        self._call(self._values.set, key, value)

    def claim(self, key: str) -> bool:
        """Whether it is up to us to compute `key`, because no other process is at it."""
        return self._call(self._mark, key, True) is not False

    def renew(self, key: str) -> None:
        """Keep a claim, which would otherwise lapse."""
        self._call(self._mark, key)

    def release(self, key: str) -> None:
        self._call(self._values.delete, f"claim:{key}")

    def _mark(self, key: str, if_free: bool = False) -> bool:
        """In one command. The cache's own `add` takes two, and a timeout between them would
        leave a claim that never lapses."""
        return bool(self._redis.set(f"{_PREFIX}claim:{key}", 1, ex=_CLAIM_SECONDS, nx=if_free))

    def _call(self, method: Callable[..., Any], *arguments: Any) -> Any:
        if self._down.locked():
            return None
        try:
            return method(*arguments)
        except Exception as error:  # whatever Redis does, the answer can still be computed here
            if self._down.acquire(blocking=False):
                log.warning("Redis failed (%s); caching in this process until it returns", error)
                threading.Thread(target=self._await_return, daemon=True).start()
            return None

    def _await_return(self) -> None:
        """Probe in the background, so that no request waits on a dead connection."""
        while True:
            time.sleep(_RETRY_SECONDS)
            try:
                self._mark("probe")
            except Exception:
                continue
            log.info("Redis is back")
            self._down.release()
            return
