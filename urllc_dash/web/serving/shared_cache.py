"""Redis, which only ever saves work: when it is slow or gone, it is left alone for a while."""

import logging
import threading
import time
from typing import Any

from flask import Flask
from flask_caching import Cache

log = logging.getLogger(__name__)

_TIMEOUT_SECONDS = 0.1
_RETRY_SECONDS = 1.0
_KEEP_SECONDS = 24 * 3600
# A replica that dies while computing delays others by at most this long.
_CLAIM_SECONDS = 2
_PROBE = ("probe", 1, _CLAIM_SECONDS)


class SharedCache:
    def __init__(self, app: Flask, url: str) -> None:
        try:
            from redis.backoff import NoBackoff
            from redis.retry import Retry
        except ImportError:
            raise ValueError(
                "URLLC_DASH_REDIS_URL needs the deploy extra: redis is missing"
            ) from None
        if not url.startswith(("redis://", "rediss://", "unix://")):
            raise ValueError("URLLC_DASH_REDIS_URL must start with redis://, rediss:// or unix://")
        patience = dict.fromkeys(("socket_timeout", "socket_connect_timeout"), _TIMEOUT_SECONDS)
        config = {
            "CACHE_TYPE": "RedisCache",
            "CACHE_REDIS_URL": url,
            "CACHE_KEY_PREFIX": "urllc-dash:",
            "CACHE_DEFAULT_TIMEOUT": _KEEP_SECONDS,
            "CACHE_OPTIONS": patience | {"retry": Retry(NoBackoff(), 0)},
        }
        with app.app_context():
            self._redis = Cache(app, config=config).cache
        self._down = threading.Lock()

    @property
    def status(self) -> str:
        """Asks Redis, so that "up" means that it has just answered."""
        self._call("set", *_PROBE)
        return "down" if self._down.locked() else "up"

    def get(self, key: str) -> Any:
        return self._call("get", key)

    def set(self, key: str, value: Any) -> None:
        self._call("set", key, value)

    def claim(self, key: str) -> bool:
        """Whether it is up to us to compute `key`, because no other process is at it."""
        return self._call("add", f"claim:{key}", 1, _CLAIM_SECONDS) is not False

    def renew(self, key: str) -> None:
        """Keep a claim, which would otherwise lapse."""
        self._call("set", f"claim:{key}", 1, _CLAIM_SECONDS)

    def release(self, key: str) -> None:
        self._call("delete", f"claim:{key}")

    def _call(self, method: str, *arguments: Any) -> Any:
        if self._down.locked():
            return None
        try:
            return getattr(self._redis, method)(*arguments)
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
                self._redis.set(*_PROBE)
            except Exception:
                continue
            log.info("Redis is back")
            self._down.release()
            return
