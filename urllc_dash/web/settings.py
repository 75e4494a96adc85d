"""How a server is set up: from flags, or from URLLC_DASH_* environment variables."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Self
from urllib.parse import unquote

from urllc_dash.scenario.parameters import Number
from urllc_dash.support.notation import quoted

_DEFAULT_PORT = 8050
ANY_SITE = "*"
# JupyterHub puts a user's name, often an e-mail address, into the path.
_PREFIX = re.compile(r"(/(?!\.\.?/)[\w.~@+=,:!$ -]+)*/")
_SITE = re.compile(r"https?://(\*\.)?[a-z\d-]+(\.[a-z\d-]+)*(:(\d{1,5}|\*))?", re.ASCII)
_CACHE_MB = Number(
    name="URLLC_DASH_CACHE_MB",
    label="Cache size",
    default=32,
    limits=(1, 65536),
    slider=(1, 1024, 1),
    whole=True,
    help="Megabytes of results that one process keeps.",
)


@dataclass(frozen=True)
class Settings:
    """`embed_in` lists the sites whose pages may show this one in a frame. `second_core` lets
    the server start a process for one, as it does by default if there are two for each worker."""

    url_prefix: str = "/"
    lessons: Path | None = None
    redis_url: str = ""
    cache_mb: int = _CACHE_MB.default
    embed_in: tuple[str, ...] = ()
    second_core: bool = False

    def __post_init__(self) -> None:
        prefix = f"/{unquote(self.url_prefix).strip('/')}/".replace("//", "/")
        if not _PREFIX.fullmatch(prefix):
            raise ValueError(
                f"url_prefix must be a path like /urllc/, not {quoted(self.url_prefix)}"
            )
        object.__setattr__(self, "url_prefix", prefix)
        object.__setattr__(self, "embed_in", tuple(map(_site, self.embed_in)))

    @classmethod
    def from_environment(cls) -> Self:
        lessons, megabytes = os.getenv("URLLC_DASH_LESSONS"), os.getenv(_CACHE_MB.name)
        return cls(
            url_prefix=os.getenv("URLLC_DASH_URL_PREFIX", "/"),
            lessons=Path(lessons) if lessons else None,
            redis_url=os.getenv("URLLC_DASH_REDIS_URL", ""),
            cache_mb=int(_CACHE_MB.parse(megabytes or str(_CACHE_MB.default)) or 0),
            embed_in=listed_sites(os.getenv("URLLC_DASH_EMBED_IN", "")),
            second_core=(os.cpu_count() or 1) >= 2 * workers_from_environment(),
        )


def listed_sites(text: str) -> tuple[str, ...]:
    return tuple(text.replace(",", " ").split())


def port_from_environment() -> int:
    """$PORT, by which hosting services say where to listen, or else the usual one."""
    if not (text := os.getenv("PORT", "").strip()):
        return _DEFAULT_PORT
    if not (text.isdecimal() and int(text) <= 65535):
        raise ValueError(f"PORT must be a whole number from 0 to 65535, not {quoted(text)}")
    return int(text)


def workers_from_environment() -> int:
    """$WEB_CONCURRENCY. One by default: workers share no results without Redis, so each would
    compute a student's link anew."""
    text = os.getenv("WEB_CONCURRENCY", "").strip() or "1"
    if not (text.isdecimal() and int(text) >= 1):
        raise ValueError(f"WEB_CONCURRENCY must be a whole number from 1 on, not {quoted(text)}")
    return int(text)


def _site(text: str) -> str:
    site = text.lower().removesuffix("/")
    if site != ANY_SITE and not _SITE.fullmatch(site):
        raise ValueError(
            "embed_in must list sites like https://moodle.example.org, without a path, or be *, "
            f"not {quoted(text)}"
        )
    return site
