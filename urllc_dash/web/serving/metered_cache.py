"""The server's `CurveCache`: shared, with bounds on the work of a computation and a request."""

import hashlib
import math
import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.support.work_meter import TooMuchWork, work_limit
from urllc_dash.version import __version__
from urllc_dash.web.serving.store import Store

T = TypeVar("T")

CURVE_WORK = 1e10
HEADLINE_WORK = 4e10
# Processor seconds after which a request is refused anything new that it cannot put off.
REQUEST_SECONDS = 12.0


class OutOfTime(Exception):
    """The request has computed its share. What it finished is cached, so asking again goes on."""


class MeteredCache(CurveCache):
    """One per request."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._started = store, time.thread_time()
        self._allowance, self._progressed = math.inf, False

    def limit_time(self, seconds: float) -> None:
        """From now on, put curves off after this much processor time; one is always computed."""
        self._allowance = seconds

    def _fetch(self, key: Hashable, compute: Callable[[], T], headline: bool) -> T:
        name = hashlib.blake2s(repr((__version__, key)).encode()).hexdigest()
        if (entry := self._store.get(name)) is None:
            spent = time.thread_time() - self._started
            if self._progressed and spent > self._allowance:
                raise OutOfTime
            if spent > REQUEST_SECONDS and math.isinf(self._allowance):
                raise TooMuchWork
            entry = self._store.compute(name, lambda: _metered(compute, headline))
            self._progressed = math.isfinite(self._allowance)
        finished, value = entry
        if not finished:
            raise TooMuchWork
        return value


def _metered(compute: Callable[[], Any], headline: bool) -> tuple[bool, Any]:
    """A refusal is cached like a result, so that it is paid for only once."""
    try:
        with work_limit(HEADLINE_WORK if headline else CURVE_WORK):
            return True, compute()
    except TooMuchWork:
        return False, None
