"""How a server is set up: from flags, or from URLLC_DASH_* environment variables."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from urllc_dash.scenario.parameters import Number
from urllc_dash.support.notation import quoted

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
    url_prefix: str = "/"
    lessons: Path | None = None
    redis_url: str = ""
    cache_mb: int = _CACHE_MB.default

    def __post_init__(self) -> None:
        prefix = f"/{self.url_prefix.strip('/')}/".replace("//", "/")
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*/", prefix, re.ASCII):
            raise ValueError(
                f"url_prefix must be a path like /urllc/, not {quoted(self.url_prefix)}"
            )
        object.__setattr__(self, "url_prefix", prefix)

    @classmethod
    def from_environment(cls) -> Self:
        lessons, megabytes = os.getenv("URLLC_DASH_LESSONS"), os.getenv(_CACHE_MB.name)
        return cls(
            url_prefix=os.getenv("URLLC_DASH_URL_PREFIX", "/"),
            lessons=Path(lessons) if lessons else None,
            redis_url=os.getenv("URLLC_DASH_REDIS_URL", ""),
            cache_mb=int(_CACHE_MB.parse(megabytes or str(_CACHE_MB.default)) or 0),
        )
