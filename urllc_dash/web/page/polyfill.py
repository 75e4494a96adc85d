"""Dash's polyfill, without the part that slows the page.

Dash loads @babel/polyfill, which is core-js 2 and the regenerator runtime. It needs the runtime.
core-js adds nothing that a browser which can run this page lacks, but it replaces `parseFloat` and
`trim` with slower versions, and its probes of arrays and regular expressions cost the JavaScript
engine its fast paths for good. Plotly then takes about a fifth longer for each redraw.
"""

import hashlib

from flask import Response, request

# Of polyfill.min.js 7.12.1. Any other file is served as it is.
_KNOWN_SHA256 = "0cfe60c763e1913c287406bb509ffcfe9959794334cfc6c2b9c1c6e97cfc7e4e"
# What surrounds the runtime's module in that file.
_BEFORE, _AFTER = b"305:[", b",{}],306:["


def runtime_only(polyfill: bytes) -> bytes:
    if hashlib.sha256(polyfill).hexdigest() != _KNOWN_SHA256:
        return polyfill
    module = polyfill.partition(_BEFORE)[2].partition(_AFTER)[0]
    return b"(%b)();" % module


def trim_polyfill(response: Response) -> Response:
    """For Flask's `after_request`, where it has to run before the compression."""
    if "/_dash-component-suites/dash/deps/polyfill@" in request.path:
        response.set_data(runtime_only(response.get_data()))
    return response
