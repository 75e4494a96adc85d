"""The paper's own undetected-error term, for many thresholds at once."""

import math
from collections.abc import Iterable

import numpy as np

from urllc_dash.scenario import Scenario
from urllc_dash.scenario.definition import check_scenario
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scheme.threshold_decoding.sampler import decode, decoding_work, largest_error_term
from urllc_dash.scheme.vlsf import VLSF
from urllc_dash.simulation.estimates import Estimate, bounded_mean
from urllc_dash.simulation.limits import (
    BATCH_WORK,
    MOST_PACKETS,
    check_affordable,
    check_seed,
    whole_number,
)

_MOST_THRESHOLDS = 100
_DEFAULT_BATCHES = 2


def undetected_errors(
    scenario: Scenario, thresholds: Iterable[float], *, runs: int | None = None, seed: int = 0
) -> list[Estimate]:
    """(M − 1) P[a wrong codeword crosses γ no later than the sent one], at most 1, for each γ.

    Args:
        scenario: its channel, sizes and frame limit are used, at one receiver under VLSF.
        thresholds: up to 100 values of γ, in nats.
        runs: packets to draw; by default as many as take about 0.2 s.
        seed: the same seed gives the same estimates.

    Returns:
        One estimate with its 95 % interval for each threshold.
    """
    scenario = VLSF.adopt(check_scenario(scenario))
    gammas = [NUMBERS["threshold"].check(threshold) or 0.0 for threshold in thresholds]
    if not 1 <= len(gammas) <= _MOST_THRESHOLDS or 0 in gammas:
        raise ParameterError(f"thresholds must be 1 to {_MOST_THRESHOLDS} numbers", "thresholds")
    work = decoding_work(scenario, gammas)
    batch = math.ceil(BATCH_WORK / work)
    runs = whole_number("runs", _DEFAULT_BATCHES * batch if runs is None else runs, 1, MOST_PACKETS)
    check_affordable("runs", runs, work)
    rng = np.random.default_rng(check_seed(seed))
    sums = np.zeros((len(gammas), 2))
    for done in range(0, runs, batch):
        services = decode(rng, scenario, gammas, min(batch, runs - done))
        sums += [(each.error_share.sum(), (each.error_share**2).sum()) for each in services]
    return [
        bounded_mean(total, squares, runs).scaled(largest_error_term(scenario, gamma), most=1.0)
        for gamma, (total, squares) in zip(gammas, sums.tolist(), strict=True)
    ]
