import numpy as np
import pytest
from scipy.optimize import brentq

from urllc_dash.support.roots import last_at_most_zero

SPAN, TOLERANCE = (-28, 22), 1e-8


def log_odds_of_a_long_deadline(x, frames):
    """Flat at its floor, then steep, then straight, as the odds are against the load's logit."""
    return np.maximum(x + 7 - frames * np.log1p(np.exp(-x)), -690)


@pytest.mark.parametrize("frames", [1, 10, 100, 10_000])
def test_a_bent_function_takes_few_steps(frames):
    calls = []

    def function(x, rows):
        calls.append(x)
        return log_odds_of_a_long_deadline(x, frames)

    (root,) = last_at_most_zero(function, 1, SPAN, TOLERANCE)
    exact = brentq(log_odds_of_a_long_deadline, *SPAN, args=(frames,), xtol=1e-14)
    assert exact - TOLERANCE <= root <= exact + 1e-14
    assert len(calls) <= 20  # bisection takes 35


@pytest.mark.parametrize(
    "shape",
    [np.sign, np.cbrt, lambda x: x**9, lambda x: np.maximum(x, 0), np.expm1],
    ids=["jump", "cube root", "flat root", "zero below", "exponential"],
)
def test_the_bracket_closes_on_any_rising_function(shape):
    exact = np.random.default_rng(0).uniform(-27, 21, 200)
    roots = last_at_most_zero(lambda x, rows: shape(x - exact[rows]), 200, SPAN, TOLERANCE)
    assert ((exact - TOLERANCE <= roots) & (roots <= exact)).all()


def test_a_root_outside_the_span():
    shifts = np.array([-40, 40])
    roots = last_at_most_zero(lambda x, rows: x - shifts[rows], 2, SPAN, TOLERANCE)
    assert roots.tolist() == [-np.inf, SPAN[1]]
