"""Settings for `gunicorn app:server`, as the Docker image runs it."""

import os
from pathlib import Path

bind = os.getenv("URLLC_DASH_BIND", "127.0.0.1:8050")
workers = int(os.getenv("WEB_CONCURRENCY", "2"))
worker_class = "gthread"
threads = 4
graceful_timeout = 8  # Docker kills a container ten seconds after SIGTERM

# Nothing is written to disk, so the file system can be read-only.
control_socket_disable = True
worker_tmp_dir = "/dev/shm" if Path("/dev/shm").is_dir() else None
