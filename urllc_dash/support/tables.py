"""Small tables for a terminal and for a notebook."""

import html
from collections.abc import Iterable, Sequence

Row = Sequence[str]
MOST_ROWS = 20
GAP = "…"


def shown_rows(count: int) -> list[int]:
    """The first and last of many rows."""
    half = MOST_ROWS // 2
    return [*range(count)] if count <= MOST_ROWS else [*range(half), *range(count - half, count)]


def text_table(rows: Iterable[Row]) -> str:
    """
    >>> print(text_table([["n", "load"], ["100", "0.1"]]))
    n    load
    100  0.1
    """
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def html_table(caption: str, rows: Iterable[Row], *, has_head: bool) -> str:
    lines = []
    for number, row in enumerate(rows):
        tag = "th" if has_head and number == 0 else "td"
        lines.append("".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row))
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f"<table><caption>{html.escape(caption)}</caption>{body}</table>"
