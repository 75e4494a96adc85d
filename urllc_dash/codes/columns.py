"""What a column's heading means."""

import re
import unicodedata
from dataclasses import dataclass

from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.support.notation import quoted

SNR_KINDS = ("snr", "esn0", "ebn0")  # in order of preference: the last depends on n and k

_UNITS = re.compile(r"\b(in|db|lin|linear|percent|pct|bits?|channel uses)\b")
# Each is searched for in a heading's words; the first that is found gives the kind.
_KINDS = {
    "ebn0": re.compile(r"\b(snr )?(e ?b ?(over )?n ?[0o](db)?|snr per bit|snr ?b)\b"),
    "esn0": re.compile(r"\b(snr )?e ?[sc] ?(over )?n ?[0o](db)?\b"),
    "snr": re.compile(r"\b(snr(db)?|rho|ρ|signal to noise( ratio)?)\b"),
    "error": re.compile(
        r"\b(fer|bler|wer|(frame|block|packet|word|codeword) ?error ?(rate|ratio|probability)?)\b"
        r"|^per\b|\bper$"
    ),
    "ber": re.compile(r"\b(ber|bit ?error)"),
    "n": re.compile(r"^(n|(block|code|codeword) ?length( n)?|frame size( n)?)( \w+ uses| bits)?$"),
    "k": re.compile(r"^(k|(info|information|payload) bits( k)?)( bits)?$"),
}


@dataclass(frozen=True)
class Column:
    """A recognised column. It is `plain` if its heading holds only its name and a unit."""

    position: int
    heading: str
    kind: str
    plain: bool

    @property
    def in_percent(self) -> bool:
        return re.search(r"(?i)%|percent|pct", self.heading) is not None

    @property
    def is_linear(self) -> bool:
        return re.search(r"\blin(ear)?\b", _words(self.heading)) is not None


def recognise(headings: list[str]) -> list[Column]:
    """The columns that matter here.

    >>> [column.kind for column in recognise(["Eb/N0 [dB]", "Frames", "BER", "Block error rate"])]
    ['ebn0', 'ber', 'error']
    """
    columns = []
    for position, heading in enumerate(headings):
        words = _words(heading)
        for kind, pattern in _KINDS.items():
            if pattern.search(words):
                plain = not _UNITS.sub("", pattern.sub("", words)).strip()
                columns.append(Column(position, heading, kind, plain))
                break
    return columns


def is_unit(cell: str) -> bool:
    """Whether a cell holds nothing but a unit, as in a second row of headings."""
    return not _UNITS.sub("", _words(cell)).strip()


def only(columns: list[Column], kind: str) -> Column | None:
    """The one column of a kind, if any. "FER" wins over "FER low"; other ties are refused."""
    found = [column for column in columns if column.kind == kind]
    found = [column for column in found if column.plain] or found
    if len(found) > 1:
        first, second = (quoted(column.heading) for column in found[:2])
        raise CodeCurveError(f"it is ambiguous which column to read, {first} or {second}: keep one")
    return found[0] if found else None


def _words(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", heading).lower()))
