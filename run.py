"""Set up `.venv` beside this file, then serve the dashboard or run the checks.

python run.py [flags of urllc-dash]
python run.py test [flags of pytest]
"""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
_LINTERS = ("ruff check .", "ruff format --check .", "mypy", "deno lint")
_IN_PARALLEL = ("--numprocesses", "auto", "--maxprocesses", "4", "--dist", "worksteal")
_FIND_CHROMIUM = """
from playwright.sync_api import sync_playwright
from benchmarks.harness import find_chromium
with sync_playwright() as playwright:
    raise SystemExit(find_chromium(playwright) is None)
"""


def succeeds(*command: str) -> bool:
    return subprocess.run(command, cwd=ROOT, check=False).returncode == 0


def unpinned(requirements: str) -> list[str]:
    """What the project itself declares, and for the tests also the names of their tools."""
    import tomllib  # not at the top, where an old Python would fail before it is told why

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    if requirements == "requirements.txt":
        return list(project["dependencies"])
    tools = re.findall(r"^([\w.-]+)==", (ROOT / requirements).read_text(), re.MULTILINE)
    return [*project["dependencies"], *project["optional-dependencies"]["deploy"], *tools]


def install(requirements: str) -> None:
    """Install a requirements file, unless the same pins already are. Only wheels are taken,
    since building NumPy or SciPy needs compilers and an hour."""
    pins = "".join(path.read_text() for path in sorted(ROOT.glob("requirements*.txt")))
    stamp = VENV / f"installed-{requirements}"
    if stamp.exists() and stamp.read_text() == pins and Path(PYTHON).exists():
        return
    print(f"Installing {requirements} into {VENV} ...", flush=True)
    if not succeeds(sys.executable, "-m", "venv", str(VENV)):
        sys.exit("Could not make .venv; on Debian or Ubuntu, install python3-venv first.")
    pip = PYTHON, "-m", "pip", "install", "--quiet", "--no-compile", "--only-binary", ":all:"
    if not succeeds(*pip, "-r", requirements):
        python = f"Python {sys.version_info.major}.{sys.version_info.minor}"
        print(
            f"The tested versions could not be installed; they may have no wheels for {python}. "
            "Trying the newest versions that have ...",
            flush=True,
        )
        if not succeeds(*pip, *unpinned(requirements)):
            sys.exit(
                "Could not install the packages; pip's message is above. If the network works, "
                f"some have no wheels for {python} yet: use an older Python, from 3.11 on."
            )
    stamp.write_text(pins)


def provide_chromium() -> None:
    """Without one, the browser tests say that they were skipped; under CI they fail."""
    if succeeds(PYTHON, "-c", _FIND_CHROMIUM):
        return
    print("Installing Chromium for the browser tests ...", flush=True)
    if shutil.which("apt-get") and os.geteuid() == 0 and succeeds("apt-get", "update", "-qq"):
        apt = "apt-get", "install", "-qq", "--yes", "--no-install-recommends"
        if not succeeds(*apt, "chromium-headless-shell"):
            succeeds(*apt, "chromium")
    if not succeeds(PYTHON, "-c", _FIND_CHROMIUM):
        succeeds(PYTHON, "-m", "playwright", "install", "chromium")


def keep_bytecode() -> None:
    """Where it may not be written beside the source, keep it in `.venv`. Otherwise every server
    that a test starts compiles SciPy and Dash anew."""
    if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
        os.environ["PYTHONPYCACHEPREFIX"] = str(VENV / "bytecode")


def lint() -> bool:
    results = [succeeds(PYTHON, "-m", *check.split()) for check in _LINTERS]
    return all(results)


def test(arguments: list[str]) -> int:
    install("requirements-dev.txt")
    keep_bytecode()
    with ThreadPoolExecutor() as beside:  # installing Chromium leaves a core idle
        clean = beside.submit(lint)
        provide_chromium()
    passed = succeeds(PYTHON, "-m", "pytest", *_IN_PARALLEL, *arguments)
    return 0 if passed and clean.result() else 1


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
