"""What a column's heading means."""

import re
import unicodedata
from dataclasses import dataclass

from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.codes.layout.text import tidy
from urllc_dash.support.notation import quoted

SNR_KINDS = ("snr", "esn0", "ecn0", "ebn0")  # in order of preference: the last depends on n and k
RATE_KINDS = ("error", "near error", "failures", "ber")

_UNITS = re.compile(r"\b(in|db|lin|linear|percent|pct|bits?|channel uses)\b")
_FRAME = r"(frame|(code ?|transport ?)?block|packet|(code ?)?word)"
_COUNT = r"((n|nb|no|num|number|total)( of)? ?)?"
# Each is searched for in a heading's words; the first that is found gives the kind.
_KINDS = {
    "ebn0": re.compile(r"\b(snr )?(e ?b ?(over )?n ?[0o](db)?|snr per bit|snr ?b)\b"),
    "esn0": re.compile(r"\b(snr )?e ?s ?(over )?n ?[0o](db)?\b"),
    "ecn0": re.compile(r"\b(snr )?e ?c ?(over )?n ?[0o](db)?\b"),
    "snr": re.compile(r"\b(snr(db)?|rho|ρ|signal to noise( ratio)?)\b"),
    "failures": re.compile(
        rf"^{_COUNT}(fe|{_FRAME} ?err(ors|s|or count)|(failed|erroneous) {_FRAME}s)$"
    ),
    "frames": re.compile(rf"^{_COUNT}(fra|trials|{_FRAME}s)( sent| simulated)?$"),
    "bits": re.compile(r"^num bits$"),
    "error": re.compile(
        rf"\b(fer|bler|wer|{_FRAME} ?error ?(rate|ratio|probability)?)(\b|(?=\d))|^per\b|\bper$"
    ),
    "ber": re.compile(r"\b(ber|bit ?error)"),
    "n": re.compile(r"^(n|(block|code|codeword) ?length( n)?|frame size( n)?)( \w+ uses| bits)?$"),
    "k": re.compile(r"^(k|(info|information|payload) bits( k)?)( bits)?$"),
}
_ERROR_NAME = re.compile(
    rf"(?i)(?<![a-z])(fer|bler|wer|per|{_FRAME}[ _-]?error[ _-]?(rate|ratio|probability)?)(?![a-z])"
    r"|[(\[] *(in )?(%|percent|pct) *[)\]]|(?<!\d)%"
)
_CONFIDENCE = re.compile(r"(?i)[(\[] *(with )?\d[\d.]* ?% *(ci|conf\w*\.?( \w+)?) *[)\]]")
# Beside an error rate's name, these make it a statistic of it, a part of it or a scaled one.
_NOT_THE_ERROR = re.compile(
    r"\b(low(er)?|lo|lb|high(er)?|hi|upper|ub|min(?! sum)|max(?! log)|minimum|maximum|std\w*|sd|se"
    r"|sem|sigma|var|variance|dev|deviation|ci\d*|conf\w*|interval|margin|err|error|bars?|tol\w*"
    r"|uncertainty|delta|diff\w*|rel|relative|ratio|gain|gap|slope|(?<!max )log\d*|ln|lg|db"
    r"|exponent|count|counts|num|number|target|required|threshold|limit|floor|undetected|undet"
    r"|detected|false|miss|missed|residual|success|ppm|mille|thousand|million|time|ber|per)\b"
)
_ARITHMETIC = re.compile(r"(?i)[±‰^×*]|\+/?-|\d ?%|\b1 ?[-−/]\s*[a-z]|\de[-+]?\d|(\b|_)x ?10|/ ?10")
_NOT_THE_SNR = re.compile(
    r"\b(design\w*|gap|threshold|limit|penalty|loss|gain|std|offset|step|index|idx|required)\b"
)
# Beside an error rate's name, these only say whose it is.
_WHOSE = re.compile(
    r"\b(sim\w*|measured|observed|empirical|estimated?|est|mean|avg|average|value|total|overall|mc"
    r"|monte|carlo|coded?|decod\w+|with|of|for|the|awgn|[bq]psk|ldpc|polar|turbo|bch|rs|rm|pac"
    r"|tbcc|golay|hamming|5g|nr|lte|ca|crc|a?scl?|bp|spa|[no]?ms|min sum|osd|ml|map|viterbi|bcjr"
    r"|fano|\w*grand|hard|soft|list|order|iter\w*|[lnk]|rate|ratio|probability)?\d*\b"
)
_SENTENCE = {"vs", "vs.", "versus", "against", "and", "for", "over"}


@dataclass(frozen=True)
class Column:
    """A column. `kind` is empty if its heading is not recognised; `rest` is what the heading
    holds besides the kind's name and a unit."""

    position: int
    heading: str
    kind: str
    rest: str = ""

    @property
    def words(self) -> str:
        return _words(self.heading)

    @property
    def in_percent(self) -> bool:
        return bool(re.search(r"(?i)%|percent|pct", _CONFIDENCE.sub("", self.heading)))

    @property
    def is_linear(self) -> bool:
        return re.search(r"\blin(ear)?\b", self.words) is not None

    @property
    def cites_confidence(self) -> bool:
        return _CONFIDENCE.search(self.heading) is not None

    @property
    def is_doubtful(self) -> bool:
        """Whether an error rate's heading holds a word that may change its meaning."""
        return bool(_WHOSE.sub("", self.rest).strip())

    @property
    def owner(self) -> str:
        """What an error rate's heading says besides, as typed: "OSD" in "BLER (OSD)"."""
        rest = tidy(_ERROR_NAME.sub("", _CONFIDENCE.sub("", self.heading))).strip(" -")
        bare = re.fullmatch(r"[(\[]([^()\[\]]*[a-zA-Z][^()\[\]]*)[)\]]", rest)
        return (bare[1] if bare else rest) if self.rest else ""


def recognise(headings: list[str]) -> list[Column]:
    """A column for each heading.

    >>> [column.kind for column in recognise(["Eb/N0 [dB]", "Time", "BLER", "BLER std"])]
    ['ebn0', '', 'error', 'near error']
    """
    return [Column(position, text, *_kind(text)) for position, text in enumerate(headings)]


def _kind(heading: str) -> tuple[str, str]:
    heading = _CONFIDENCE.sub("", heading)
    words = _words(heading)
    for kind, pattern in _KINDS.items():
        if not pattern.search(words):
            continue
        rest = pattern.sub("", words)
        if kind == "error" and (_NOT_THE_ERROR.search(rest) or _ARITHMETIC.search(heading)):
            kind = "near error"
        if kind in SNR_KINDS and _NOT_THE_SNR.search(rest):
            break
        return kind, " ".join(_UNITS.sub("", rest).split())
    return "", ""


def may_name_snr(text: str) -> bool:
    """A quick test that every header passes."""
    words = _words(text)
    return any(_KINDS[kind].search(words) for kind in SNR_KINDS)


def is_header(columns: list[Column]) -> bool:
    """Whether these head an SNR and an error rate, and are not the words of a sentence."""
    kinds = {column.kind for column in columns}
    sentence = any(column.heading.lower() in _SENTENCE for column in columns)
    return bool(kinds & {*SNR_KINDS} and kinds & {*RATE_KINDS}) and not sentence


def is_unit(cell: str) -> bool:
    """Whether a cell holds nothing but a unit, as in a second row of headings."""
    return not _UNITS.sub("", _words(cell)).strip()


def of_kind(columns: list[Column], *kinds: str) -> list[Column]:
    return [column for column in columns if column.kind in kinds]


def only(columns: list[Column], kind: str) -> Column | None:
    """The one column of a kind, if any. "SNR" wins over "SNR at antenna"; a tie is refused."""
    found = of_kind(columns, kind)
    found = [column for column in found if not column.rest] or found
    if len(found) > 1:
        first, second = (quoted(column.heading) for column in found[:2])
        raise CodeCurveError(f"it is ambiguous which column to read, {first} or {second}: keep one")
    return found[0] if found else None


def _words(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", heading).lower()))
