"""The lattice law of a fading frame against its transform and against sampling."""

import math

import numpy as np
import pytest
from scipy import stats

from urllc_dash.channel.density.fading_density import fading_frame_law
from urllc_dash.channel.model import Channel

LN2 = math.log(2)
FRAMES = [
    (Channel(-10, True), 1),
    (Channel(20, True), 250),
    (Channel(3, True, 4, 2), 61),
    (Channel(-10, True, 32, 8), 33),
    (Channel(20, True, 32, 8), 100),
    (Channel(5, True, 3, 1), 10_000),
]


def law(channel, n, step, tilt):
    first, weights, log_scale = fading_frame_law(channel.fading, n, step, tilt)
    return step * (first + np.arange(len(weights))), weights, log_scale


@pytest.mark.parametrize(("channel", "n"), FRAMES)
def test_mean_information_is_the_ergodic_capacity(channel, n):
    deficits, weights, log_scale = law(channel, n, LN2 / 4, 0)
    assert (weights.sum(), log_scale) == pytest.approx((1, 0), abs=1e-9)
    assert 2 - weights @ deficits / (n * LN2) == pytest.approx(channel.capacity(), rel=2e-5)


@pytest.mark.parametrize(("channel", "n"), FRAMES)
@pytest.mark.parametrize("t", [0.5, 0.48, 0.6])
def test_tilted_law_has_the_right_transform(channel, n, t):
    gains, noise = np.geomspace(1e-12, 80, 500), np.linspace(-20, 9, 600)
    gain_mass = stats.gamma.pdf(gains, channel.antennas) * gains
    amplitude = np.sqrt(channel.snr * gains)[:, None]
    shortfall = np.logaddexp(0, -2 * amplitude * (amplitude + noise)) - LN2
    symbol = np.average(np.exp(t * shortfall), axis=1, weights=stats.norm.pdf(noise))
    expected = sum(
        count * math.log(np.average(symbol ** (2 * uses), weights=gain_mass))
        for uses, count in channel.fading.blocks(n)
    )
    deficits, weights, log_scale = law(channel, n, LN2 / 32, 0.5)
    moment = weights @ np.exp((t - 0.5) * (deficits - 2 * n * LN2))
    assert math.log(moment) + log_scale - n * LN2 == pytest.approx(expected, abs=1e-3)


def test_distribution_agrees_with_sampled_frames():
    channel, frames, step = Channel(2, True, 2, 1), 100_000, LN2 / 16
    rng = np.random.default_rng(7)
    sampled = np.zeros(frames)
    for uses in (10, 11):
        snr = channel.snr * rng.exponential(size=(frames, 1))
        z = rng.normal(snr, np.sqrt(snr), (frames, 2 * uses))
        sampled += np.logaddexp(0, -2 * z).sum(axis=1)
    deficits, weights, _ = law(channel, 21, step, 0)
    empirical = np.searchsorted(np.sort(sampled), deficits + step / 2) / frames
    assert np.abs(np.cumsum(weights) - empirical).max() < 1.63 / math.sqrt(frames)


def test_the_gains_leave_no_ripple_in_a_long_block():
    deficits, weights, _ = law(Channel(0, True), 4000, LN2 / 4, 0)
    middle = weights[(deficits > 500) & (deficits < 5000)][::100]
    assert np.abs(np.diff(middle, 4) / middle[2:-2]).max() < 1e-3
