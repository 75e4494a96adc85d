"""One size-bounded, thread-safe memo for the tables that many scenarios share."""

import dataclasses
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from cachetools import LRUCache
from cachetools.keys import hashkey

MEMO_BYTES = 64 * 2**20
_ENTRY_OVERHEAD_BYTES = 400

P = ParamSpec("P")
T = TypeVar("T")


def _bytes(value: Any) -> int:
    if isinstance(value, np.ndarray):
        held = value.base if isinstance(value.base, np.ndarray) else value
        return held.nbytes + _ENTRY_OVERHEAD_BYTES
    if dataclasses.is_dataclass(value):
        value = tuple(getattr(value, field.name) for field in dataclasses.fields(value))
    if isinstance(value, tuple | list):
        return sum(map(_bytes, value)) + _ENTRY_OVERHEAD_BYTES
    return 100


_tables: LRUCache[Any, Any] = LRUCache(MEMO_BYTES, getsizeof=_bytes)
_lock = threading.Lock()


def memo(function: Callable[P, T]) -> Callable[P, T]:
    """Remember a pure function of hashable arguments. Callers must not change the result."""
    name = function.__module__, function.__qualname__

    @wraps(function)
    def remembered(*args: P.args, **kwargs: P.kwargs) -> T:
        key = hashkey(name, *args, *kwargs.items())
        with _lock, suppress(KeyError):
            return cast(T, _tables[key])
        value = function(*args, **kwargs)
        with _lock, suppress(ValueError):  # it is larger than the whole memo
            return cast(T, _tables.setdefault(key, value))
        return value

    return remembered


def forget() -> None:
    """Empty the memo, so that the next computation starts cold."""
    resize(int(_tables.maxsize))


def resize(most_bytes: int) -> None:
    """Start again with an empty memo of this size."""
    global _tables
    with _lock:
        _tables = LRUCache(most_bytes, getsizeof=_bytes)
