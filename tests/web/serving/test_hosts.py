"""What differs between the machines and proxies that a server runs on."""

import contextlib
import http.client
import mimetypes
import re
import runpy
import socket
import sys
from urllib.parse import urlsplit

import pytest

from benchmarks.harness import GUNICORN, ROOT, WAITRESS, fetch, running
from urllc_dash.cli import main
from urllc_dash.web.app import create_app
from urllc_dash.web.serving import server as waitress_server
from urllc_dash.web.serving.http import FILE_TYPES
from urllc_dash.web.settings import Settings

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs ulimit and gunicorn")
MACOS_DESCRIPTORS = 256


def test_files_get_their_type_whatever_the_system_says(http):
    mimetypes.init()
    for suffix in FILE_TYPES:
        mimetypes.add_type("text/plain", suffix)
    try:
        assert mimetypes.guess_type("page.js")[0] == "text/plain"
        paths = re.findall(r'(?:src|href)="/?([^"?]+\.\w+)[?"]', http.get("/").text)
        for path in [*paths, "_dash-component-suites/plotly/package_data/plotly.min.js"]:
            with http.get(f"/{path}") as response:
                assert response.mimetype == FILE_TYPES[path[path.rindex(".") :]], path
    finally:
        mimetypes.init()
    assert {path.suffix for path in (ROOT / "assets").rglob("*.*")} <= FILE_TYPES.keys()


def limited(command, flag):
    return ["sh", "-c", f'ulimit {flag} {MACOS_DESCRIPTORS} && exec "$@"', "sh", *command]


def ask_for_a_file(url):
    line = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)
    line.request("GET", "/assets/icon.svg")
    return line


@posix
@pytest.mark.parametrize("command", [WAITRESS, GUNICORN], ids=["waitress", "gunicorn"])
def test_a_class_is_served_where_few_descriptors_are_the_default(command):
    """Its connections are silent at first, as those that a browser opens in advance."""
    with (
        running(limited(command, "-Sn"), {"WEB_CONCURRENCY": "1"}) as server,
        contextlib.ExitStack() as opened,
    ):
        lines = [http.client.HTTPConnection(urlsplit(server.url).netloc) for _ in range(300)]
        for line in lines:
            opened.enter_context(contextlib.closing(line)).connect()
        assert fetch(f"{server.url}healthz")
        for line in lines:
            line.request("GET", "/assets/icon.svg")
        assert {line.getresponse().status for line in lines} == {200}
        longest = "x" * 8000
        assert fetch(f"{server.url}?{longest}")


@posix
def test_beyond_a_limit_that_cannot_be_raised_connections_wait_their_turn(tmp_path):
    with (
        (tmp_path / "log").open("w") as log,
        running(limited(WAITRESS, "-n"), stderr=log) as server,
    ):
        for line in [ask_for_a_file(server.url) for _ in range(300)]:
            with contextlib.closing(line):
                assert line.getresponse().status == 200
    assert "ulimit -n 1024" in (tmp_path / "log").read_text()


@pytest.mark.parametrize(
    ("flags", "variable", "port"), [([], "", 8050), ([], "9000", 9000), (["--port", "1"], "9", 1)]
)
def test_the_command_takes_its_port_from_the_environment(flags, variable, port, monkeypatch):
    calls = []
    monkeypatch.setenv("PORT", variable)
    monkeypatch.setattr(waitress_server, "serve", lambda *given: calls.append(given[:2]))
    assert main(flags) == main(["serve", *flags]) == 0
    assert calls == [("127.0.0.1", port)] * 2


def test_a_port_that_is_none_is_named(monkeypatch, capsys):
    monkeypatch.setenv("PORT", "http")
    assert main([]) == 2 and "PORT must be a whole number" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("port", "chosen", "bind"),
    [("", "", "127.0.0.1:8050"), ("9000", "", "0.0.0.0:9000"), ("9000", "[::1]:1", "[::1]:1")],
)
def test_gunicorn_listens_where_a_hosting_service_says(port, chosen, bind, monkeypatch):
    monkeypatch.setenv("PORT", port)
    monkeypatch.setenv("URLLC_DASH_BIND", chosen)
    assert runpy.run_path(ROOT / "gunicorn.conf.py")["bind"] == bind


@pytest.mark.parametrize(
    "prefix",
    [
        "/user/a@example.org/proxy/absolute/8050/",
        "/user/a%2Bb%40example.org/proxy/absolute/8050/",
        "/user/zo%C3%AB%20b/.lab/",
    ],
)
def test_a_jupyterhub_prefix_is_served(prefix):
    http = create_app(Settings(url_prefix=prefix)).server.test_client()
    for path in re.findall(r'(?:src|href)="(/[^"]+)"', http.get(prefix).text):
        with http.get(path) as response:
            assert response.status_code == 200 and response.mimetype != "text/html", path
    assert http.post(f"{prefix}preview", json={}).status_code == 200
    assert http.get(f"{prefix}healthz").json["status"] == "ok"


@pytest.mark.parametrize("prefix", ["/a/../b", "/./", "/a?b", "/<a>", '/a"', "/a%22", "/a%2525"])
def test_a_prefix_that_is_no_plain_path_is_refused(prefix):
    with pytest.raises(ValueError, match="url_prefix must be a path"):
        Settings(url_prefix=prefix)


def test_a_redirect_names_no_scheme_or_host():
    http = create_app(Settings(url_prefix="urllc")).server.test_client()
    assert http.get("/urllc?n=60").location == "/urllc/?n=60"
    assert http.get("/urllc//healthz").location == "/urllc/healthz"


def test_redis_is_not_up_before_it_has_answered():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"redis://127.0.0.1:{silent.getsockname()[1]}/0"
        http = create_app(Settings(redis_url=url)).server.test_client()
        assert http.get("/healthz").json["cache"]["redis"] == "down"
