"""The curves within one table: side by side in columns, or one below the other in rows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from urllc_dash.codes.layout.headings import RATE_KINDS, SNR_KINDS, Column, of_kind
from urllc_dash.codes.layout.series import Series, joined_label
from urllc_dash.codes.layout.table import Row
from urllc_dash.codes.layout.text import cell_number, tidy

# Headings whose every value is another curve.
_NAMES = re.compile(
    r"((code|decoder|curve|scheme|series|channel|modulation)( name| type| model)?|name|label|legend"
    r"|decoding|algorithm|algo|method|variant|config|configuration|mod|mcs|l|list( size)?|crc"
    r"|(code ?)?rate|max iter\w*|modulation order|qm|(num )?bits per symbol)"
)
_CHANNEL = re.compile(r"(channel|modulation)( name| type| model| order)?|mod|qm|.*bits per symbol")
_REMARKS = re.compile(r"status|stop\w*( \w+)?|(note|comment|remark)s?|date|time\w*|host")
_MEASURED = (*SNR_KINDS, *RATE_KINDS, "frames", "bits")

Groups = dict[tuple[str, ...], list[Row]]


def split_table(table: Series) -> Iterator[Series]:
    """One series for each curve in a table."""
    for series in _by_column(table):
        for named in _by_name(series):
            yield from _by_restart(named)


def _by_column(table: Series) -> Iterator[Series]:
    """A series for each frame-error column. In tables side by side, each keeps to its own."""
    errors = of_kind(table.columns, "error")
    # Beside the error itself, "FER (95% CI)" is its interval.
    errors = [column for column in errors if not column.cites_confidence] or errors
    blocks = _blocks(table.columns)
    if not errors and len(blocks) > 1:
        errors = of_kind(table.columns, "failures")
    if not errors:
        yield table
    for error in errors:
        block = next(block for block in blocks if error in block)
        several = len(errors) > 1
        rivals = ("error", "failures") if several else ("error",)
        columns = [column for column in block if column == error or column.kind not in rivals]
        snrs = of_kind(block, *SNR_KINDS)
        rows = [row for row in table.rows if any(row.cells[snr.position] for snr in snrs)]
        name = error.owner or error.heading
        if sum(other.heading == error.heading for other in errors) > 1:
            name += f" in column {error.position + 1}"
        yield replace(
            table,
            label=joined_label(table.label, name if several else ""),
            columns=columns,
            rows=rows,
            own=[error.owner] if several else [*table.own, error.owner],
            shared=table.own + table.shared if several else table.shared,
        )


def _blocks(columns: list[Column]) -> list[list[Column]]:
    """The columns, cut wherever a whole table is followed by the start of another."""
    leading = of_kind(columns, *SNR_KINDS, "error", "failures", "ber")
    start = SNR_KINDS if leading[0].kind in SNR_KINDS else (leading[0].kind,)
    blocks: list[list[Column]] = [[]]
    for column in columns:
        last, ahead = blocks[-1], columns[column.position :]
        if column.kind in start and _is_whole(last) and _is_whole(ahead):
            # A table's leading columns, such as its name, come after a gap or repeat the first.
            cuts = [i for i, c in enumerate(last) if i and c.heading in ("", last[0].heading)]
            cut = next((i for i in cuts if _is_whole(last[:i])), len(last))
            blocks[-1:] = [last[:cut], last[cut:]]
        blocks[-1].append(column)
    return blocks


def _is_whole(columns: list[Column]) -> bool:
    return bool(of_kind(columns, *SNR_KINDS) and of_kind(columns, *RATE_KINDS))


def _by_name(series: Series) -> Iterator[Series]:
    """A series for each value in the columns that tell curves apart."""
    others = [column for column in series.columns if column.kind not in _MEASURED]
    keys: list[Column] = []
    # Known names first, then text, then numbers: each is taken if those before leave work to do.
    for column in sorted(others, key=lambda c: (not _is_name(c), _is_numeric(series.rows, c))):
        if _tells_apart(series, keys, column):
            keys.append(column)
    for values, rows in _grouped(series.rows, keys).items():
        stated = dict(zip(keys, values, strict=True))
        names = [
            f"{column.heading}={value}" if cell_number(value) is not None else value
            for column, value in stated.items()
        ]
        for column in others:
            if len(held := {row.cells[column.position] for row in rows} - {""}) == 1:
                stated[column] = held.pop()
        said = [
            f"{column.heading}: {value}"
            for column, value in stated.items()
            if value and not column.kind and (_is_name(column) or cell_number(value) is None)
        ]
        yield replace(
            series,
            label=joined_label(series.label, *map(tidy, names)),
            rows=rows,
            own=said + series.own if not keys else said,
            shared=series.own + series.shared if keys else series.shared,
        )


def _is_name(column: Column) -> bool:
    return _NAMES.fullmatch(column.words) is not None


def _is_numeric(rows: list[Row], column: Column) -> bool:
    cells = {row.cells[column.position] for row in rows} - {""}
    return all(cell_number(cell) is not None for cell in cells)


def _grouped(rows: list[Row], keys: list[Column]) -> Groups:
    """Rows by their cells under `keys`. A blank repeats the cell above, as a merged cell does."""
    groups: Groups = {} if rows else {("",) * len(keys): []}
    values = ("",) * len(keys)
    for row in rows:
        values = tuple(
            row.cells[c.position] or above for c, above in zip(keys, values, strict=True)
        )
        groups.setdefault(values, []).append(row)
    return groups


def _tells_apart(series: Series, keys: list[Column], column: Column) -> bool:
    for rows in _grouped(series.rows, keys).values():
        parts = list(_grouped(rows, [column]).values())
        if len(parts) == 1 or _REMARKS.fullmatch(column.words):
            continue
        if _CHANNEL.fullmatch(column.words):
            return True
        mixed = not _is_one_curve(_points(series, rows))
        if _is_name(column) and (mixed or len(parts) < len(rows)):
            return True
        curves = [_points(series, part) for part in parts]
        spans = sorted((min(points)[0], max(points)[0]) for points in curves if points)
        overlap = any(right[0] <= left[1] for left, right in pairwise(spans))
        if column.kind in ("n", "k") and overlap:
            return True
        # An unknown heading counts only if each of its values has a stretch of curve to itself.
        stretches = all(len({snr for snr, _ in points}) > 1 for points in curves)
        if overlap and stretches and (mixed or not _is_numeric(rows, column)):
            return True
    return False


def _by_restart(series: Series) -> Iterator[Series]:
    """A series for each pass over the SNRs, if the passes do not add up to one curve."""
    points = _points(series, series.rows)
    if len(points) == len(series.rows) and not _is_one_curve(points):
        steps = [right[0] - left[0] for left, right in pairwise(points)]
        direction = next(filter(None, steps), 0)
        starts = [0, *(i for i, step in enumerate(steps, 1) if step * direction < 0), len(points)]
        runs = [slice(left, right) for left, right in pairwise(starts)]
        if len(runs) > 1 and all(len(points[run]) > 1 for run in runs):
            for rows in (series.rows[run] for run in runs):
                span = f"{rows[0].line.noun}s {rows[0].line.number} to {rows[-1].line.number}"
                yield replace(series, label=joined_label(series.label, span), rows=rows)
            return
    yield series


def _points(series: Series, rows: list[Row]) -> list[tuple[float, float]]:
    """(SNR, error) as typed, for comparing rows; the error is 0 where there is none."""
    snr = of_kind(series.columns, *SNR_KINDS)[0]
    rate = of_kind(series.columns, "error") or of_kind(series.columns, "failures")
    frames = of_kind(series.columns, "frames") if rate and rate[0].kind == "failures" else []
    points = []
    for _, cells in rows:
        if (value := cell_number(cells[snr.position])) is not None:
            error = cell_number(cells[rate[0].position]) if rate else 0
            total = cell_number(cells[frames[0].position], grouping=True) if frames else 1
            points.append((value, (error or 0) / (total or 1)))
    return points


def _is_one_curve(points: list[tuple[float, float]]) -> bool:
    """Whether there is one error at each SNR, and it never rises."""
    observed = sorted(point for point in points if point[1])
    return all(right[1] <= left[1] for left, right in pairwise(observed))
