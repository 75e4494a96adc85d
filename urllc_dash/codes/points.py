"""A table's numbers as SNRs in our convention and as frame errors."""

import math

from urllc_dash.codes.columns import SNR_KINDS, Column, only
from urllc_dash.codes.curve import LARGEST_SNR_DB
from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.codes.table import Table
from urllc_dash.codes.text import cell_number
from urllc_dash.support.notation import quoted

_BLANK = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "-nan", "null", "none"}
_ROUNDING_DB = 0.11  # two columns, each printed to one decimal


def read_errors(table: Table) -> tuple[dict[int, float], str]:
    """The frame error on each line, 0 where none was observed, and a sentence on the column."""
    column = only(table.columns, "error")
    if column is None:
        raise CodeCurveError(
            "the file has only a bit error rate (BER), which does not give the frame error: "
            "add a column FER, BLER or PER"
        )
    errors = {}
    for line, cells in table.rows.items():
        cell = cells[column.position]
        if cell.lower() in _BLANK or cell.startswith("<"):
            errors[line] = 0.0
            continue
        scale = 100 if column.in_percent or cell.endswith("%") else 1
        errors[line] = float(f"{_number(line, cell, column) / scale:.15g}")
        if not 0 <= errors[line] <= 1:
            hint = (
                ": for percentages, add % to the heading" if 1 < errors[line] <= 100 / scale else ""
            )
            raise CodeCurveError(f"{_place(line, cell, column)} is not a probability{hint}")
    unit = ", in percent" if column.in_percent else ""
    return errors, f"Frame error from the column {quoted(column.heading)}{unit}."


def read_snrs(table: Table, n: int, k: int) -> tuple[dict[int, float], str]:
    """ρ in dB on each line, and a sentence on the conversion. All SNR columns must agree."""
    shifts = {"snr": 0.0, "esn0": 10 * math.log10(2), "ebn0": 10 * math.log10(2 * k / n)}
    column, *others = filter(None, (only(table.columns, kind) for kind in SNR_KINDS))
    snrs = _decibels(table, column, shifts[column.kind])
    for other in others:
        for line, snr in _decibels(table, other, shifts[other.kind]).items():
            if abs(snr - snrs[line]) > _ROUNDING_DB:
                raise CodeCurveError(
                    f"line {line}: {quoted(column.heading)} and {quoted(other.heading)} disagree "
                    f"by {abs(snr - snrs[line]):.2f} dB for BPSK with n={n}, k={k}: "
                    "correct n and k, or keep one SNR column"
                )
    conversion = {
        "snr": "taken as ρ = 2 Es/N0; if it holds Es/N0 or Eb/N0, name it so",
        "esn0": "converted by ρ = Es/N0 + 3.01 dB",
        "ebn0": f"converted by ρ = Eb/N0 + 10 log10(2k/n), a shift of {shifts['ebn0']:+.2f} dB",
    }[column.kind]
    unit = "as a linear ratio" if column.is_linear else "in dB"
    return snrs, f"SNR from the column {quoted(column.heading)}, {unit}, {conversion}."


def _decibels(table: Table, column: Column, shift: float) -> dict[int, float]:
    snrs = {}
    for line, cells in table.rows.items():
        cell = cells[column.position]
        value = _number(line, cell, column)
        if column.is_linear:
            value = 10 * math.log10(value) if value > 0 else -math.inf
        if abs(value + shift) > LARGEST_SNR_DB:
            raise CodeCurveError(f"{_place(line, cell, column)} is not a plausible SNR")
        snrs[line] = round(value + shift, 9) + 0.0
    return snrs


def _number(line: int, cell: str, column: Column) -> float:
    if (number := cell_number(cell)) is None:
        raise CodeCurveError(f"{_place(line, cell, column)} is not a number")
    return number


def _place(line: int, cell: str, column: Column) -> str:
    return f"line {line}: {quoted(cell)} under {quoted(column.heading)}"
