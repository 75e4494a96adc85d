"""Build the Dockerfile with buildah on a stand-in base, and serve the page from it.

Needs root on Debian, with buildah and debootstrap; takes a few minutes. No image registry is used.
The image's own command runs as its own user, on a read-only root, and for some seconds listens on
all addresses, as it does for a hosting service. Run from the checkout:

    python -m scripts.check_image
"""

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from benchmarks.harness import ROOT, Client, fetch, running

_CERTIFICATES = "etc/ssl/certs/ca-certificates.crt"
_ENTER = """set -e
root=$1 user=$2 directory=$3; shift 3
mount --bind "$root" "$root" && mount -o remount,bind,ro "$root"
mount --rbind /dev "$root/dev" && mount -t proc proc "$root/proc"
if touch "$root/tmp/probe" 2>/dev/null; then echo "the root is writable" >&2; exit 1; fi
exec /usr/sbin/chroot --userspec="$user:$user" "$root" env --chdir="$directory" "$@"
"""


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def build(work: Path) -> tuple[str, dict[str, Any]]:
    """The root file system and the configuration of the built image."""
    storage = ("--root", work / "storage", "--runroot", work / "run", "--storage-driver", "vfs")

    def buildah(*words: str | Path) -> str:
        return output("buildah", *storage, *words)

    targets = output("apt-get", "indextargets", "--format", "$(RELEASE) $(REPO_URI)").splitlines()
    release, mirror = min(map(str.split, targets), key=lambda target: len(target[0]))
    base = work / "base"
    packages = "--include=python3,python3-venv,ca-certificates"
    output("debootstrap", "--variant=minbase", packages, release, base, mirror)
    shutil.copy(Path("/", _CERTIFICATES), base / _CERTIFICATES)
    container = buildah("from", "scratch")
    buildah("add", container, base, "/")
    path = "PATH=/usr/sbin:/usr/bin:/sbin:/bin"
    buildah("config", "--env", path, "--env", f"PIP_CERT=/{_CERTIFICATES}", container)
    buildah("commit", container, "stand-in")

    flags = (
        "--isolation",
        "chroot",
        "--format",
        "docker",
        "--build-arg",
        "BASE=localhost/stand-in",
    )
    buildah("build", *flags, "--tag", "urllc-dash", ROOT)
    config = json.loads(buildah("inspect", "--type", "image", "urllc-dash"))["Docker"]["config"]
    return buildah("mount", buildah("from", "localhost/urllc-dash")), config


def check(root: str, config: dict[str, Any]) -> None:
    def inside(port: str, command: list[str]) -> list[str]:
        enter = ["unshare", "--mount", "sh", "-c", _ENTER, "sh", root, config["User"]]
        return [*enter, config["WorkingDir"], *config["Env"], f"PORT={port}", *command]

    with running(inside("{port}", config["Cmd"]), stderr=None) as server:
        user = Path(f"/proc/{server.process.pid}").stat().st_uid
        styles = re.findall(r'href="/(assets/[^"]+\.css[^"]*)"', fetch(server.url).decode())
        reply = Client(server.url).move(n=60)
        output(*inside(str(urlsplit(server.url).port), config["Healthcheck"]["Test"][1:]))
        findings = {
            f"runs as user {user}, not root": user != 0,
            f"serves {len(styles)} style sheets": styles
            and all(fetch(server.url + s) for s in styles),
            f"draws {len(reply['plots'])} plots": len(reply["plots"]) == 4,
        }
    findings[
        f"stops on SIGTERM with status {server.process.returncode}"
    ] = not server.process.returncode
    for finding, holds in findings.items():
        print("ok    " if holds else "FAILED", finding)
    if not all(findings.values()):
        raise SystemExit(1)
    print("ok     listens on $PORT and passes its health check, on a read-only root")


if __name__ == "__main__":
    if os.geteuid() or not (shutil.which("buildah") and shutil.which("debootstrap")):
        raise SystemExit("Run this as root, with buildah and debootstrap installed.")
    with tempfile.TemporaryDirectory() as folder:
        check(*build(Path(folder)))
