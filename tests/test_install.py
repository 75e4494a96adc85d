"""What `run.py` installs, from a folder in place of the package index."""

import subprocess
import sys
import tarfile
import zipfile

import pytest
from packaging.requirements import Requirement

import run
from benchmarks.harness import ROOT
from scripts.check_bounds import oldest_dependencies


def test_without_wheels_of_the_pins_it_takes_others_and_never_builds(tmp_path, monkeypatch, capfd):
    (tmp_path / "requirements.txt").write_text("demo==1.0\n")
    (tmp_path / "pyproject.toml").write_text('[project]\ndependencies = ["demo>=1"]\n')
    (tmp_path / "setup.py").write_text("raise SystemExit('a build has started')")
    with tarfile.open(tmp_path / "demo-1.0.tar.gz", "w:gz") as source:
        source.add(tmp_path / "setup.py", "demo-1.0/setup.py")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    monkeypatch.setattr(run, "PYTHON", run.PYTHON.replace(str(run.ROOT), str(tmp_path)))
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "VENV", tmp_path / ".venv")
    with pytest.raises(SystemExit, match=f"no wheels for Python 3.{sys.version_info.minor} yet"):
        run.install("requirements.txt")
    assert "No matching distribution found for demo==1.0" in capfd.readouterr().err

    with zipfile.ZipFile(tmp_path / "demo-2.0-py3-none-any.whl", "w") as wheel:
        wheel.writestr("demo.py", "")
        for name, text in {
            "METADATA": "Metadata-Version: 2.1\nName: demo\nVersion: 2.0\n",
            "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
            "RECORD": "",
        }.items():
            wheel.writestr(f"demo-2.0.dist-info/{name}", text)
    run.install("requirements.txt")
    assert "Trying the newest versions" in capfd.readouterr().out
    subprocess.run([run.PYTHON, "-c", "import demo"], check=True)


def test_the_pins_lie_within_the_declared_bounds():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pinned = [Requirement(line) for line in lines if line[:1].isalpha()]
    versions = {pin.name.lower(): next(iter(pin.specifier)).version for pin in pinned}
    declared = {one.name: one for one in map(Requirement, run.unpinned("requirements.txt"))}
    assert all(versions[name] in one.specifier for name, one in declared.items())
    assert "5.0" not in declared["dash"].specifier and "2.0.2" not in declared["numpy"].specifier
    assert len(oldest_dependencies()) > len(declared)  # each has a lower bound
    assert {"pytest", "redis>=5"} < set(run.unpinned("requirements-dev.txt"))
