"""Real servers on loopback, a client that speaks as the page does, and Chromium."""

import contextlib
import gzip
import http.client
import json
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import orjson
from playwright.sync_api import Browser, Playwright

ROOT = Path(__file__).parent.parent
WAITRESS = (sys.executable, "-m", "urllc_dash", "--port", "{port}")
GUNICORN = (sys.executable, "-m", "gunicorn", "--bind", "127.0.0.1:{port}", "app:server")
SERVERS = {"waitress": WAITRESS, "gunicorn": GUNICORN}
_QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-quic")
# The first has no window around the page, and so is the quickest to install and to run.
_CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_GATHERED = ("plots", "errors", "parts", "data")
_direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def fetch(url: str) -> bytes:
    with _direct.open(url, timeout=30) as response:
        return bytes(response.read())


def eventually(condition: Callable[[], object]) -> None:
    """Wait until `condition` is true, and no longer fails to connect."""
    give_up = time.monotonic() + 90
    while time.monotonic() < give_up:
        with contextlib.suppress(OSError):
            if condition():
                return
        time.sleep(0.1)
    raise TimeoutError("the condition never came true")


@dataclass
class Server:
    url: str
    process: subprocess.Popen[bytes]

    def cache(self) -> dict[str, Any]:
        return dict(json.loads(fetch(f"{self.url}healthz"))["cache"])

    def resident_mb(self) -> float:
        """With its other processes, as is `processor_seconds`. Linux only."""
        pages = sum(int((one / "statm").read_text().split()[1]) for one in self._processes())
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6

    def processor_seconds(self) -> float:
        stats = [(one / "stat").read_text().rpartition(")")[2].split() for one in self._processes()]
        return sum(int(stat[11]) + int(stat[12]) for stat in stats) / os.sysconf("SC_CLK_TCK")

    def _processes(self) -> list[Path]:
        family = [Path(f"/proc/{self.process.pid}")]
        for process in family:
            for thread in (process / "task").iterdir():
                with contextlib.suppress(
                    FileNotFoundError, ProcessLookupError
                ):  # it has just ended
                    children = (thread / "children").read_text().split()
                    family += [Path(f"/proc/{child}") for child in children]
        return family


def stolen_seconds() -> float:
    """Processor time that the host of this virtual machine has given to others. Linux only."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


@contextlib.contextmanager
def running(
    command: Sequence[str] = WAITRESS, environment: Mapping[str, str] | None = None, **popen: Any
) -> Iterator[Server]:
    """Start `command`, with {port} filled in, and wait until it answers."""
    port = free_port()
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("URLLC_DASH_", "PORT"))}
    silent: dict[str, Any] = {
        "stdout": subprocess.DEVNULL,
        "stderr": subprocess.DEVNULL,
        "cwd": ROOT,
    }
    words = [word.format(port=port) for word in command]
    with subprocess.Popen(
        words, env=inherited | dict(environment or {}), **silent | popen
    ) as process:
        try:
            server = Server(f"http://127.0.0.1:{port}/", process)
            eventually(lambda: process.poll() is not None or fetch(f"{server.url}healthz"))
            if process.poll() is not None:
                raise RuntimeError(f"{' '.join(words)} did not start")
            yield server
        finally:
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()


def call_body(request: Any) -> dict[str, Any]:
    """What Dash posts for one request of the page."""
    return {
        "output": "reply.data",
        "outputs": {"id": "reply", "property": "data"},
        "inputs": [{"id": "request", "property": "data", "value": request}],
        "changedPropIds": ["request.data"],
    }


def until_complete(post: Callable[..., dict[str, Any]], **request: Any) -> dict[str, Any]:
    """Ask as the page does until no work is left; the last reply, with what earlier ones gave."""
    reply = latest = post(**request)
    lasting = {name: request[name] for name in request.keys() - {"set", "typed", "actions"}}
    while (work := latest["work"]) and work["retry_ms"]:
        time.sleep(work["retry_ms"] / 1000)
        latest = post(**lasting | {"state": reply["state"], "job": work["job"]})
        if "state" in latest:
            reply = latest | {name: reply[name] | latest[name] for name in _GATHERED}
    return reply


class Client:
    """One browser tab, without the browser: it keeps the state and asks until nothing waits."""

    def __init__(self, url: str) -> None:
        self.url, self.tab = url, uuid.uuid4().hex
        self.state: dict[str, str] = {}
        self.drawn: dict[str, str] = {}
        self.mounted: list[str] = []
        self.refusals = 0  # for a full queue

    def post(self, **request: Any) -> dict[str, Any]:
        """One request of the settled lane."""
        known = {"state": self.state, "drawn": self.drawn, "mounted": self.mounted, "tab": self.tab}
        answer = self._post("_dash-update-component", call_body(known | request))
        reply = answer["response"]["reply"]["data"]
        if "refused" in reply:
            raise RuntimeError(reply["refused"])
        self.refusals += bool(reply["work"]) and reply["work"]["status"] == "refused"
        if "state" in reply:
            self.state = reply["state"]
            self.mounted += reply["parts"]
            self.drawn |= {name: plot["mark"] for name, plot in reply["plots"].items()}
        return dict(reply)

    def move(self, **keys: Any) -> dict[str, Any]:
        """Set keys; the last reply, with the plots of all."""
        return until_complete(self.post, set={key: str(value) for key, value in keys.items()})

    def preview(self, **keys: Any) -> dict[str, Any]:
        """One movement of a drag. The state stays."""
        texts = {key: str(value) for key, value in keys.items()}
        return self._post("preview", {"state": self.state, "set": texts})

    def _post(self, route: str, body: dict[str, Any]) -> dict[str, Any]:
        address = urlsplit(self.url)
        headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
        with contextlib.closing(http.client.HTTPConnection(address.netloc, timeout=60)) as line:
            line.request("POST", address.path + route, json.dumps(body), headers)
            response = line.getresponse()
            data = response.read()
        if response.status != 200:
            raise RuntimeError(f"status {response.status}")
        zipped = response.headers["Content-Encoding"] == "gzip"
        return dict(orjson.loads(gzip.decompress(data) if zipped else data))


def find_chromium(playwright: Playwright) -> str | None:
    """The CHROMIUM setting, a browser on the PATH, or Playwright's own."""
    names = (os.getenv("CHROMIUM", ""), *_CHROMIUMS, playwright.chromium.executable_path)
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Playwright, *flags: str) -> Browser:
    path = find_chromium(playwright)
    return playwright.chromium.launch(executable_path=path, args=[*_QUIET, *flags])
