"""The paper's undetected-error term, by change of measure."""

import numpy as np
import pytest

from urllc_dash.analysis.evaluate import evaluate
from urllc_dash.scenario import Scenario
from urllc_dash.simulation import simulate, undetected_errors

LINK = Scenario(scheme="vlsf", snr_db=0, n=20, k=30, threshold=30)


@pytest.mark.parametrize(
    "scenario",
    [LINK, LINK.replace(n=5), LINK.replace(max_frames=4), LINK.replace(channel="rayleigh", n=6)],
)
def test_the_term_lies_below_the_computed_bound_but_near_it(scenario):
    thresholds = [24, 30, 36]
    estimates = undetected_errors(scenario, thresholds, runs=20_000)
    for threshold, estimate in zip(thresholds, estimates, strict=True):
        bound = evaluate(scenario.replace(threshold=threshold)).undetected_error
        assert estimate.low <= bound
        assert estimate.value > bound / 2


def test_it_equals_a_direct_count_of_wrong_codewords():
    threshold, runs, uses = 2.0, 200_000, 8
    rng = np.random.default_rng(1)
    outputs = 1 + rng.standard_normal((runs, uses))

    def stop(codeword):
        crossed = np.log(2 / (1 + np.exp(-2 * codeword * outputs))).cumsum(axis=1) >= threshold
        return np.where(crossed.any(axis=1), crossed.argmax(axis=1), np.inf)

    wrong = stop(rng.choice([-1, 1], outputs.shape))
    direct = np.mean(np.isfinite(wrong) & (wrong <= stop(1)))
    scenario = LINK.replace(n=1, k=1, threshold=threshold, max_frames=uses)
    (estimate,) = undetected_errors(scenario, [threshold], runs=runs)
    # The two may differ by 3 %, which is about three standard errors of the count.
    assert estimate.value == pytest.approx(direct, rel=0.03)
    assert evaluate(scenario).undetected_error > 1.06 * direct


def test_a_simulation_estimates_the_same_term():
    (alone,) = undetected_errors(LINK.replace(scheme="arq"), [30], seed=1)
    within = simulate(LINK, 200_000).undetected_error
    assert within.low < alone.high and alone.low < within.high
    assert within.high < 1.1 * within.low


def test_the_upper_limit_holds_when_every_run_overshoots():
    scenario = LINK.replace(snr_db=5, n=100)
    (estimate,) = undetected_errors(scenario, [30], runs=2000)
    assert estimate.value < evaluate(scenario).undetected_error < estimate.high


@pytest.mark.parametrize("thresholds", [[], [None], [-1], [30] * 101])
def test_bad_thresholds_are_named(thresholds):
    with pytest.raises(ValueError, match="threshold"):
        undetected_errors(LINK, thresholds)
