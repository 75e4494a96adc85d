"""A code's n and k: the caller's, or else what all the file's sources agree on."""

import re
from typing import NamedTuple

from urllc_dash.codes.curve import check_size
from urllc_dash.codes.errors import CodeCurveError, MissingSizeError, NotCoveredError
from urllc_dash.codes.layout.headings import of_kind, only
from urllc_dash.codes.layout.series import Series
from urllc_dash.codes.layout.text import cell_number
from urllc_dash.codes.meaning.aff3ct import SIZE_SETTINGS, read_settings
from urllc_dash.codes.meaning.title_sizes import Claim, symbol_bits, title_claims
from urllc_dash.support.notation import quoted

_NAMES = ("n", "k")
_MOST_NAMED = 4  # candidates in a message
_LARGEST_EXPONENT = 20  # of a length written as n for 2^n
_CRC = re.compile(r"(?i)(?<!no )(?<!without )(?<![a-z])crc")
_RATE = re.compile(r"(?i)\b(?:rate|r)[ =:-]{1,3}(?:(\d{1,5})/([1-9]\d{0,4})|(0\.\d+))\b")
_OTHER_RATE = re.compile(r"(?i)crc|mother|punctur|shorten|outer|inner|match|repeat|repetition")
_RATE_SLACK = 1.25  # a nominal rate ignores tail bits and rounding


class Sizes(NamedTuple):
    """`inferred` names those of n and k that neither the caller nor the format vouches for."""

    n: int
    k: int
    inferred: tuple[str, ...]
    notes: list[str]


def find_sizes(series: Series, given: dict[str, int | None], modulation: str) -> Sizes:
    """The sizes of a curve. What the caller gives wins over the file.

    Raises:
        MissingSizeError: If a size is neither given nor stated beyond doubt.
    """
    context = "\n".join(series.own + series.shared)
    fixed = {name: _fixed(name, series) for name in _NAMES}
    claims = _stated(series, context, modulation) if not all(fixed.values()) else {}
    claims |= {name: found for name, found in fixed.items() if found}
    sizes: dict[str, int] = {}
    origins, doubts = [], {}
    for name in _NAMES:
        if name == "k" and not fixed["k"]:
            claims["k"] += _counted_bits(series, sizes.get("n"), claims["k"])
        values = list(dict.fromkeys(claim.value for claim in claims[name]))
        firm = [claim for claim in claims[name] if claim.firm]
        if given[name] is not None:
            sizes[name] = check_size(name, given[name])
            other = f" (the file says {values[0]})" if values and sizes[name] not in values else ""
            origins.append(f"{name} = {sizes[name]} as given{other}")
        elif len(values) == 1 and firm:
            sizes[name] = values[0]
            origins.append(f"{name} = {values[0]} from {firm[0].source}")
        else:
            doubts[name] = _candidates(name, claims[name])
    if doubts:
        raise MissingSizeError(
            f"the file gives {' and '.join(doubts.values())}: supply {' and '.join(doubts)}"
            + (
                ""
                if any(claims[name] for name in doubts)
                else ", or add a title such as 'n=63, k=30'"
            ),
            *doubts,
        )
    inferred = tuple(name for name in _NAMES if given[name] is None and not fixed[name])
    _check_together(sizes["n"], sizes["k"], inferred, context)
    notes = ["; ".join(origins) + "."]
    if "k" in inferred and _CRC.search(context) and all(claim.is_pair for claim in claims["k"]):
        notes.append(
            f"Warning: the file mentions a CRC. If k = {sizes['k']} includes it, supply k."
        )
    return Sizes(sizes["n"], sizes["k"], inferred, notes)


def _fixed(name: str, series: Series) -> list[Claim]:
    """What a program's own format states. Beside that, a title is only a name."""
    if name in series.sizes:
        return [Claim(*claim) for claim in series.sizes[name]]
    value = read_settings(series.own + series.shared).get(SIZE_SETTINGS[name], "")
    source = "the trace's settings" + (", as the payload without any CRC" if name == "k" else "")
    return [Claim(int(value), source)] if re.fullmatch(r"\d{1,9}", value) else []


def _stated(series: Series, context: str, modulation: str) -> dict[str, list[Claim]]:
    """The claims of columns and titles, without those that another one explains."""
    claims = {
        name: _column(name, series) + title_claims(name, series.own, context) for name in _NAMES
    }
    # A title above several codes may list them all; a curve that names its own needs none of it.
    if not (series.label and all(claims.values())):
        for name in _NAMES:
            claims[name] += title_claims(name, series.shared, context)
    lengths = {claim.value for claim in claims["n"]}
    claims["n"] = [
        claim
        for claim in claims["n"]
        if claim.is_pair or claim.value > _LARGEST_EXPONENT or 2**claim.value not in lengths
    ]
    payloads = [claim.value for claim in claims["k"] if claim.firm and not claim.is_pair]
    if payloads and _CRC.search(context):
        claims["k"] = [c for c in claims["k"] if not (c.is_pair and c.value > max(payloads))]
    if modulation == "QPSK":
        claims["n"] = [doubt for claim in claims["n"] for doubt in _in_real_uses(claim)]
    bits = symbol_bits(context, min((claim.value for claim in claims["n"]), default=None))
    return claims if bits == 1 else {name: _in_bits(claims[name], bits) for name in _NAMES}


def _column(name: str, series: Series) -> list[Claim]:
    if not (column := only(series.columns, name)):
        return []
    cells = dict.fromkeys(row.cells[column.position] for row in series.rows)
    numbers = (cell_number(cell, grouping=True) for cell in cells)
    values = list(dict.fromkeys(number for number in numbers if number is not None))
    source = f"the column {quoted(column.heading)}"
    if len(values) > 1:
        raise CodeCurveError(
            f"{source} holds both {values[0]:g} and {values[1]:g}: keep the rows of one code, "
            "or rename the column if it is no size"
        )
    if values and not values[0].is_integer():
        raise CodeCurveError(f"{source} holds {values[0]:g}, which is not a whole number")
    return [Claim(int(value), source) for value in values]


def _in_real_uses(claim: Claim) -> list[Claim]:
    """Under QPSK, a length in symbols or channel uses may be half the coded bits."""
    if not re.search("(?i)uses|symbols", claim.source):
        return [claim]
    return [claim, Claim(2 * claim.value, "two bits a QPSK symbol", firm=False)]


def _in_bits(claims: list[Claim], bits: int | None) -> list[Claim]:
    """A non-binary code's sizes count symbols, unless they say otherwise."""
    if explicit := [claim for claim in claims if "bits" in claim.source.lower()]:
        return explicit
    doubts = [Claim(c.value, f"{c.source}, which may count symbols", firm=False) for c in claims]
    if bits:
        doubts += [Claim(c.value * bits, f"{bits} bits a symbol", firm=False) for c in claims]
    return doubts


def _counted_bits(series: Series, n: int | None, stated: list[Claim]) -> list[Claim]:
    """Sionna counts the bits that it compares: k a block, or n if it compares codewords."""
    bits, frames = (of_kind(series.columns, kind) for kind in ("bits", "frames"))
    if len(bits) != 1 or len(frames) != 1:
        return []
    counts = (
        [cell_number(row.cells[column.position], grouping=True) for column in bits + frames]
        for row in series.rows
    )
    ratios = {total / blocks for total, blocks in counts if total and blocks}
    if len(ratios) != 1 or not (ratio := ratios.pop()).is_integer() or (ratio == n and stated):
        return []
    source = f"{quoted(bits[0].heading)} over {quoted(frames[0].heading)}"
    return [Claim(int(ratio), source, firm=ratio != n)]


def _candidates(name: str, claims: list[Claim]) -> str:
    sources: dict[int, str] = {}
    for claim in claims:
        sources.setdefault(claim.value, claim.source)
    named = [f"{value} (from {source})" for value, source in sources.items()][:_MOST_NAMED]
    if len(named) == 1:
        return f"{name} only as {named[0]}"
    return f"{name} as {' or '.join(named)}" if named else f"no {name}"


def _check_together(n: int, k: int, inferred: tuple[str, ...], context: str) -> None:
    """Ask about inferred sizes that contradict each other or a stated rate."""
    ask = f"supply {' and '.join(inferred)}"
    if inferred and not n >= k > 0:
        power = f" (or is n = 2^{n} = {2**n}?)" if n <= _LARGEST_EXPONENT and 2**n > k else ""
        raise MissingSizeError(f"no code has n = {n} and k = {k}{power}: {ask}", *inferred)
    rates = [float(real or int(top) / int(bottom)) for top, bottom, real in _RATE.findall(context)]
    fits = (1 / _RATE_SLACK <= rate * n / k <= _RATE_SLACK for rate in rates)
    if inferred and rates and not any(fits) and not _OTHER_RATE.search(context):
        message = f"n = {n} and k = {k} do not give the file's rate of {rates[0]:.3g}: {ask}"
        raise MissingSizeError(message, *inferred)
    for name, value in zip(_NAMES, (n, k), strict=True):
        try:
            check_size(name, value)
        except CodeCurveError as error:
            if name in inferred:
                message = f"{error}: if the file means something else by it, supply {name}"
                raise MissingSizeError(message, name) from None
            raise NotCoveredError(str(error)) from None
