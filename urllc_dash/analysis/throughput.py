"""The highest arrival rate at which the delay violation meets the target."""

import numpy as np
from scipy.special import expit

from urllc_dash.analysis.batch import Batch
from urllc_dash.analysis.roots import last_at_most_zero
from urllc_dash.analysis.threshold import with_best_threshold
from urllc_dash.queueing.delay import frames_in, tail_against_rate
from urllc_dash.queueing.estimates import network_calculus_rate
from urllc_dash.scenario.definition import Scenario, check_scenario
from urllc_dash.scheme.threshold_decoding.decoder import natural_threshold
from urllc_dash.service.law import ServiceLaw
from urllc_dash.support.arrays import Floats, Ints

_LOAD_LOGITS = (-28.0, 22.0)
_TOLERANCE = 1e-8
_IDLE_RATE = 1e-16
_TINY = 1e-300


def max_throughput(scenario: Scenario, *, method: str = "exact") -> float:
    """k·λ* in bits per channel use, where λ* is the largest arrival rate that meets the target.

    It is 0 if no rate does. `method` is "exact" or, for synchronous ARQ without a frame limit,
    "network_calculus". With `threshold=None`, VLSF uses the threshold that is best at λ*.

    >>> round(max_throughput(Scenario(snr_db=0, n=99, deadline=500)), 3)
    0.127
    """
    check_scenario(scenario)
    if method not in ("exact", "network_calculus"):
        raise ValueError(f"method must be one of exact, network_calculus, not {method!r}")
    if method == "exact":
        return scenario.k * float(highest_rates(Batch.of([scenario]))[0])
    if not has_network_calculus(scenario):
        raise ValueError("method=network_calculus needs scheme=arq, timing=sync and no max_frames")
    return scenario.k * float(estimated_rates(Batch.of([scenario]))[0])


def has_network_calculus(scenario: Scenario) -> bool:
    """The theorem needs departures that are independent from frame to frame."""
    return scenario.scheme == "arq" and scenario.timing == "sync" and scenario.max_frames is None


def estimated_rates(links: Batch) -> Floats:
    """λ* by network calculus, for links to which that applies."""
    rates = network_calculus_rate(links.frame_error, links.n, links.deadline, links.target)
    return np.minimum(rates, 1)


def highest_rates(links: Batch) -> Floats:
    """λ* for each row.

    For the best threshold, alternate: the highest rate at this threshold, then the best threshold
    at that rate. Each round raises the rate, and one that changes nothing has found the maximum,
    because the least violation over all thresholds rises with the rate.
    """
    active = np.flatnonzero(links.undecided)
    thresholds = links.threshold.copy()
    for row in active:
        decoder = links.decoder[row]
        guess = natural_threshold(decoder.k) - np.log(links.target[row])
        thresholds[row] = decoder.candidates[np.abs(decoder.candidates - guess).argmin()]
    rates = links.replace(threshold=thresholds).map(_solve, "delay")[0]
    while len(active):
        trial = links[active].replace(rate=np.maximum(rates[active], _IDLE_RATE))
        trial = with_best_threshold(trial, "delay")
        moved = trial.threshold != thresholds[active]
        active, trial = active[moved], trial[moved]
        found = trial.map(_solve, "delay")[0]
        better = found > rates[active]
        active = active[better]
        rates[active], thresholds[active] = found[better], trial.threshold[better]
    return np.asarray(rates)


def _solve(batch: Batch, law: ServiceLaw) -> Floats:
    last = frames_in(batch.deadline, batch.n) - 1
    alone = law.tail(int(last.max()) + 1)[np.arange(len(law)), last]
    allowed = batch.target - law.undetected_error - law.erasure
    rates, feasible = np.zeros(len(law)), alone < allowed
    if not feasible.any():
        return rates
    batch, law, alone, allowed = batch[feasible], law[feasible], alone[feasible], allowed[feasible]
    full = 1 / (batch.n * law.mean)
    tail = tail_against_rate(
        law, batch.n, batch.deadline, batch.options.kind, full * expit(_LOAD_LOGITS[1])
    )

    def odds(late: Floats, rows: Ints) -> Floats:
        # Against the logit of the load, this is close to a straight line.
        return np.log(np.maximum(late - alone[rows], _TINY) / np.maximum(1 - late, 1e-16))

    goal = odds(allowed, np.arange(len(law)))

    def excess(logit: Floats, rows: Ints) -> Floats:
        late = tail(full[rows] * expit(logit), rows)
        return odds(late, rows) - goal[rows]

    logit = last_at_most_zero(excess, len(law), _LOAD_LOGITS, _TOLERANCE)
    # Stepping back leaves room for the rounding of another batch.
    rates[feasible] = full * expit(logit - _TOLERANCE)
    return rates
