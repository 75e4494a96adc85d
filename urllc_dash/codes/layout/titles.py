"""Which runs of rows form one table, and which text belongs to each."""

import re
from dataclasses import replace
from itertools import pairwise

from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.codes.layout.headings import SNR_KINDS, Column, of_kind
from urllc_dash.codes.layout.series import MOST_CURVES, Series
from urllc_dash.codes.layout.table import Row, Table
from urllc_dash.codes.layout.text import Line, cell_number, split_cells, tidy

_NAMING = re.compile(r"(?i)\s*(title|name|legend|curve|running)\s*[=:]\s*(\S.*)")
_SIZE = re.compile(r"(?i)[(\[] *\d+ *[,;] *\d|\b[nk] *[=:] *\d")
_TRACE_SETTING = re.compile(r"\s*\*\* ")
_LINES_IN_A_NAME = 2


def titled_tables(tables: list[Table], footer: list[Line]) -> list[Series]:
    """A series for each table, with all its columns. Only if there are several are they named."""
    groups: list[list[Table]] = []
    for table in tables:
        if groups and _continues(groups[-1], table):
            groups[-1].append(table)
        else:
            groups.append([table])
    if len(groups) > MOST_CURVES:
        raise CodeCurveError(f"the file has more than {MOST_CURVES} tables")
    titles = [_texts(group[0].title) for group in groups]
    shared = titles[0][: _shared_length(titles)]
    labels = _labels(titles, len(shared)) if len(groups) > 1 else [""]
    nearby = titles[0] + _texts(footer)
    if any(map(_SIZE.search, _texts(footer))) and any(
        any(map(_SIZE.search, t)) for t in titles[1:]
    ):
        # Sizes stand below the tables too, so a caption may be of the table on either side.
        titles, shared = [[text for title in titles for text in title]] * len(titles), []
    titles[0] = titles[0][len(shared) :]
    found = []
    for group, title, label in zip(groups, titles, labels, strict=True):
        after = [line for table in group[1:] for line in table.title]
        after += footer if group is groups[-1] else []
        sizes_below = [text for text in _texts(footer) if _SIZE.search(text)]
        series = Series(
            label=label,
            columns=_named_from_above(group[0]),
            rows=[row for table in group for row in table.rows],
            own=title + _texts(after) + (sizes_below if group is not groups[-1] else []),
            shared=shared,
            nearby=nearby,
            skipped=[line for line in group[0].below + after if not line.is_comment],
        )
        found.append(series)
    return found


def _texts(lines: list[Line]) -> list[str]:
    return [line.text for line in lines]


def _continues(group: list[Table], table: Table) -> bool:
    """Whether `table` holds more of the rows before it, after a remark or a page's header."""
    last = group[-1]
    if table.columns != last.columns or (table.title and not table.repeats):
        return False
    if all(any(not line.is_comment for line in each.below) for each in (group[0], table)):
        return False  # each run has its name below one header
    before = _points(last, [row for each in group[-2:] for row in each.rows[-2:]][-2:])
    after = _points(table, table.rows)
    if not before or len({snr for snr, _ in after}) < 2:
        return True
    snrs = [snr for snr, _ in before + after[:2]]
    steps = [right - left for left, right in pairwise(snrs)]
    (_, higher), (_, lower) = sorted([before[-1], after[0]])
    onward = all(step >= 0 for step in steps) or all(step <= 0 for step in steps)
    remark = table.repeats and not group[0].below
    return onward and (remark or lower <= higher)


def _points(table: Table, rows: list[Row]) -> list[tuple[float, float]]:
    snr = of_kind(table.columns, *SNR_KINDS)[0].position
    rates = of_kind(table.columns, "error") or of_kind(table.columns, "ber")
    points = (
        (cell_number(cells[snr]), cell_number(cells[rates[0].position]) if rates else 0)
        for _, cells in rows
    )
    return [(snr, error or 0) for snr, error in points if snr is not None]


def _shared_length(titles: list[list[str]]) -> int:
    """How much of the first title is the file's: all but as many lines as later titles have."""
    if len(titles) == 1:
        return 0
    later = max(map(len, titles[1:]))
    if later and any(map(_TRACE_SETTING.match, titles[0])):
        return 0
    return max(len(titles[0]) - later, 0)


def _labels(titles: list[list[str]], shared: int) -> list[str]:
    """For each table, its stated name, or the lines of its title that not all tables have."""
    titles = [titles[0][shared:], *titles[1:]]
    common = set(titles[0]).intersection(*titles[1:])
    labels = []
    for number, title in enumerate(titles, start=1):
        distinct = [text for text in title if text not in common]
        stated = [match[2] for match in map(_NAMING.match, distinct) if match]
        label = ", ".join(map(tidy, stated[-1:] or distinct[-_LINES_IN_A_NAME:]))
        labels.append(label or f"table {number}")
    return labels


def _named_from_above(table: Table) -> list[Column]:
    """The columns, with the names that stand above blocks of repeated headings."""
    errors = of_kind(table.columns, "error")
    above = table.title[: len(table.title) - len(table.below)]
    if not above or len({column.heading for column in errors}) == len(errors):
        return table.columns
    cells = split_cells(above[-1].text, table.delimiter)
    starts = [-1, *(column.position for column in errors)]
    names = [tidy(" ".join(cells[left + 1 : right + 1])) for left, right in pairwise(starts)]
    if not all(names):
        return table.columns
    named = {
        column.position: replace(column, heading=f"{column.heading} {name}", rest=name.lower())
        for column, name in zip(errors, names, strict=True)
    }
    return [named.get(column.position, column) for column in table.columns]
