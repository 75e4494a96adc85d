"""The channel and the modulation that a file states.

Gray QPSK on complex AWGN is two uses of bi-AWGN a symbol, each at ρ = Es/N0, so it is covered
with BPSK. Nothing else maps onto bi-AWGN exactly.
"""

import re
import unicodedata
from typing import NamedTuple

from urllc_dash.codes.errors import NotCoveredError
from urllc_dash.codes.meaning.aff3ct import read_settings, stated_channel
from urllc_dash.support.notation import quoted

_DASHES = str.maketrans("_–—‑", " ---")
_NAMES = {
    "AWGN": r"(bi-? ?)?awgnc?|(additive )?(white )?gaussian(?! approx)( noise)?",
    "BPSK": r"(pi/2|π/2)?-?bpsk|2-?(psk|pam|ask)|pam-?2|antipodal",
    "QPSK": r"qpsk|4[- ]?(qam|psk)|qam[- ]?4",
}
_OTHERS = {
    "channel": r"rayleigh|ri[cs][ie]an|nakagami|fading|multipath|mimo|bsc|bec|(binary )?erasure "
    r"channel|binary (symmetric|erasure)|[tc]dl(-?[a-e]\d*)?|(?-i:EPA|EVA|ETU)\d*|(epa|eva|etu)\d+"
    r"|impulsive noise|phase noise",
    "modulation": r"(\d+|m)?[- ]?(qam|a?psk)(-?\d+)?|\d+-?(pam|ask)|pam-?\d+|\d*-?g?[fm]sk|ook|cpm"
    r"|(pi/4-?|π/4-?)d?qpsk|d[bq]?psk|scma|differential [bq]psk|(non|anti)-? ?gray"
    r"|natural (mapping|label\w+)|set[- ]partition\w*",
}
_COVERED = {"channel": ("AWGN",), "modulation": ("BPSK", "QPSK")}
_WORD = r"(?i)(?<![a-z\d])(?:{})(?![a-z\d])"
# "Channel: X" anywhere, or the cells "Channel" and "X" at the start of a line.
_KEYED = r"(?i)(?:(?<![a-z] )\b{0}\"? ?[:=]|^[\s,;|\"]*{0}\"? ?[,;|\t])[\s,;|\"']*([^,;|\t\"']+)"
_KEYS = {
    "channel": "channel(?: type| model| name)?",
    "modulation": "(?:modulation(?: type| scheme| name)?|modem|constellation|mod)",
}
_BITS = re.compile(r"(?i)\b(bits per symbol|qm|modulation order)\"? ?[:=,;\t][\s\"]*(\d{1,9})\b")
_MCS = re.compile(r"(?i)\bmcs(?![a-z])")
_ORDER = re.compile(r"(?<![\w/-])M ?= ?(4|8|16|32|64|128|256)\b")
_BY_BITS = {"1": "BPSK", "2": "QPSK"}
# What is denied, or only served to construct the code, is not what was simulated.
_ASIDES = re.compile(
    r"(?i)\b(no|non|without)[- ](\w+ )?fading|\bfading ?[:=,;\t] ?(no|none|off|false|0)\b"
    r"|\b(design|construct|optimi[sz])\w*( \w+)?( (for|on|over|with)( an?| the)?|[:=])? (bec|bsc)\b"
    r"|\b(bec|bsc)[- ](design|construct)\w*"
)
_SILENT = re.compile(r"(?i)none|n/?a|-+|p[du][sc]ch|pbch")  # NR's channels are no laws of noise


class Signalling(NamedTuple):
    """`modulation` is BPSK unless QPSK is stated; `notes` say what was stated."""

    modulation: str
    notes: list[str]


def read_signalling(*ranks: list[str]) -> Signalling:
    """What the first of `ranks` to speak of each says of the channel and of the modulation.

    Raises:
        NotCoveredError: If that is anything but BPSK or QPSK on AWGN.
    """
    stated: dict[str, list[str]] = {aspect: [] for aspect in _COVERED}
    for texts in ranks:
        lines = stated_channel(read_settings(texts)) + texts
        trace = len(lines) - len(texts)
        for aspect in _COVERED:
            stated[aspect] = (
                stated[aspect] or _named(aspect, lines[:trace]) or _named(aspect, texts)
            )
    refused = [
        f"the {aspect} {quoted(others[0])}"
        for aspect, names in stated.items()
        if (others := [name for name in names if name not in _COVERED[aspect]])
    ]
    if len(stated["modulation"]) > 1 and not refused:
        raise NotCoveredError("the file states both BPSK and QPSK: keep the one that was used")
    if refused:
        raise NotCoveredError(
            f"the file or its name states {' and '.join(refused)}: "
            "only BPSK and Gray QPSK on AWGN are covered"
        )
    if stated["modulation"] == ["QPSK"]:
        note = "QPSK, as stated, is taken as Gray-mapped on AWGN: n counts two uses a symbol."
        return Signalling("QPSK", [note])
    if not stated["modulation"] and any(_MCS.search(text) for texts in ranks for text in texts):
        return Signalling(
            "BPSK", ["Warning: the file names an MCS but no modulation: BPSK is assumed."]
        )
    orders = (order for texts in ranks for text in texts for order in _ORDER.findall(text))
    if not stated["modulation"] and (order := next(orders, None)):
        doubt = (
            f"Warning: if M = {order} is the order of a modulation, this is wrong: BPSK is assumed."
        )
        return Signalling("BPSK", [doubt])
    said = " and ".join(stated["modulation"] + stated["channel"])
    return Signalling("BPSK", [f"The file states {said}."] if said else [])


def _named(aspect: str, texts: list[str]) -> list[str]:
    """The distinct channels or modulations in `texts`, covered ones under their usual names."""
    names = []
    for text in dict.fromkeys(texts):
        text = re.sub(" +", " ", unicodedata.normalize("NFKC", text).translate(_DASHES))
        text = _ASIDES.sub("", text)
        for value in re.findall(_KEYED.format(_KEYS[aspect]), text):
            known = any(re.search(_WORD.format(name), value) for name in _NAMES.values())
            numbered = aspect == "channel" and value.strip().isdigit()  # as a radio's are
            if not (known or numbered or _SILENT.fullmatch(value.strip())):
                names.append(value.strip())
        for match in re.finditer(_WORD.format("|".join((*_NAMES.values(), _OTHERS[aspect]))), text):
            usual = (name for name in _NAMES if re.fullmatch(f"(?i){_NAMES[name]}", match[0]))
            if (name := next(usual, None)) is None or name in _COVERED[aspect]:
                names.append(name or match[0].strip(" -"))
        if aspect == "modulation":
            names += [_by_bits(key, value, names) for key, value in _BITS.findall(text)]
    return list(dict.fromkeys(filter(None, names)))


def _by_bits(key: str, value: str, named: list[str]) -> str:
    """The modulation with so many bits a symbol. An "order" may also count its points."""
    if key.lower() == "modulation order" and value in ("2", "4") and named:
        return ""
    if key.lower() == "modulation order" and value != "1":
        return f"order {value}"
    return _BY_BITS.get(value, f"{value} bits per symbol")
