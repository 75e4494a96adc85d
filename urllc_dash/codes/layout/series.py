"""One curve's cells, and all that its file says about it."""

from dataclasses import dataclass, field

from urllc_dash.codes.layout.headings import Column
from urllc_dash.codes.layout.table import Row
from urllc_dash.codes.layout.text import Line

MOST_CURVES = 300  # twice what one of Sionna's tables holds


@dataclass(frozen=True, kw_only=True)
class Series:
    """`columns` are those that belong to this curve. What is said about it comes in three ranks:
    `own` text is about it alone, `shared` text about the whole file, and `nearby` text may be
    about another curve, so that it can rule this one out but gives it no size."""

    label: str = ""
    columns: list[Column]
    rows: list[Row]
    own: list[str] = field(default_factory=list)
    shared: list[str] = field(default_factory=list)
    nearby: list[str] = field(default_factory=list)
    skipped: list[Line] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # For a format that fixes the sizes: the values that n and k may have, and their origin.
    sizes: dict[str, list[tuple[int, str]]] = field(default_factory=dict)
    refusal: str = ""


def joined_label(*parts: str) -> str:
    return ", ".join(filter(None, parts))
