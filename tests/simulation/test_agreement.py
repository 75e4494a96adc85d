"""The simulator and the exact model, which share no formula, agree."""

import numpy as np
import pytest
from scipy.stats import binom, norm

from benchmarks.agreement import ARQ, VLSF, agreement_cases, coverage, coverage_cases
from urllc_dash.analysis.evaluate import evaluate
from urllc_dash.simulation import simulate

CASES = list(agreement_cases())


def widened(value, low, high, comparisons):
    """A 95 % interval stretched so that so many of them hold together with 95 % confidence."""
    factor = norm.isf(0.025 / comparisons) / norm.isf(0.025)
    return value - factor * (value - low), value + factor * (high - value)


@pytest.mark.parametrize(("seed", "case"), list(enumerate(CASES)), ids=[c.name for c in CASES])
def test_the_exact_value_is_within_an_interval_that_exposes_five_percent(seed, case):
    exact = getattr(evaluate(case.scenario), case.field)
    estimate = getattr(simulate(case.scenario, case.packets, seed), case.field)
    low, high = widened(estimate.value, estimate.low, estimate.high, len(CASES))
    assert low <= exact <= high
    assert 0.95 * estimate.value < low < high < 1.05 * estimate.value


@pytest.mark.parametrize("case", list(coverage_cases()), ids=lambda case: case.name)
def test_intervals_cover_about_95_percent(case):
    seeds = 200
    fewest, most = binom.interval(0.99, seeds, 0.95)
    assert fewest / seeds <= coverage(case, seeds) <= most / seeds


@pytest.mark.parametrize("scenario", [ARQ.replace(timing="async"), VLSF.replace(max_frames=4)])
def test_the_other_fields_agree(scenario):
    exact, run = evaluate(scenario), simulate(scenario, 500_000, seed=1)
    for field in ("mean_delay", "load", "erasure"):
        low, high = widened(**vars(getattr(run, field)), comparisons=6)
        assert low <= getattr(exact, field) <= high


@pytest.mark.parametrize("timing", ["sync", "async"])
def test_the_bands_hold_the_exact_tails(timing):
    scenario = ARQ.replace(timing=timing)
    run = simulate(scenario, 200_000)
    for curve, limit, field in (
        (run.delay_curve, "deadline", "delay_tail"),
        (run.age_curve, "age_limit", "age_tail"),
    ):
        exact = np.array(
            [getattr(evaluate(scenario.replace(**{limit: t})), field) for t in curve.times]
        )
        low, high = widened(*np.array([curve.value, curve.low, curve.high]), comparisons=100)
        assert np.all((low <= exact) & (exact <= high))
        assert getattr(run, field).value == curve.value[curve.times.index(getattr(scenario, limit))]
