"""A design in words, for the page and for the command."""

from typing import Any

from urllc_dash.analysis.planning.solver import NrGoal, solve
from urllc_dash.analysis.planning.time_budget import time_budget
from urllc_dash.analysis.solving.search import Remedy
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.nr import NrLink
from urllc_dash.scenario.nr.fields import NR_PARAMETERS
from urllc_dash.scenario.parameters import Choice, Number
from urllc_dash.scenario.units import Units
from urllc_dash.support.notation import pretty_number

_ANSWERS = {
    "snr_db": "needs {}",
    "resource_blocks": "needs {}",
    "packets_per_second": "carries up to {}",
    "users": "serves up to {}",
    "deadline_ms": "keeps a deadline of {}",
}
# Where the unit alone does not say what is meant.
_PATTERNS = {
    "resource_blocks": "{} resource block{s}",
    "users": "{} user{s}",
    "symbols": "{}-symbol frames",
    "capability": "capability {}",
    "spacing": "{} kHz spacing",
    "missed_nack": "NACKs missed at {}",
    "n": "n = {}",
}
# Where it does not say so in a list of changes.
_NOUNS = {
    "deadline": "a deadline of ",
    "deadline_ms": "a deadline of ",
    "age_limit": "an age limit of ",
    "arrival_rate": "an arrival rate of ",
}


def value_text(link: Any, field: str, units: Units | None = None) -> str:
    """A field of a scenario or an `NrLink`, with its unit."""
    value = getattr(link, field)
    parameter = (NR_PARAMETERS if isinstance(link, NrLink) else PARAMETERS)[field]
    if field in _PATTERNS:
        return _PATTERNS[field].format(pretty_number(value, 6), s="s" * (value != 1))
    if isinstance(parameter, Choice):
        return parameter.options[value]
    assert isinstance(parameter, Number)
    digits = 7 if parameter.whole and not (units and units.use_rate) else 4
    return (units or Units()).pretty(value, parameter.dimension, parameter.unit, digits)


def answer_text(found: NrLink, field: str, asked: NrLink) -> str:
    chosen = [f for f in ("symbols", "modulation") if getattr(found, f) != getattr(asked, f)]
    words = "This link " + _ANSWERS[field].format(value_text(found, field))
    return words + ", with " * bool(chosen) + " and ".join(value_text(found, f) for f in chosen)


def remedy_text(remedy: Remedy, field: str, units: Units | None = None) -> str:
    """
    >>> remedy_text(Remedy(("symbols",), NrLink(symbols=1, snr_db=2.5)), "snr_db")
    'With 1-symbol frames: 2.5 dB'
    """
    changes = (_NOUNS.get(one, "") + value_text(remedy.link, one, units) for one in remedy.fields)
    return f"With {' and '.join(changes)}: {value_text(remedy.link, field, units)}"


def ideal_answer(link: NrLink, field: str) -> NrLink | None:
    """What the paper's link gives for the same question and frames, if anything."""
    goal = NrGoal(ideal=True)
    return found if goal.is_met(found := solve(link, field, goal)) else None


def ideal_text(claimed: NrLink | None, field: str) -> str:
    if claimed is None:
        return "The paper's ideal link would have found no answer."
    return f"The paper's ideal link would have claimed {value_text(claimed, field)}."


def attempts_text(link: NrLink) -> str:
    fewest, most, _ = time_budget(link)
    count = {0: "No attempt fits", 1: "1 attempt fits"}.get(fewest, f"{fewest} attempts fit")
    return count + f", or {most} for a packet that comes just before a frame" * (most > fewest)


def budget_text(link: NrLink) -> str:
    """
    >>> budget_text(NrLink())
    '2 attempts fit. Of 1 ms: wait 0.0712, frame 0.143, feedback 0.429, processing 0.179.'
    """
    totals: dict[str, float] = {}
    for kind, ms in time_budget(link).parts:
        totals[kind] = totals.get(kind, 0) + ms
    parts = ", ".join(f"{kind} {pretty_number(ms)}" for kind, ms in totals.items())
    return f"{attempts_text(link)}. Of {value_text(link, 'deadline_ms')}: {parts}."
