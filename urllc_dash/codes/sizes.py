"""Where a code's n and k come from: the caller, a column, a trace's settings or a title."""

import re
from collections.abc import Iterator

from urllc_dash.codes.aff3ct import SIZE_SETTINGS, Settings
from urllc_dash.codes.columns import only
from urllc_dash.codes.curve import check_size
from urllc_dash.codes.errors import CodeCurveError, MissingSizeError
from urllc_dash.codes.table import Table
from urllc_dash.codes.text import cell_number
from urllc_dash.support.notation import quoted

# "n = 63", "N: 63" or the cells "n" and "63"; but not "k/n = 1/2", "n - k = 33", "k = 4 bytes"
# or a convolutional code's constraint length.
_NAMED = (
    r"(?i)(?<![\w/-])(?<![-/] )(?<!constraint length ){}\)?\"? *[=:,;\t][\s,;\"]*"
    r"(\d{{1,9}})(?![.,/]\d|\d|\s*bytes?\b)"
)
_PAIR = re.compile(r"[(\[] *(\d{1,9}) *[,;] *(\d{1,9}) *(?:[,;] *\d+ *)?[)\]]")


def find_sizes(
    table: Table, settings: Settings, given: dict[str, int | None]
) -> tuple[dict[str, int], str]:
    """n and k, and a sentence on their origin. What the caller gives wins over the file."""
    sizes, origins, doubts = {}, [], {}
    for name, value in given.items():
        stated, source = next(
            (found for found in _statements(name, table, settings) if found[0]), ([], "")
        )
        if value is not None:
            sizes[name] = check_size(name, value)
            differs = stated and sizes[name] not in stated
            other = f" (the file says {stated[0]:g})" if differs else ""
            origins.append(f"{name} = {sizes[name]} as given{other}")
        elif len(stated) == 1:
            sizes[name] = check_size(name, stated[0])
            origins.append(f"{name} = {sizes[name]} from {source}")
        else:
            doubts[name] = f"both {stated[0]:g} and {stated[1]:g}" if stated else ""
    if doubts:
        causes = (f"{name} as {why}" if why else f"no {name}" for name, why in doubts.items())
        raise MissingSizeError(
            f"the file gives {' and '.join(causes)}: supply {' and '.join(doubts)}, "
            "or add a title such as 'n=63, k=30'",
            *doubts,
        )
    return sizes, "; ".join(origins) + "."


def _statements(name: str, table: Table, settings: Settings) -> Iterator[tuple[list[float], str]]:
    """The distinct values that each source states, the most reliable source first."""
    if column := only(table.columns, name):
        values = _distinct([cells[column.position] for cells in table.rows.values()])
        if len(values) > 1:
            raise CodeCurveError(
                f"the column {quoted(column.heading)} holds both {values[0]:g} and {values[1]:g}: "
                "keep the rows of one code"
            )
        yield values, f"the column {quoted(column.heading)}"
    payload = ", as the payload without any CRC" if name == "k" else ""
    yield _distinct([settings.get(SIZE_SETTINGS[name], "")]), f"the trace's settings{payload}"
    text = "\n".join(re.sub(" +", " ", line.text) for line in table.prose)
    yield _distinct(re.findall(_NAMED.format(name), text)), "the title"
    pairs = [pair for pair in _PAIR.findall(text) if int(pair[0]) >= int(pair[1])]
    yield _distinct([pair["nk".index(name)] for pair in pairs]), "the title's (n, k)"


def _distinct(cells: list[str]) -> list[float]:
    numbers = (cell_number(cell, grouping=True) for cell in cells)
    return list(dict.fromkeys(number for number in numbers if number is not None))
