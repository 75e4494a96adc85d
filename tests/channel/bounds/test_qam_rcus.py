"""RCUs with QAM and Rician fading, against the sampled link and against convolution."""

import math

import numpy as np
import pytest

from tests.channel import convolved, literal_link
from urllc_dash import Scenario, evaluate
from urllc_dash.channel import channel_of


def link(channel, modulation, snr_db, k, n, **more):
    return Scenario(channel=channel, modulation=modulation, snr_db=snr_db, k=k, n=n, **more)


def name(scenario):
    return f"{scenario.channel} {scenario.modulation} {scenario.snr_db} dB"


SAMPLED = [
    link("awgn", "qpsk", 1, 12, 12),
    link("awgn", "16qam", 7, 16, 8),
    link("awgn", "64qam", 12, 14, 4),
    link("awgn", "256qam", 19, 10, 2),
    link("rayleigh", "16qam", 7, 16, 7, branches=3, antennas=2),
    link("rayleigh", "64qam", 14, 10, 3, branches=2),
    link("rician", "qpsk", 1, 12, 11, branches=2, antennas=2, rice_factor=3),
    link("rician", "16qam", 8, 14, 7, rice_factor=10),
]


@pytest.mark.parametrize("scenario", SAMPLED, ids=name)
def test_agrees_with_the_sampled_link(scenario):
    mean, error = literal_link.sampled_rcus(scenario, 20_000)
    assert error < 0.02 * mean
    assert abs(evaluate(scenario).frame_error - mean) < 3.5 * error


@pytest.mark.parametrize("scenario", SAMPLED[1::2], ids=name)
def test_capacity_is_the_mean_information_of_the_sampled_link(scenario):
    rng = np.random.default_rng(0)
    sent = literal_link.random_symbols(rng, scenario, 20_000)
    nats = literal_link.information(literal_link.distances(rng, scenario, sent), sent)
    capacity = channel_of(scenario).capacity() * scenario.n * math.log(2)
    assert abs(capacity - nats.mean()) < 3.5 * nats.std() / math.sqrt(len(nats))


def test_the_normal_approximation_has_the_moments_of_the_sampled_link():
    scenario, rng = link("awgn", "16qam", 8, 256, 100, bound="normal"), np.random.default_rng(0)
    sent = literal_link.random_symbols(rng, scenario.replace(n=1), 400_000)
    distances = literal_link.distances(rng, scenario.replace(n=1), sent)
    bits = literal_link.information(distances, sent) / math.log(2)
    score = (100 * bits.mean() - 256 + math.log2(200) / 2) / (10 * bits.std())
    assert evaluate(scenario).frame_error == pytest.approx(math.erfc(score / 2**0.5) / 2, rel=0.1)


@pytest.mark.parametrize(
    "scenario",
    [
        link("awgn", "16qam", -20, 30, 12_000),
        link("awgn", "16qam", 9, 256, 130),
        link("awgn", "16qam", 16, 30, 8),
        link("awgn", "64qam", 2, 1, 60),
        link("awgn", "64qam", 15, 12_000, 2680),
        link("awgn", "256qam", 31, 100, 20),
        link("awgn", "256qam", -6, 12_000, 41_000),
    ],
    ids=name,
)
def test_without_fading_equals_convolution(scenario):
    bits = convolved.BITS[scenario.modulation] // 2
    expected = convolved.pam_rcus(scenario.snr_db, bits, scenario.k, 2 * scenario.n)
    assert expected > 1e-20
    assert evaluate(scenario).frame_error == pytest.approx(expected, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    "scenario",
    [
        link("rayleigh", "16qam", 15, 40, 30, branches=4, antennas=2),
        link("rayleigh", "16qam", 40, 30, 20, antennas=2),
        link("rician", "qpsk", 6, 30, 60, rice_factor=30),
        link("rician", "64qam", 14, 60, 25, branches=2, antennas=2, rice_factor=5),
        # The margin lies just beyond the loss of one whole block.
        link("rayleigh", "qpsk", 24.22, 366, 237, branches=5, antennas=2),
        # Deep fades in many blocks decide.
        link("rayleigh", "qpsk", 25, 374, 251, branches=14),
    ],
    ids=name,
)
def test_deep_in_the_fading_tail_equals_convolution(scenario):
    expected = convolved.fading_rcus(scenario, gains=100)
    assert 1e-9 < expected < 1e-5
    assert evaluate(scenario).frame_error == pytest.approx(expected, rel=5e-3, abs=0)


@pytest.mark.parametrize("bound", ["rcus", "rcu", "normal", "metaconverse"])
def test_a_qpsk_use_is_two_binary_ones(bound):
    complex_uses = evaluate(Scenario(channel="awgn", n=45, bound=bound))
    assert complex_uses.frame_error == evaluate(Scenario(n=90, bound=bound)).frame_error


def test_the_rice_factor_leads_from_rayleigh_to_no_fading():
    def error(channel, **more):
        return evaluate(link(channel, "16qam", 6, 64, 40, **more)).frame_error

    assert error("rician") == error("rayleigh") > error("rician", rice_factor=10)
    # The gain's variance, and with it what fading adds, falls as 1/K.
    added = [error("rician", rice_factor=k, branches=20) - error("awgn") for k in (250, 1000)]
    assert added[0] / added[1] == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"modulation": "16qam"}, "modulation=16qam needs channel=awgn"),
        ({"channel": "rayleigh", "rice_factor": 3}, "rice_factor=3.0 needs channel=rician"),
        ({"channel": "rayleigh", "modulation": "64qam", "pilots": 2}, "modulation=64qam.*pilots=2"),
        ({"channel": "rician", "pilots": 2}, "pilots=2 needs channel=rayleigh"),
        ({"channel": "awgn", "modulation": "16qam", "bound": "rcu"}, "bound=rcu.*modulation=16qam"),
        ({"channel": "awgn", "modulation": "16qam", "bound": "metaconverse"}, "bound.*modulation"),
        ({"channel": "rician", "bound": "rcu"}, "bound=rcu.*channel=rician"),
        ({"scheme": "vlsf", "bound": "rcu"}, "bound=rcu.*scheme=vlsf"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(fields, named):
    with pytest.raises(ValueError, match=named):
        Scenario(**fields)
