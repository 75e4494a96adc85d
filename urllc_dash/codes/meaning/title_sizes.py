"""What titles and comments say about n and k, and what only looks like a size."""

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

# "n = 63", "N: 63" or the cells "n" and "63"; but not "k/n = 1/2", "n - k = 33" or "n = 2^7".
_NAMED = (
    r"(?<![\w/-])(?<![-/] ){}\)?\"? ?[=:,;\t][\s,;\"]*(\d{{1,9}})(?:\.0)?"
    r"(?![.,/]\d|\d|e[-+]?\d|k\b| ?[*^×]| ?x ?\d)"
)
_MORE = re.compile(r"(?:,| and| or| ?&|;)? (\d{1,9})(?= ?([,;)]|and\b|or\b|$))")
_COMMA = r'"? ?[,;\t] ?"? ?'  # a spreadsheet may have cut the title into cells there
_PAIR = re.compile(rf"[(\[] ?(\d{{1,9}}){_COMMA}(\d{{1,9}})(?:{_COMMA}\d+)? ?[)\]]")
_REACH = 40  # characters on either side of a number that can say what it is
_COUNTS_AFTER = re.compile(
    r"(?i) ?(frames|blocks|packets|(code ?)?words|trials|runs|samples|iterations|errors|points"
    r"|users|antennas|subcarriers|threads|simulations|monte)\b(?! ?[=:])"
)
_COUNTS_BEFORE = re.compile(
    r"(?i)(constraint[ -]length|list[ -]size|memory|(number|no\.) of (?!\w* ?bits)\w+"
    r"|^\W*(frames|trials|runs|samples|iterations))[ :(]*$"
)
_NO_PAIR_BEFORE = re.compile(
    r"(?i)(generators?|polynomials?|polys?|octal|\bg|taps|degrees?|regular|range|interval|seeds?"
    r"|iterations|quanti[sz]\w+|fixed[- ]point|\bq|shape|version|\brefs?\.?|\bsee|d_?[vc]\))"
    r"[ :=]*$"
)
_NO_PAIR_AFTER = re.compile(r"(?i)[ _-]?(\(?in octal|\(?oct|regular|db\b|quanti[sz])|_?8\b")
_TRELLIS = re.compile(
    r"(?i)convolution|\bconv\b|\b(tb|zt)?cc\b|\brsc\b|viterbi|trellis|turbo|\bpac\b"
)
_LONGEST_REGISTER = 15  # the constraint length of the largest Viterbi decoders
_REED_SOLOMON = re.compile(r"\bRS(?![a-zA-Z])|(?i:reed[- –]solomon|\brs ?[(\[])")
_NON_BINARY = re.compile(r"(?i)non-? ?binary|\bnb[- ]|\bq-ary")
_FIELD = re.compile(r"(?i)\bGF ?[({]?(2 ?(?:\^|\*\*) ?\{?)?(\d{1,5})")
_POLAR = re.compile(r"(?i)polar|\b5g\b|\bnr\b")
_CUT_TO = re.compile(
    r"(?i)\b(?:punctur|shorten|rate[- ]match|repeat|extend)\w* (?:down )?to (\d{1,9})\b(?![/.,]\d)"
)
_RATE_MATCHED = {"n": "E", "k": "A"}  # 3GPP's letters for the bits sent and the payload


class Claim(NamedTuple):
    """A value that `source` gives n or k. One that is not `firm` is never taken unasked."""

    value: int
    source: str
    firm: bool = True
    is_pair: bool = False


def title_claims(name: str, texts: list[str], context: str) -> list[Claim]:
    """Every value that `texts` give "n" or "k". `context` is all the text about the curve.

    >>> title_claims("k", ["Polar (128, 64), constraint length K = 7"], "")
    [Claim(value=64, source="the title's (n, k)", firm=True, is_pair=True)]
    """
    trellis = _TRELLIS.search(context) is not None
    letter = _RATE_MATCHED[name] if _POLAR.search(context) else ""
    claims = []
    for text in dict.fromkeys(texts):
        text = re.sub(" +", " ", unicodedata.normalize("NFKC", re.sub("[²³⁴-⁹]", r"^\g<0>", text)))
        claims += [*_named(name, text, trellis), *_pairs(name, text, trellis)]
        if name == "n":
            lengths = _CUT_TO.findall(text)
            claims += [Claim(int(sent), "the title's bits sent", firm=False) for sent in lengths]
        if letter:
            values = re.findall(rf"\b{letter} ?= ?(\d{{1,9}})\b", text)
            claims += [Claim(int(value), f"the title's {letter}", firm=False) for value in values]
    return claims


def _named(name: str, text: str, trellis: bool) -> Iterator[Claim]:
    for match in re.finditer("(?i)" + _NAMED.format(name), text):
        value, (before, after) = int(match[1]), _around(match)
        if _COUNTS_BEFORE.search(before) or _COUNTS_AFTER.match(after):
            continue
        if re.match(r" ?(?i:bytes?|octets?)\b| ?B\b", after):
            yield Claim(8 * value, f"the title's {value} bytes", firm=False)
        elif re.match(r"(?i) ?(\w+ )?symbols?\b", after):
            yield Claim(value, "the title, in symbols", firm=False)
        elif re.match(r"(?i) ?(\w+ )?bits?\b(?! per)", after):
            yield Claim(value, "the title, in bits")
        elif re.match(r"(?i) ?(\w+ )?(channel )?uses\b", after):
            yield Claim(value, "the title, in channel uses")
        elif not (trellis and value <= _LONGEST_REGISTER):
            yield Claim(value, "the title")
            if more := _MORE.match(after):
                yield Claim(int(more[1]), "the title")


def _pairs(name: str, text: str, trellis: bool) -> Iterator[Claim]:
    for match in _PAIR.finditer(text):
        n, k, (before, after) = int(match[1]), int(match[2]), _around(match)
        if not n >= k > 0 or _NO_PAIR_BEFORE.search(before) or _NO_PAIR_AFTER.match(after):
            continue
        # Generators are odd and in octal; a small pair is the bits out and in at each step.
        generators = all(re.fullmatch("[0-7]*[1357]", digits) for digits in match.groups())
        if not (trellis and (generators or n <= _LONGEST_REGISTER)):
            yield Claim(n if name == "n" else k, "the title's (n, k)", is_pair=True)


def _around(match: re.Match[str]) -> tuple[str, str]:
    start, end = match.span()
    return match.string[max(start - _REACH, 0) : start], match.string[end : end + _REACH]


def symbol_bits(context: str, length: int | None) -> int | None:
    """The bits in a symbol of the code: 1 if it is binary, None if it is not but does not say.

    >>> symbol_bits("RS(31, 21)", 31), symbol_bits("LDPC over GF(64)", 32), symbol_bits("BCH", 63)
    (5, 6, 1)
    """
    orders = [
        int(number) if power else math.log2(max(int(number), 1))
        for power, number in _FIELD.findall(context)
    ]
    bits = next((int(order) for order in orders if order > 1 and order == int(order)), None)
    if _REED_SOLOMON.search(context):
        return bits or (max((length - 1).bit_length(), 2) if length else None)
    if _NON_BINARY.search(context):
        return bits
    # A binary BCH code is built in an extension field.
    return 1 if "bch" in context.lower() else bits or 1
