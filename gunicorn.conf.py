"""Settings for `gunicorn app:server`, as the Docker image runs it."""

import os
from pathlib import Path

from urllc_dash.web.serving.descriptors import connection_limit
from urllc_dash.web.settings import port_from_environment, workers_from_environment

# As in gunicorn itself, $PORT means a hosting service, whose router comes from outside.
_host = "0.0.0.0" if os.getenv("PORT") else "127.0.0.1"
bind = os.getenv("URLLC_DASH_BIND") or f"{_host}:{port_from_environment()}"
workers = workers_from_environment()
worker_class = "gthread"
worker_connections = connection_limit()
# A silent or slow connection holds a thread here, so there may be many; they start on demand.
# gunicorn keeps only as many connections alive as it has beyond its threads.
threads = 3 * worker_connections // 4
limit_request_line = 8190  # the most it takes; a link with code curves and pins needs it
graceful_timeout = 8  # Docker kills a container ten seconds after SIGTERM

# Nothing is written to disk, so the file system can be read-only.
control_socket_disable = True
worker_tmp_dir = "/dev/shm" if Path("/dev/shm").is_dir() else None
