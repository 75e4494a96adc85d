"""Results go to standard output, and everything about them to standard error."""

import json
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from urllc_dash.exports.table import csv_text
from urllc_dash.support.notation import for_json
from urllc_dash.support.tables import text_table


def say(*lines: str) -> None:
    sys.stderr.writelines(f"{line}\n" for line in lines)


def print_table(rows: Mapping[str, str]) -> None:
    print(text_table(rows.items()))


def print_json(values: Any) -> None:
    print(json.dumps(for_json(values), indent=2, allow_nan=False))


def write_csv(columns: Mapping[str, Sequence[Any]], path: Path | None) -> None:
    text = csv_text([columns, *zip(*columns.values(), strict=True)])
    if path:
        path.write_text(text, encoding="utf-8")
    else:
        sys.stdout.write(text)


def show_progress(done: int, total: int) -> None:
    """On a terminal one line is redrawn; a log gets a line for each step."""
    end = "\r" if sys.stderr.isatty() and done < total else "\n"
    print(f"{done:,} of {total:,} cells ({100 * done // total} %)", end=end, file=sys.stderr)
