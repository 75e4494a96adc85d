"""Sionna's JSON tables of block error rates: LDPC codes of 5G NR on AWGN.

The nesting is category → index → MCS → {SNR_db, CBS → {BLER}}. Category 0 is PUSCH and 1 is PDSCH,
the index is the MCS table, the code-block size CBS is k, and SNR_db is Es/N0. Sionna sends
k/rate coded bits, rounded up to whole symbols.
"""

import json
from collections.abc import Iterator
from typing import Any

from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.codes.layout.headings import Column
from urllc_dash.codes.layout.series import Series
from urllc_dash.codes.layout.table import Row
from urllc_dash.codes.layout.text import Line
from urllc_dash.support.notation import quoted

_RATE_UNIT = 1024
# The rates of the QPSK rows, which come first, in 3GPP TS 38.214, Tables 5.1.3.1-1 to -4.
_QPSK_RATES = {
    1: (120, 157, 193, 251, 308, 379, 449, 526, 602, 679),
    2: (120, 193, 308, 449, 602),
    3: (30, 40, 50, 64, 78, 99, 120, 157, 193, 251, 308, 379, 449, 526, 602),
    4: (120, 193, 449),
}
# The same for PUSCH with transform precoding: Tables 6.1.4.1-1 and -2, without π/2-BPSK.
_PRECODED_RATES = {1: _QPSK_RATES[1], 2: (*_QPSK_RATES[3], 679)}
_CATEGORIES = {0: "PUSCH", 1: "PDSCH"}
_COLUMNS = [Column(0, "SNR_db", "esn0"), Column(1, "BLER", "error")]
_LONGEST_KEY = 9  # digits
_NOTE = "Read as Sionna's table for 5G NR on AWGN, whose k includes any CRC."


def read_sionna(text: str) -> Iterator[Series]:
    """A series for each MCS and code-block size."""
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
    except CodeCurveError:
        raise
    except (ValueError, RecursionError) as error:
        raise CodeCurveError(f"the JSON is damaged: {quoted(error, 80)}") from None
    remarks = [f"{key}: {value}" for key, value in data.items() if isinstance(value, str)]
    tables = [
        (category, index, table)
        for category, entry in _numbered(data, "category")
        for index, table in _numbered(entry, "index")
    ]
    for category, index, table in tables:
        if category not in _CATEGORIES or index not in _QPSK_RATES:
            raise CodeCurveError(f"category {category}, index {index} is no MCS table of 5G NR")
        prefix = f"{_CATEGORIES[category]} table {index}, " if len(tables) > 1 else ""
        for mcs, entry in _numbered(table, "MCS"):
            rates, refusal = _rates(category, index, mcs)
            for k, block in _numbered(entry, "CBS"):
                label = f"{prefix}MCS {mcs}, k={k}"
                lengths = [
                    (2 * -(-k * _RATE_UNIT // (2 * rate)), f"the rate {rate}/{_RATE_UNIT}{case}")
                    for rate, case in rates.items()
                ]
                yield Series(
                    label=label,
                    columns=_COLUMNS,
                    rows=_rows(entry.get("SNR_db"), block.get("BLER"), label),
                    own=["Modulation: QPSK"],
                    shared=remarks,
                    notes=[_NOTE],
                    sizes={"n": lengths, "k": [(k, "the code-block size")]},
                    refusal=refusal,
                )


def _rates(category: int, index: int, mcs: int) -> tuple[dict[int, str], str]:
    """The rates that an MCS may have and in which case, or why it is not covered."""
    plain = _QPSK_RATES[index][mcs : mcs + 1]
    precoded = plain
    if _CATEGORIES[category] == "PUSCH" and index in _PRECODED_RATES:
        precoded = _PRECODED_RATES[index][mcs : mcs + 1]
    name = f"MCS {mcs} of {_CATEGORIES[category]} table {index}"
    if not precoded:
        return {}, f"{name} is 16QAM or denser: only BPSK and Gray QPSK on AWGN are covered"
    if not plain:
        return {}, f"{name} is QPSK only with transform precoding, which the file does not state"
    if plain == precoded:
        return {plain[0]: f" of MCS {mcs}"}, ""
    return {precoded[0]: " with transform precoding", plain[0]: " without"}, ""


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise CodeCurveError(f"the JSON has the key {quoted(key)} twice in one object")
        found[key] = value
    return found


def _numbered(parent: dict[str, Any], key: str) -> list[tuple[int, dict[str, Any]]]:
    children = parent.get(key)
    if not isinstance(children, dict) or not all(
        name.isdecimal() and len(name) <= _LONGEST_KEY and isinstance(child, dict)
        for name, child in children.items()
    ):
        raise CodeCurveError(
            f"the JSON has no numbered entries under '{key}', as Sionna's tables of block error "
            "rates do: save other tables as CSV"
        )
    return [(int(name), child) for name, child in children.items()]


def _rows(snrs: object, errors: object, label: str) -> list[Row]:
    if not (isinstance(snrs, list) and isinstance(errors, list) and len(snrs) == len(errors)):
        raise CodeCurveError(f"{label}: 'SNR_db' and 'BLER' must be lists of the same length")
    return [
        Row(Line(number, "", False, "value"), [str(snr), str(error)])
        for number, (snr, error) in enumerate(zip(snrs, errors, strict=True), start=1)
    ]
