"""From a tally to estimates."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from urllc_dash.protocol.clock import Clock
from urllc_dash.protocol.feedback import can_erase
from urllc_dash.queueing import TRAFFIC
from urllc_dash.scenario import Scenario
from urllc_dash.scheme import scheme_of
from urllc_dash.simulation.counts import Sum, tail_levels
from urllc_dash.simulation.estimates import (
    Estimate,
    bounded_mean,
    positive_mean,
    probability_sum,
    residuals,
    tail_estimates,
)
from urllc_dash.simulation.tally import Tally
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.tables import html_table, text_table

_IMPOSSIBLE = Estimate(0.0, 0.0, 0.0)
_TRUSTED_RESTARTS = 10  # times that the queue empties in every group


@dataclass(frozen=True)
class TailCurve:
    """P[X ≥ time] with a pointwise 95 % band, at `times` in channel uses."""

    times: tuple[int, ...]
    value: tuple[float, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]


@dataclass(frozen=True, repr=False)
class Simulation:
    """Estimates of the `Result` fields of the same names. `notes` warn of a doubtful run."""

    packets: int
    load: Estimate
    mean_delay: Estimate
    delay_violation: Estimate
    delay_tail: Estimate
    undetected_error: Estimate
    erasure: Estimate
    delay_curve: TailCurve
    age_violation: Estimate
    age_tail: Estimate
    age_undetected_error: Estimate
    age_erasure: Estimate
    age_curve: TailCurve
    notes: tuple[str, ...]
    mean_frames: Estimate = _IMPOSSIBLE
    mean_peak_age: Estimate = _IMPOSSIBLE

    def _rows(self) -> list[tuple[str, str, str]]:
        found = ((name, one) for name, one in vars(self).items() if isinstance(one, Estimate))
        return [(name, f"{e.value:.4g}", f"({e.low:.4g} to {e.high:.4g})") for name, e in found]

    def __repr__(self) -> str:
        return "\n".join([text_table(self._rows()), *self.notes])

    def _repr_html_(self) -> str:
        caption = " ".join([f"{self.packets:,} packets, with 95 % intervals.", *self.notes])
        return html_table(caption, self._rows(), has_head=False)


class _Violation(NamedTuple):
    total: Estimate
    tail: Estimate
    undetected_error: Estimate
    erasure: Estimate
    curve: TailCurve


def summarise(scenario: Scenario, tally: Tally) -> Simulation:
    """What the packets so far say about the steady state."""
    tally.check_scenario(scenario)
    delay, age = _independent_groups(tally.delay_sums), _independent_groups(tally.age_sums)
    served = tally.delay_sums
    frames = positive_mean(served[:, Sum.FRAMES], served[:, Sum.FINISHED], step=1)
    load = _load(scenario, frames)
    mean_delay = positive_mean(delay[:, Sum.TIME], delay[:, Sum.SAMPLES], step=scenario.n)
    delay_tails = [_unless_overloaded(tail, load, 1.0) for tail in _tails(delay)]
    unit = partial(scheme_of(scenario).error_unit, scenario, tally.receiver.calibration)
    units = [scenario.receivers * unit(metric) for metric in ("delay", "age")]
    delay_levels, age_levels = tail_levels(scenario)
    restarts = min(served[:-1, Sum.FORGETS], default=0)
    notes = {
        "The load is 1 or more, so the delay has no steady state.": load.low >= 1,
        "The run cannot tell whether the load is below 1.": load.low < 1 <= load.high,
        "The queue emptied too rarely for a reliable interval: simulate more packets.": (
            load.high < 1 and restarts < _TRUSTED_RESTARTS
        ),
        "No packet finished in the age queue.": not age[:, Sum.SAMPLES].any(),
    }
    return Simulation(
        tally.packets,
        load,
        _unless_overloaded(mean_delay, load, math.inf),
        *_violation(scenario, delay, delay_tails, delay_levels, scenario.deadline, units[0]),
        *_violation(scenario, age, _tails(age), age_levels, scenario.age_limit, units[1]),
        tuple(note for note, applies in notes.items() if applies),
        frames,
        positive_mean(age[:, Sum.TIME], age[:, Sum.SAMPLES], step=scenario.n),
    )


def _load(scenario: Scenario, frames: Estimate) -> Estimate:
    clock = Clock.for_delay(scenario)
    period = TRAFFIC[scenario.traffic].period(scenario.arrival_rate, scenario.burst)
    rate = scenario.arrival_rate if period is None else scenario.burst / int(period)
    return (frames if clock.waits else Estimate(1, 1, 1)).scaled(rate * int(clock.hold_unit))


def _independent_groups(table: Floats) -> Floats:
    """Drop the first group as warm-up, and join the rest until the queue empties in each."""
    steady = table[1:] if len(table) > 1 else table
    for groups in range(len(steady) - 1, 1, -1):
        joined = np.add.reduceat(steady, np.arange(groups) * (len(steady) - 1) // groups)
        if joined[:, Sum.FORGETS].all():
            return joined
    return steady.sum(axis=0, keepdims=True)


def _tails(table: Floats) -> list[Estimate]:
    return tail_estimates(table[:, Sum.TAILS :], table[:, Sum.SAMPLES])


def _unless_overloaded(estimate: Estimate, load: Estimate, overloaded: float) -> Estimate:
    """Replace each of the three numbers for which the matching load is 1 or more."""
    ends = (end for end in ("value", "low", "high") if getattr(load, end) >= 1)
    return replace(estimate, **dict.fromkeys(ends, overloaded))


def _violation(
    scenario: Scenario, table: Floats, tails: list[Estimate], levels: Ints, limit: int, unit: float
) -> _Violation:
    at_limit, total = int(np.searchsorted(levels, limit)), table.sum(axis=0).tolist()
    shares = bounded_mean(
        total[Sum.ERROR_SHARE], total[Sum.ERROR_SHARE_SQUARED], total[Sum.FINISHED]
    )
    erased = bounded_mean(total[Sum.ERASED], total[Sum.ERASED], total[Sum.FINISHED])
    terms = (
        tails[at_limit],
        shares.scaled(unit, 1.0),
        erased if can_erase(scenario) else _IMPOSSIBLE,
    )
    deviations = [
        residuals(table[:, Sum.TAILS + at_limit], table[:, Sum.SAMPLES]),
        residuals(table[:, Sum.ERROR_SHARE], table[:, Sum.FINISHED]),
        residuals(table[:, Sum.ERASED], table[:, Sum.FINISHED]),
    ]
    bands = zip(*((tail.value, tail.low, tail.high) for tail in tails), strict=True)
    curve = TailCurve(tuple(levels.tolist()), *bands)
    return _Violation(probability_sum(terms, deviations), *terms, curve)
