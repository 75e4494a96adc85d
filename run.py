"""Set up `.venv` beside this file, then serve the dashboard or run the checks.

python run.py [flags of urllc-dash]
python run.py test [flags of pytest]
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
_IN_PARALLEL = ("--numprocesses", "auto", "--maxprocesses", "4", "--dist", "worksteal")
_FIND_CHROMIUM = """
from playwright.sync_api import sync_playwright
from benchmarks.harness import find_chromium
with sync_playwright() as playwright:
    raise SystemExit(find_chromium(playwright) is None)
"""


def succeeds(*command: str) -> bool:
    return subprocess.run(command, cwd=ROOT, check=False).returncode == 0


def install(requirements: str) -> None:
    """Install a requirements file, unless the same pins already are."""
    pins = "".join(path.read_text() for path in sorted(ROOT.glob("requirements*.txt")))
    stamp = VENV / f"installed-{requirements}"
    if stamp.exists() and stamp.read_text() == pins and Path(PYTHON).exists():
        return
    print(f"Installing {requirements} into {VENV} ...", flush=True)
    if not succeeds(sys.executable, "-m", "venv", str(VENV)):
        sys.exit("Could not make .venv; on Debian or Ubuntu, install python3-venv first.")
    if not succeeds(PYTHON, "-m", "pip", "install", "--quiet", "-r", requirements):
        sys.exit(f"Could not install {requirements}; pip's message is above.")
    stamp.write_text(pins)


def provide_chromium() -> None:
    """Without one, the browser tests say that they were skipped; under CI they fail."""
    if succeeds(PYTHON, "-c", _FIND_CHROMIUM):
        return
    print("Installing Chromium for the browser tests ...", flush=True)
    if shutil.which("apt-get") and os.geteuid() == 0 and succeeds("apt-get", "update", "-qq"):
        succeeds("apt-get", "install", "-qq", "--yes", "--no-install-recommends", "chromium")
    if not succeeds(PYTHON, "-c", _FIND_CHROMIUM):
        succeeds(PYTHON, "-m", "playwright", "install", "chromium")


def test(arguments: list[str]) -> int:
    install("requirements-dev.txt")
    provide_chromium()
    checks = [
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy"],
        ["deno", "lint"],
    ]
    results = [
        succeeds(PYTHON, "-m", *check) for check in [*checks, ["pytest", *_IN_PARALLEL, *arguments]]
    ]
    return 0 if all(results) else 1


def serve(arguments: list[str]) -> int:
    install("requirements.txt")
    command = [PYTHON, str(ROOT / "app.py"), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that signals reach the server
    return subprocess.call(command)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("urllc-dash needs Python 3.11 or newer.")
    sys.exit(test(sys.argv[2:]) if sys.argv[1:2] == ["test"] else serve(sys.argv[1:]))
