"""Settings of a process whose threads compute in turns."""

import ctypes
import gc
import platform
import sys
from functools import cache

from threadpoolctl import threadpool_limits

_M_ARENA_MAX = -8  # glibc's malloc.h
_OBJECTS_PER_COLLECTION = 20_000  # at the usual 700, collecting takes 3 % of a busy server's time


def tune_process() -> None:
    """Call once all is imported and built, and before there are threads."""
    threadpool_limits(1)  # the matrices are far too small to share among threads
    # A request waits this long for the interpreter each time, while another thread computes.
    sys.setswitchinterval(0.001)
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    gc.freeze()  # a full collection would otherwise walk all modules in mid-request
    if libc := _glibc():
        # With a heap for each thread, each would grow to the largest computation it has seen.
        libc.mallopt(_M_ARENA_MAX, 1)


def release_memory() -> None:
    """Return the heap's free pages to the system.

    Tables that outlive a large computation lie scattered among its arrays, and would otherwise
    hold the heap at the greatest size that it ever had.
    """
    if libc := _glibc():
        libc.malloc_trim(0)


@cache
def _glibc() -> ctypes.CDLL | None:
    return ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
