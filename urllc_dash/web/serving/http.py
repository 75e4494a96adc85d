"""What surrounds the Dash app: compression, caching headers, security, limits, health and logs."""

import base64
import hashlib
import logging
import time
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import urlsplit

from dash import Dash
from dash.exceptions import DependencyException
from flask import Flask, Request, Response, abort, g, jsonify, request
from flask_compress import Compress
from werkzeug.exceptions import HTTPException, NotFound

from urllc_dash.version import __version__
from urllc_dash.web.serving.store import MemoryCache, Store
from urllc_dash.web.settings import ANY_SITE, Settings

# A 1 MB upload, in base64, beside the rest of a request.
MOST_REQUEST_BYTES = 2 * 2**20
_COMPRESSED_BYTES = 16 * 2**20
_A_YEAR = 365 * 24 * 3600
# Flask and Dash ask the system, where a Windows registry may call a script text/plain.
FILE_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_FILE_FOLDERS = ("assets/", "_dash-component-suites/")
log = logging.getLogger("urllc_dash.access")


class _CompressedScripts(MemoryCache):
    """Compresses each script once, not once for every student. Nothing else is kept."""

    def __init__(self) -> None:
        super().__init__(_COMPRESSED_BYTES)

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        return not key.endswith(";") and super().set(key, value)


def _script_key(asked: Request) -> str:
    return asked.path if "/_dash-component-suites/" in asked.path else ""


def compress(server: Flask) -> None:
    server.config.update(
        COMPRESS_ALGORITHM=["br", "gzip"],
        COMPRESS_CACHE_BACKEND=_CompressedScripts,
        COMPRESS_CACHE_KEY=_script_key,
    )
    Compress(server)


def harden(app: Dash, store: Store, settings: Settings, inline_script: str) -> None:
    """Call once all callbacks exist, because the policy lists the hashes of their scripts."""
    digest = base64.b64encode(hashlib.sha256(inline_script.encode()).digest()).decode()
    server = app.server
    server.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES
    policy = [
        "default-src 'self'",
        f"script-src 'self' 'sha256-{digest}' {' '.join(app.csp_hashes())}",
        "style-src 'self' 'unsafe-inline'",  # Plotly and Dash add style elements
        "img-src 'self' data: blob:",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'none'",
    ]
    if ANY_SITE not in settings.embed_in:  # a wildcard would leave out slides opened from a file
        policy.append(" ".join(["frame-ancestors 'self'", *settings.embed_in]))
    headers = {
        "Content-Security-Policy": "; ".join(policy),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",
        "Cross-Origin-Opener-Policy": "same-origin",
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
    }

    def health() -> Response:
        return jsonify(status="ok", version=__version__, cache=store.status())

    for path in {"/healthz", f"{settings.url_prefix}healthz"}:
        server.add_url_rule(path, view_func=health)

    @server.before_request
    def check() -> None:
        g.started = time.perf_counter()
        if request.path.endswith("/_dash-update-component") and not _is_our_call():
            abort(400, "This is not a request that the page makes.")

    @server.errorhandler(HTTPException)
    def plain(error: HTTPException) -> Response:
        text = (
            f"A request may hold at most {MOST_REQUEST_BYTES} bytes."
            if error.code == 413
            else error.description
        )
        return Response(f"{error.code} {error.name}: {text}\n", error.code, mimetype="text/plain")

    server.register_error_handler(DependencyException, lambda _: plain(NotFound()))

    @server.after_request
    def finish(response: Response) -> Response:
        response.headers.update(headers)
        is_file = request.path.removeprefix(settings.url_prefix).startswith(_FILE_FOLDERS)
        if is_file and response.status_code < 400:
            suffix = PurePosixPath(request.path).suffix
            response.mimetype = FILE_TYPES.get(suffix, response.mimetype or "text/plain")
        if response.location:  # behind a proxy, only the browser knows its scheme and host
            response.location = urlsplit(response.location)._replace(scheme="", netloc="").geturl()
        if "/assets/" in request.path and "m" in request.args and response.status_code == 200:
            response.headers["Cache-Control"] = f"public, max-age={_A_YEAR}, immutable"
        routine = response.status_code < 400 and (
            response.cache_control.max_age or request.endpoint in ("health", "preview")
        )
        milliseconds = 1000 * (time.perf_counter() - g.get("started", time.perf_counter()))
        log.log(
            logging.DEBUG if routine else logging.INFO,
            "%s %r %d %.0f ms",
            *(request.method, request.path[:200], response.status_code, milliseconds),
        )
        return response


def _is_our_call() -> bool:
    """Dash answers a malformed call with a traceback in the log and status 500."""
    try:
        call = request.get_json(silent=True)
    except RecursionError:
        return False
    match call:
        case {
            "output": "reply.data",
            "outputs": {"id": "reply", "property": "data"},
            "inputs": [{"id": "request", "property": "data"}],
            **rest,
        }:
            return not rest.get("state") and rest.get("changedPropIds", []) in (
                [],
                ["request.data"],
            )
    return False
