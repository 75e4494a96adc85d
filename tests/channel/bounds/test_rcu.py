"""The RCU approximation against RCU itself, sampled with its pairwise probability counted."""

import itertools

import numpy as np
import pytest

from benchmarks.rcu_error import pairwise, sampled_rcu
from urllc_dash import Scenario, evaluate
from urllc_dash.figures.drawing import nature


def test_the_pairwise_probability_counts_every_word():
    outputs = np.random.default_rng(3).normal(0.5, 1, 11)
    words = np.array(list(itertools.product([1, -1], repeat=len(outputs))))
    assert 0.001 < pairwise(outputs) == np.mean(words @ outputs >= outputs.sum() - 1e-12)


@pytest.mark.parametrize(
    ("snr_db", "k", "n", "stated"),
    [(0, 8, 16, 1.75), (4, 8, 16, 0.66), (8, 8, 16, 0.89), (0, 4, 24, 0.89), (3, 32, 64, 0.93)],
)
def test_its_error_is_what_the_docs_state(snr_db, k, n, stated):
    mean, error = sampled_rcu(snr_db, k, n, 4000)
    link = Scenario(snr_db=snr_db, k=k, n=n)
    assert error < 0.03 * mean
    assert abs(evaluate(link.replace(bound="rcu")).frame_error / stated - mean) < 3.5 * error
    assert evaluate(link).frame_error > mean


def test_it_is_labelled_as_an_approximation():
    for scheme in ("arq", "chase", "ir"):
        assert nature(Scenario(bound="rcu", scheme=scheme)).kind == "approximation"
