"""How many connections a process can take before it runs out of file descriptors."""

import contextlib
import logging
import sys

# Six for each of eighty browsers; Windows' select() stops at 512.
MOST_CONNECTIONS = 480
_PER_CONNECTION = 2  # its socket, and the file that is being sent on it
_RESERVED = 64  # for logs, imports, lessons and Redis
_FEWEST_CONNECTIONS = 12  # two browsers
log = logging.getLogger(__name__)


def connection_limit() -> int:
    """Raises the process's own limit, 256 on macOS, as far as is needed and allowed."""
    if sys.platform == "win32":
        return MOST_CONNECTIONS
    import resource

    needed = _RESERVED + _PER_CONNECTION * MOST_CONNECTIONS
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    soft, hard = (needed if one == resource.RLIM_INFINITY else min(one, needed) for one in limits)
    if soft < hard:
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (hard, limits[1]))
            soft = hard
    connections = (soft - _RESERVED) // _PER_CONNECTION
    if connections < _FEWEST_CONNECTIONS:
        raise ValueError(f"only {soft} files may be open; allow {needed} with ulimit -n")
    if connections < MOST_CONNECTIONS:
        log.warning(
            "Only %d files may be open, so connections beyond %d will wait. A class needs "
            "ulimit -n %d.",
            *(soft, connections, needed),
        )
    return connections
