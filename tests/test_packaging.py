"""An installed copy serves the styled page from outside the checkout."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.harness import ROOT, Client, fetch, running


def pip(*words):
    flags = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([sys.executable, "-m", "pip", *map(str, words), *flags], check=True)


def files_in(folder):
    found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in found if "__pycache__" not in path.parts}


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_install_serves_the_styled_page(origin, tmp_path):
    if origin == "wheel":
        pip("wheel", ROOT, "--wheel-dir", tmp_path)
        (package,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("not a git checkout")
    site = tmp_path / "site"
    pip("install", package, "--target", site)
    if origin == "wheel":  # a git install has only what is committed
        assert files_in(site / "urllc_dash") == files_in(ROOT / "urllc_dash") | {
            Path("web/assets", path) for path in files_in(ROOT / "assets")
        }
    command = [str(next(site.glob("*/urllc-dash*"))), "--port", "{port}"]
    with running(command, {"PYTHONPATH": str(site)}, cwd=tmp_path) as server:
        linked = re.findall(r'(?:href|src)="/?(assets/[^"?]+)', fetch(server.url).decode())
        assert {path.name for path in (ROOT / "assets").iterdir()} == {p[7:] for p in linked}
        assert all(fetch(server.url + path) for path in linked)
        client = Client(server.url)
        assert client.move(lesson="capacity")["shown"] == ["frame-error"]
        assert client.post(dialog="method:frame-error")["dialog"]
