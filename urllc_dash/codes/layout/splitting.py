"""The curves within one table: side by side in columns, or one below the other in rows."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from urllc_dash.codes.layout.headings import RATE_KINDS, SNR_KINDS, Column, of_kind
from urllc_dash.codes.layout.series import Series, joined_label
from urllc_dash.codes.layout.table import Row
from urllc_dash.codes.layout.text import Line, cell_number, tidy

# Headings whose every value is another curve.
_NAMES = re.compile(
    r"((code|decoder|curve|scheme|series|channel|modulation)( name| type| model)?|name|label|legend"
    r"|decoding|algorithm|algo|method|variant|config|configuration|mod|mcs|l|list( size)?|crc"
    r"|(code ?)?rate|max iter\w*|modulation order|qm|(num )?bits per symbol)"
)
_CHANNEL = re.compile(r"(channel|modulation)( name| type| model| order)?|mod|qm|.*bits per symbol")
_REMARKS = re.compile(r"status|stop\w*( \w+)?|(note|comment|remark)s?|date|time\w*|host|errors")
_MEASURED = (*SNR_KINDS, *RATE_KINDS, "frames", "bits")

Groups = dict[tuple[str, ...], list[Row]]
Point = tuple[float, float]  # the SNR and the error as typed; the error is 0 where there is none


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
        name = error.owner if error.owner.strip(".0123456789") else error.heading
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
    varying = [
        column
        for column in others
        if len({row.cells[column.position] for row in series.rows}) > 1
        and not _REMARKS.fullmatch(column.words)
    ]
    keys: list[Column] = []
    groups, points = _grouped(series.rows, keys), _points(series) if varying else {}
    # Known names first, then text, then numbers: each is taken if those before leave work to do.
    for column in sorted(varying, key=lambda c: (not _is_name(c), _is_numeric(series.rows, c))):
        if any(_tells_apart(column, rows, points) for rows in groups.values()):
            keys.append(column)
            groups = _grouped(series.rows, keys)
    for values, rows in groups.items():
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
    values = ("",) * len(keys)
    groups: Groups = {} if rows else {values: []}
    spellings: dict[tuple[str, ...], tuple[str, ...]] = {}
    for row in rows:
        values = tuple(
            row.cells[c.position] or above for c, above in zip(keys, values, strict=True)
        )
        first = (
            values
            if values in groups
            else spellings.setdefault(tuple(map(_folded, values)), values)
        )
        groups.setdefault(first, []).append(row)
    return groups


def _folded(name: str) -> str:
    """A name without what differs when it is typed twice."""
    return unicodedata.normalize("NFKC", name).casefold().removesuffix(".0").rstrip(".")


def _tells_apart(column: Column, rows: list[Row], points: dict[Line, Point]) -> bool:
    """Whether the values under `column` stand for different curves among `rows`."""
    parts = list(_grouped(rows, [column]).values())
    if len(parts) == 1 or _CHANNEL.fullmatch(column.words):
        return len(parts) > 1
    curves = [[points[row.line] for row in part if row.line in points] for part in parts]
    mixed = not _is_one_curve([point for curve in curves for point in curve])
    if _is_name(column) and (mixed or len(parts) < len(rows)):
        return True
    spans = sorted((min(curve)[0], max(curve)[0]) for curve in curves if curve)
    if not any(right[0] <= left[1] for left, right in pairwise(spans)):
        return False
    if column.kind in ("n", "k"):
        return True
    # An unknown heading may be a measurement's, whose values recur by chance and in no order.
    stretches = all(len({snr for snr, _ in curve}) > 1 for curve in curves)
    in_runs = [row for part in parts for row in part] == rows
    snrs = [points[row.line][0] for row in rows if row.line in points]
    one_pass = sorted(set(snrs)) in (snrs, snrs[::-1])
    return stretches and (in_runs or (mixed and not one_pass) or not _is_numeric(rows, column))


def _by_restart(series: Series) -> Iterator[Series]:
    """A series for each pass over the SNRs, if the passes do not add up to one curve, or if
    blank lines stand between them and nowhere else."""
    points = list(_points(series).values())
    steps = [right[0] - left[0] for left, right in pairwise(points)]
    direction = next(filter(None, steps), 0)
    restarts = [index for index, step in enumerate(steps, start=1) if step * direction < 0]
    numbers = pairwise(row.line.number for row in series.rows)
    gaps = [index for index, (above, below) in enumerate(numbers, start=1) if below > above + 1]
    runs = [slice(left, right) for left, right in pairwise([0, *restarts, len(points)])]
    regular = restarts and len(points) == len(series.rows)
    regular = regular and all(len(dict(points[run])) > 1 for run in runs)
    if not regular or (gaps != restarts and _is_one_curve(points)):
        yield series
        return
    for rows in (series.rows[run] for run in runs):
        span = f"{rows[0].line.noun}s {rows[0].line.number} to {rows[-1].line.number}"
        yield replace(series, label=joined_label(series.label, span), rows=rows)


def _points(series: Series) -> dict[Line, Point]:
    """The rows that have an SNR, for comparing them."""
    snr = of_kind(series.columns, *SNR_KINDS)[0]
    rate = of_kind(series.columns, "error") or of_kind(series.columns, "failures")
    frames = of_kind(series.columns, "frames") if rate and rate[0].kind == "failures" else []
    points = {}
    for line, cells in series.rows:
        if (value := cell_number(cells[snr.position])) is not None:
            error = cell_number(cells[rate[0].position], grouping=bool(frames)) if rate else 0
            total = cell_number(cells[frames[0].position], grouping=True) if frames else 1
            points[line] = value, (error or 0) / (total or 1)
    return points


def _is_one_curve(points: list[Point]) -> bool:
    """Whether there is one error at each SNR, and it never rises."""
    observed = sorted(point for point in points if point[1])
    return all(right[1] <= left[1] for left, right in pairwise(observed))
