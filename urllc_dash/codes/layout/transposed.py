"""Tables that run across, such as "SNR: 1; 2; 3" above "FER: 0.2; 0.03; 0.002"."""

import re
from collections.abc import Iterator
from itertools import dropwhile
from operator import not_
from typing import NamedTuple

from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.codes.layout.headings import SNR_KINDS, recognise
from urllc_dash.codes.layout.text import (
    DELIMITERS,
    MOST_LINES,
    SPACES,
    Line,
    cell_number,
    split_cells,
)
from urllc_dash.support.notation import quoted

_LISTED = re.compile(r"([^\[]{1,80}?) ?[:=] ?(?:(?:np\.)?array\()?\[([^\[\]]*)\]\)?")
_ASSIGNED = re.compile(r"(.+)[:=] ?([-+−.\d][^:=;|]*)")
_PARAMETER = re.compile(r"(?i)[ (]([a-z]|list|it|iter\w*|order|crc) ?= ?\d+\)?$")
_KINDS = (*SNR_KINDS, "error", "near error", "ber", "failures", "frames", "n", "k")


class _Vector(NamedTuple):
    line: Line
    heading: str
    is_snr: bool
    cells: list[str]


def turn_upright(lines: list[Line]) -> list[Line]:
    """The same lines with each such table turned, so that `find_tables` reads it.

    One row of SNRs serves every row of errors after it, until the next row of SNRs. If the file
    starts with errors, it serves those before it.
    """
    turned: list[Line] = []
    snrs: list[_Vector] = []
    rates: list[_Vector] = []
    snr_leads, served = None, False
    for line in [*lines, Line(0, "", is_comment=True)]:
        vector = None if line.is_comment else _vector(line)
        if vector and snr_leads is None:
            snr_leads = vector.is_snr
        if snrs and rates and (not vector or vector.is_snr == snr_leads):
            turned += _table(snrs, rates)
            snrs, rates, served = snrs if snr_leads else [], [], True
        if len(turned) > MOST_LINES:
            raise CodeCurveError(f"the file has more than {MOST_LINES} points")
        if not vector:
            turned += [line] if line.text else []
        elif vector.is_snr:
            snrs, served = [vector] if served else [*snrs, vector], False
        else:
            rates.append(vector)
    return turned


def _vector(line: Line) -> _Vector | None:
    """The line as a known heading and two or more values, mostly numbers, if it is that."""
    for heading, *values in _readings(line.text):
        if len(values) > 1 and any(cell_number(cell) is not None for cell in values[:2]):
            kind = recognise([heading])[0].kind
            numbers = sum(cell_number(cell) is not None for cell in values)
            if kind in ("n", "k") and numbers < 2:
                continue  # a title
            if kind in _KINDS and 2 * numbers > sum(map(bool, values)):
                return _Vector(line, heading, kind in SNR_KINDS, values)
    return None


def _readings(text: str) -> Iterator[list[str]]:
    """The ways to cut a line into a heading and its values."""
    if listed := _LISTED.fullmatch(text.strip(" ;,\t")):
        yield from ([listed[1], *split_cells(listed[2].strip(), each)] for each in DELIMITERS)
    for delimiter in DELIMITERS:
        heading, *values = list(dropwhile(not_, split_cells(text, delimiter))) or [""]
        if delimiter in SPACES and values[:1] in ([":"], ["="]):
            values = values[1:]
        # The first value shares the heading's cell in "FER: 0.1", but not in "FER L=8".
        if (first := _ASSIGNED.fullmatch(heading)) and not _PARAMETER.search(heading):
            heading, values = first[1], [*first[2].split(), *values]
        yield [heading.strip(" :="), *values]


def _table(snrs: list[_Vector], rates: list[_Vector]) -> list[Line]:
    vectors, length = snrs + rates, _filled(snrs[0])
    for vector in vectors:
        if not _filled(vector) <= length <= len(vector.cells):
            raise CodeCurveError(
                f"{vector.line.place} has {_filled(vector)} values of {quoted(vector.heading)} "
                f"for {length} SNRs"
            )
    header = snrs[0].line._replace(text="\t".join(vector.heading for vector in vectors))
    rows = ("\t".join(vector.cells[index] for vector in vectors) for index in range(length))
    return [header, *(Line(index, row, False, "value") for index, row in enumerate(rows, start=1))]


def _filled(vector: _Vector) -> int:
    return max(index for index, cell in enumerate(vector.cells, start=1) if cell)
