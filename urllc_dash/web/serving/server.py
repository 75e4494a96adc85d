"""The production server behind the `urllc-dash` command: waitress, which also runs on Windows."""

import dataclasses
import errno
import logging
import os
import signal
import socket
import sys
from urllib.parse import quote

from waitress import create_server

from urllc_dash.web.app import create_app
from urllc_dash.web.serving.admission import MOST_COMPUTING
from urllc_dash.web.serving.descriptors import connection_limit
from urllc_dash.web.serving.http import MOST_REQUEST_BYTES
from urllc_dash.web.settings import Settings

_THREADS = 3 * MOST_COMPUTING  # the others are for what is cached, and wait only for each other
# An idle connection keeps its place this long, and a browser beyond the limit waits for one.
_IDLE_SECONDS = 10
_LARGEST_RESPONSE_BYTES = 16 * 2**20  # Plotly's script, uncompressed, is a third of it
log = logging.getLogger(__name__)


def serve(host: str, port: int, settings: Settings) -> None:
    """Serve until SIGTERM or Ctrl-C. Raises ValueError if the address cannot be used."""
    settings = dataclasses.replace(settings, second_core=(os.cpu_count() or 1) > 1)
    with _listen(host, port) as listener:
        server = create_server(
            create_app(settings).server,
            sockets=[listener],
            threads=_THREADS,
            connection_limit=connection_limit(),
            asyncore_use_poll=True,  # where there is one: select() fails from descriptor 1024 on
            channel_timeout=_IDLE_SECONDS,
            cleanup_interval=1,
            # Beyond these, waitress would open a temporary file.
            inbuf_overflow=MOST_REQUEST_BYTES,
            outbuf_overflow=_LARGEST_RESPONSE_BYTES,
            # Room above the app's own limit, so that the app's clearer refusal comes first.
            max_request_body_size=4 * MOST_REQUEST_BYTES,
            ident="urllc-dash",
        )
        # A short queue is normal in a class, and not worth a warning each time.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        shown = f"[{host}]" if ":" in host else host
        path = quote(settings.url_prefix, safe="/@")
        address = f"http://{shown}:{listener.getsockname()[1]}{path}"
        print(f"urllc-dash is serving on {address} (Ctrl-C stops it)", flush=True)
        server.run()
        log.info("Stopped")


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise ValueError(f"port must be from 0 to 65535, not {port}")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise ValueError(f"port {port} is already in use; choose another with --port") from None
        raise ValueError(f"cannot listen on {host}, port {port}: {error.strerror}") from None
