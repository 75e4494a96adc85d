"""Run the tests with the oldest version of each dependency that pyproject.toml allows.

Needs the package index and Python 3.11, which has wheels of them all. Run from the checkout:

    python -m scripts.check_bounds [arguments of pytest]
"""

import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

from packaging.requirements import Requirement

from benchmarks.harness import ROOT

# Between them, these reach every dependency.
_TESTS = (
    "tests/test_reference_values.py",
    "tests/simulation/test_runs.py",
    "tests/codes/test_workbook.py",
    "tests/figures",
    "tests/web",
)


def oldest(declared: str) -> str:
    requirement = Requirement(declared)
    bounds = [one.version for one in requirement.specifier if one.operator == ">="]
    if not bounds:
        raise ValueError(f"{declared} has no lower bound")
    return f"{requirement.name}=={bounds[0]}" + f"; {requirement.marker}" * bool(requirement.marker)


def oldest_dependencies() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return list(map(oldest, project["dependencies"] + project["optional-dependencies"]["deploy"]))


def check(folder: Path, arguments: list[str]) -> int:
    venv.create(folder, with_pip=True)
    python = str(folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    lines = (ROOT / "requirements-dev.txt").read_text().splitlines()
    tools, pins = [line for line in lines if line[:1].isalpha()], oldest_dependencies()
    print("Installing", *pins, sep="\n  ", flush=True)
    install = [python, "-m", "pip", "install", "--quiet", "--only-binary", ":all:", *pins, *tools]
    return subprocess.call(install) or subprocess.call(
        [python, "-m", "pytest", "-q", *(arguments or _TESTS)], cwd=ROOT
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(check(Path(temporary), sys.argv[1:]))
