import gzip
import re
import socket
import subprocess
import sys

import pytest
from flask import Flask

from benchmarks.harness import WAITRESS, Client, call_body, fetch, running
from urllc_dash.cli import main
from urllc_dash.web.serving.store import Store
from urllc_dash.web.settings import Settings


def test_security_headers(http):
    headers = http.get("/").headers
    scripts = re.search("script-src ([^;]*)", headers["Content-Security-Policy"])[1]
    assert "'self'" in scripts and "unsafe" not in scripts
    assert headers["X-Content-Type-Options"] == "nosniff"


def test_scripts_are_compressed_and_cacheable(http):
    for path in re.findall(r'(?:src|href)="(/[^"]+)"', http.get("/").text):
        with http.get(path, headers={"Accept-Encoding": "gzip"}) as packed, http.get(path) as plain:
            assert packed.cache_control.max_age > 1e6, path
            if "suites" in path and len(plain.data) > 500:
                assert gzip.decompress(packed.data) == plain.data


def test_a_compressed_reply_is_never_served_to_someone_else(http):
    for n in ("60", "61"):
        body, zipped = call_body({"set": {"n": n}}), {"Accept-Encoding": "gzip"}
        response = http.post("/_dash-update-component", json=body, headers=zipped)
        assert f'"query":"n={n}"'.encode() in gzip.decompress(response.data)


@pytest.mark.parametrize("body", [b"", b"[", b"[]", b'{"output": "x.y"}', b"[" * 100_000])
def test_a_malformed_call_gets_400(http, body):
    assert (
        http.post("/_dash-update-component", data=body, mimetype="application/json").status_code
        == 400
    )


def test_an_oversized_request_gets_413(http):
    response = http.post("/_dash-update-component", json=call_body({"page": "x" * 2**21}))
    assert response.status_code == 413 and "at most" in response.text


def test_an_unknown_script_gets_404(http):
    assert http.get("/_dash-component-suites/dash/nothing.js").status_code == 404


def test_work_that_is_under_way_is_neither_repeated_nor_waited_for():
    store = Store(Flask(__name__), Settings())

    def compute():
        assert store.compute("key", pytest.fail) is None
        assert store.compute("other", lambda: "other") == "other"
        return "value"

    assert store.compute("key", compute) == store.compute("key", pytest.fail) == "value"


def test_a_failure_is_not_remembered():
    store = Store(Flask(__name__), Settings())
    with pytest.raises(ZeroDivisionError):
        store.compute("key", lambda: 1 / 0)
    assert store.compute("key", lambda: 1) == 1


def test_the_cache_is_bounded_in_bytes():
    store = Store(Flask(__name__), Settings(cache_mb=1))
    for number in range(30):
        store.compute(str(number), lambda: b"x" * 100_000)
    assert store.status()["bytes"] <= 2**20 and store.get("0") is None and store.get("29")


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGTERM")
def test_the_command_serves_under_a_prefix_logs_and_stops_cleanly(tmp_path):
    command = [*WAITRESS, "--url-prefix", "class/urllc"]
    with (
        (tmp_path / "log").open("w") as log,
        running(command, stdout=log, stderr=subprocess.STDOUT) as server,
    ):
        url = f"{server.url}class/urllc/"
        assert b"/class/urllc/assets/" in fetch(url) and fetch(f"{url}healthz")
        assert len(Client(url).move(n=60)["plots"]) == 4
    text = (tmp_path / "log").read_text()
    assert server.process.returncode == 0 and "Traceback" not in text
    assert f"serving on {url}" in text and "_dash-update-component' 200" in text


def test_a_busy_port_gets_a_plain_message(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["--port", str(port)]) == 2
    assert (
        capsys.readouterr().err
        == f"urllc-dash: port {port} is already in use; choose another with --port\n"
    )
