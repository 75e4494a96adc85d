"""A curve's cells as SNRs in our convention and as frame errors."""

import math
import re

from urllc_dash.codes.curve import LARGEST_SNR_DB
from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.codes.layout.headings import SNR_KINDS, Column, of_kind, only, recognise
from urllc_dash.codes.layout.series import Series
from urllc_dash.codes.layout.table import Row
from urllc_dash.codes.layout.text import cell_number
from urllc_dash.support.notation import quoted

_BLANK = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "-nan", "null", "none"}
_ROUNDING_DB = 0.11  # two columns, each printed to one decimal
_COUNT_SLACK = 2  # a rate printed to one digit is within this factor of its counts
_RATIO = r"E_?[bs] ?/? ?N_?[0o]"
_DEFINED = re.compile(
    rf"(?i)\bSNR(?: ?[(\[]dB[)\]]| type| here| values)? ?"
    rf"(?:[=:(]|is(?: given as| defined as| in)?|are|means|denotes|as|in) ?({_RATIO})(?! ?[-+*·×])"
)

_IS_IN = r"(?: values?)?(?: is| are| given)*(?: in)? ?[(\[]?"
_TOLD_PERCENT = re.compile(rf"(?i)\b(fer|bler|per|wer|error rates?){_IS_IN}(%|percent)")
_TOLD_LINEAR = re.compile(rf"(?i)\b(snrs?|{_RATIO}){_IS_IN}linear\b(?! (block|code))")


def read_errors(series: Series) -> tuple[list[float], list[str]]:
    """The frame error of each row, 0 where none was observed, and sentences on the column."""
    column = only(series.columns, "error")
    if column is None:
        return _from_counts(series)
    if not column.in_percent and not any("%" in row.cells[column.position] for row in series.rows):
        _refuse_unit_in_text(series, column, _TOLD_PERCENT, "%")
    errors = []
    for row in series.rows:
        cell = row.cells[column.position]
        if cell.lower() in _BLANK or cell.startswith("<"):
            errors.append(0.0)
            continue
        scale = 100 if column.in_percent or cell.endswith("%") else 1
        errors.append(float(f"{_number(row, column) / scale:.15g}"))
        if not 0 <= errors[-1] <= 1:
            hint = ": for percentages, add % to the heading" * (1 < errors[-1] <= 100 / scale)
            raise CodeCurveError(f"{_place(row, column)} is not a probability{hint}")
    unit = ", in percent" if column.in_percent else ""
    note = f"Frame error from the column {quoted(column.heading)}{unit}."
    return errors, [note, *_against_counts(series, errors), *_unheaded(series, column)]


def _refuse_unit_in_text(series: Series, column: Column, told: re.Pattern[str], unit: str) -> None:
    """A title may speak of a plot's axis instead, so its unit is neither applied nor ignored."""
    if match := told.search("\n".join(series.own + series.shared)):
        raise CodeCurveError(
            f"the text says {quoted(match[0])}, but the heading {quoted(column.heading)} does "
            f"not: add {unit} to the heading, or remove those words"
        )


def _unheaded(series: Series, error: Column) -> list[str]:
    """A warning if more errors may stand beside these, under what was a merged heading."""
    beside = [c for c in series.columns if c.position == error.position + 1 and not c.heading]
    return [
        f"Warning: column {column.position + 1} has numbers but no heading, and was not read."
        for column in beside
        if any(cell_number(row.cells[column.position]) for row in series.rows)
    ]


def _from_counts(series: Series) -> tuple[list[float], list[str]]:
    failures, frames = (only(series.columns, kind) for kind in ("failures", "frames"))
    if not (failures and frames):
        raise CodeCurveError(f"{_why_no_errors(series)}: add a column FER, BLER or PER")
    errors = []
    for row in series.rows:
        failed, sent = _count(row, failures), _count(row, frames)
        if failed > sent:
            raise CodeCurveError(f"{_place(row, failures)} is more than the {sent:g} frames sent")
        errors.append(failed / sent if failed else 0.0)
    return errors, [f"Frame error as {quoted(failures.heading)} over {quoted(frames.heading)}."]


def _why_no_errors(series: Series) -> str:
    if near := of_kind(series.columns, "near error"):
        return f"the heading {quoted(near[0].heading)} is not the frame error itself"
    if counts := of_kind(series.columns, "failures"):
        return f"the column {quoted(counts[0].heading)} counts errors, but none counts frames"
    return "the file has only a bit error rate (BER), which does not give the frame error"


def _count(row: Row, column: Column) -> float:
    cell = row.cells[column.position]
    if cell.lower() in _BLANK:
        return 0
    count = cell_number(cell, grouping=True)
    # "5.000" is five thousand in much of the world.
    if count is None or count < 0 or count % 1 or re.fullmatch(r"[1-9]\d{0,2}\.\d{3}|.*%", cell):
        raise CodeCurveError(f"{_place(row, column)} is not a count: write it in plain digits")
    return count


def _against_counts(series: Series, errors: list[float]) -> list[str]:
    try:
        counted, _ = _from_counts(series)
    except CodeCurveError:  # the counts are only a check, so the file need not have any
        return []
    return [
        f"Warning: on {row.line.place} the frame error is {error:g}, "
        f"but the counts give {count:.3g}."
        for row, error, count in zip(series.rows, errors, counted, strict=True)
        if error and count and not 1 / _COUNT_SLACK <= error / count <= _COUNT_SLACK
    ][:1]


def read_snrs(series: Series, n: int, k: int, modulation: str) -> tuple[list[float], list[str]]:
    """ρ in dB of each row, and sentences on the conversion. All SNR columns must agree."""
    per_bit, qpsk = 10 * math.log10(2), modulation == "QPSK"
    shifts = {
        "snr": 0.0,
        "esn0": 0.0 if qpsk else per_bit,
        "ecn0": per_bit,
        "ebn0": 10 * math.log10(2 * k / n),
    }
    column, *others = filter(None, (only(series.columns, kind) for kind in SNR_KINDS))
    if not column.is_linear and "db" not in column.words:
        _refuse_unit_in_text(series, column, _TOLD_LINEAR, "'linear' or 'dB'")
    kind, remarks = (column.kind, []) if others else _as_defined(series, column)
    snrs = _decibels(series, column, shifts[kind])
    for other in others:
        twins = _decibels(series, other, shifts[other.kind])
        for row, snr, twin in zip(series.rows, snrs, twins, strict=True):
            if abs(snr - twin) > _ROUNDING_DB:
                raise CodeCurveError(
                    f"{row.line.place}: {quoted(column.heading)} and {quoted(other.heading)} "
                    f"disagree by {abs(snr - twin):.2f} dB for {modulation} with n={n}, k={k}: "
                    "correct n and k, or keep one SNR column"
                )
    symbol = "taken as ρ = Es/N0, as for QPSK"
    conversion = {
        "snr": symbol if qpsk else "taken as ρ = 2 Es/N0; if it holds Es/N0 or Eb/N0, name it so",
        "esn0": symbol if qpsk else "converted by ρ = Es/N0 + 3.01 dB",
        "ecn0": "converted by ρ = Ec/N0 + 3.01 dB",
        "ebn0": f"converted by ρ = Eb/N0 + 10 log10(2k/n), a shift of {shifts['ebn0']:+.2f} dB",
    }[kind]
    unit = "as a linear ratio" if column.is_linear else "in dB"
    return snrs, [f"SNR from the column {quoted(column.heading)}, {unit}, {conversion}.", *remarks]


def _as_defined(series: Series, column: Column) -> tuple[str, list[str]]:
    """The kind of a column headed "SNR", if the text defines it, and a sentence on that."""
    text = re.sub(" +", " ", "\n".join(series.own + series.shared))
    if column.kind != "snr":
        return column.kind, []
    defined = {recognise([ratio])[0].kind: ratio for ratio in _DEFINED.findall(text)}
    if len(defined) > 1:
        raise CodeCurveError("the file defines the SNR as both Eb/N0 and Es/N0: rename the column")
    for kind, ratio in defined.items():
        return kind, [f"The file defines its SNR as {ratio}."]
    if mention := re.search(rf"(?i)\b{_RATIO}", text):
        return "snr", [f"Warning: the file mentions {mention[0]}, but its SNR is not headed so."]
    return "snr", []


def _decibels(series: Series, column: Column, shift: float) -> list[float]:
    snrs = []
    for row in series.rows:
        value = _number(row, column)
        if column.is_linear:
            value = 10 * math.log10(value) if value > 0 else -math.inf
        if abs(value + shift) > LARGEST_SNR_DB or row.cells[column.position].endswith("%"):
            raise CodeCurveError(f"{_place(row, column)} is not a plausible SNR")
        snrs.append(round(value + shift, 9) + 0.0)
    return snrs


def _number(row: Row, column: Column) -> float:
    if (number := cell_number(row.cells[column.position])) is None:
        raise CodeCurveError(f"{_place(row, column)} is not a number")
    return number


def _place(row: Row, column: Column) -> str:
    return f"{row.line.place}: {quoted(row.cells[column.position])} under {quoted(column.heading)}"
