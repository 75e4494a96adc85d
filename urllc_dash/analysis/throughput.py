"""The highest arrival rate at which the delay violation meets the target."""

import numpy as np

from urllc_dash.analysis.batch import Batch, batches_of
from urllc_dash.analysis.estimates import calculus_rates, has_network_calculus
from urllc_dash.analysis.threshold import undecided, with_best_threshold
from urllc_dash.queueing.delay import DelayQueue
from urllc_dash.scenario.definition import Scenario, check_scenario
from urllc_dash.support.arrays import Floats

_IDLE_RATE = 1e-16


def max_throughput(scenario: Scenario, *, method: str = "exact") -> float:
    """The most information per channel use that meets the delay target.

    Args:
        scenario: its own arrival rate is ignored. With `threshold=None`, VLSF uses the threshold
            that is best at λ*.
        method: "exact" or, for the paper's synchronous ARQ link, "network_calculus".

    Returns:
        k·λ* in bits, where λ* is the largest arrival rate that meets the target; 0 if none does.
        Periodic traffic takes the shortest whole period.

    >>> round(max_throughput(Scenario(snr_db=0, n=99, deadline=500)), 3)
    0.127
    """
    scenario = check_scenario(scenario)
    if method not in ("exact", "network_calculus"):
        raise ValueError(f"method must be one of exact, network_calculus, not {method!r}")
    if method != "exact" and not has_network_calculus(scenario):
        raise ValueError(
            "method=network_calculus needs scheme=arq, timing=sync, no max_frames, and the "
            "default feedback and traffic"
        )
    (batch,) = batches_of([scenario])
    return scenario.k * float((highest_rates if method == "exact" else calculus_rates)(batch)[0])


def highest_rates(batch: Batch) -> Floats:
    """λ* for each row.

    For the best threshold, alternate: the highest rate at this threshold, then the best threshold
    at that rate. Each round raises the rate, and one that changes nothing has found the maximum,
    because the least violation over all thresholds rises with the rate.
    """
    if (decoders := undecided(batch)) is None:
        return _at_own_thresholds(batch)
    active, thresholds = np.flatnonzero(decoders.undecided), decoders.thresholds.copy()
    guesses = decoders.natural - np.log(batch.target)
    for row, candidates in zip(active, decoders[active].candidates, strict=True):
        thresholds[row] = candidates[np.abs(candidates - guesses[row]).argmin()]
    rates = _at_own_thresholds(batch.replace(decoders=decoders.at(thresholds)))
    while len(active):
        trial = batch[active].replace(arrival_rate=_next_rate(batch[active], rates[active]))
        best = with_best_threshold(trial, "delay").decoders.threshold
        assert best is not None
        moved = best != thresholds[active]
        active, best = active[moved], best[moved]
        found = _at_own_thresholds(batch[active].replace(decoders=decoders[active].at(best)))
        better = found > rates[active]
        active = active[better]
        rates[active], thresholds[active] = found[better], best[better]
    return rates


def _next_rate(batch: Batch, rates: Floats) -> Floats:
    """The rate that the next round has to beat: the same, or that of the next shorter period."""
    rates, burst = np.maximum(rates, _IDLE_RATE), batch.shared.burst
    period = batch.traffic.period(rates, burst)
    return rates if period is None else np.asarray(burst / np.maximum(period - 1, burst))


def _at_own_thresholds(batch: Batch) -> Floats:
    def solve(rows: Batch, queue: DelayQueue) -> Floats:
        frames = queue.service.frames
        failing = frames.wrong.total + frames.given_up.total + frames.lost.total
        return queue.highest_rate(rows.target - failing)

    return np.asarray(batch.delay_queues(solve)[0])
