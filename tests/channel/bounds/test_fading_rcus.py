"""RCUs under fading against quadrature, and against a literal simulation of the link."""

import math
from functools import reduce

import numpy as np
import pytest
from scipy import optimize, stats

from urllc_dash.channel.frame_error import frame_errors
from urllc_dash.channel.model import Channel


def rayleigh(snr_db, branches, antennas, pilots):
    return Channel(snr_db, True, branches, antennas, pilots)


def simulated(channel, k, n, alphas, frames, fade, pilot_noise):
    """The least sample mean over `alphas`, and its standard error.

    Importance sampling scales the variances of the fading and of the noise on the pilots. It
    leaves some blocks unscaled, since a frame can fail with one strong block among faded ones.
    """
    rng = np.random.default_rng(2018)
    log_weight, information = np.zeros(frames), np.zeros((len(alphas), frames))

    def complex_normal(columns):
        return rng.normal(0, math.sqrt(0.5), (frames, 2 * columns)).view(complex)

    def biased(variance):
        variances, shares = np.geomspace(variance, 1, 4), np.array([0.7, 0.1, 0.1, 0.1])
        draws = complex_normal(channel.antennas)
        draws *= np.sqrt(rng.choice(variances, (frames, 1), p=shares))
        energy = (abs(draws) ** 2).sum(axis=1, keepdims=True)
        ratios = np.exp(energy * (1 - 1 / variances)) / variances**channel.antennas
        log_weight[:] -= np.log(ratios @ shares)
        return draws

    level = math.sqrt(channel.snr / 2)
    for block in range(channel.branches):
        uses = len(range(block, n, channel.branches)) - channel.pilots
        fading = estimate = biased(fade)
        if channel.pilots:
            estimate = fading + biased(pilot_noise) / math.sqrt(channel.snr * channel.pilots)
        norm = np.linalg.norm(estimate, axis=1, keepdims=True)
        gain = (estimate.conj() * fading).sum(axis=1, keepdims=True) / norm
        signs = rng.choice([-1.0, 1.0], (frames, 2 * uses))
        received = gain * level * signs.view(complex) + complex_normal(uses)
        llr = 4 * norm * level * signs * received.view(float)
        for row, alpha in zip(information, alphas, strict=True):
            row += (math.log(2) - np.log1p(np.exp(-alpha * llr))).sum(axis=1)
    samples = np.exp(log_weight - np.maximum(information - math.log(2**k - 1), 0))
    best = samples[samples.mean(axis=1).argmin()]
    return best.mean(), best.std() / math.sqrt(frames)


@pytest.mark.parametrize(
    ("channel", "k", "n", "alphas", "fade", "pilot_noise"),
    [
        (rayleigh(0, 4, 1, 0), 30, 62, (0.8, 0.9, 1.0), 1, 1),
        (rayleigh(-2, 3, 2, 4), 30, 73, (0.5, 0.55, 0.6), 1, 1),
        (rayleigh(20, 1, 1, 1), 8, 60, (0.2, 0.3, 0.45), 0.03, 1),
        (rayleigh(10, 32, 1, 1), 48, 66, (0.42, 0.46, 0.5), 1, 1),
        (rayleigh(4, 4, 2, 4), 30, 96, (0.38, 0.42, 0.47), 0.2, 1.3),
        (rayleigh(8, 1, 8, 16), 150, 116, (0.7, 0.8, 0.9), 0.065, 1),
    ],
)
def test_agrees_with_the_simulated_link(channel, k, n, alphas, fade, pilot_noise):
    mean, error = simulated(channel, k, n, alphas, 100_000, fade, pilot_noise)
    assert error < 0.025 * mean
    assert abs(frame_errors(channel, k, [n])[0] - mean) < 3.5 * error


@pytest.mark.parametrize(
    ("snr_db", "branches", "antennas", "k", "n"),
    [
        *[(-10, 1, 1, 256, 10_000), (20, 1, 1, 2048, 10_000), (10, 1, 8, 2048, 1200)],
        *[(5, 1, 3, 500, 4000), (6, 2, 3, 500, 4000), (15, 2, 4, 1000, 800)],
    ],
)
def test_long_blocks_equal_the_outage_integral(snr_db, branches, antennas, k, n):
    """Given the gains, the information of a long frame is Gaussian, and the bound has a closed
    form: P[S < R] + E[e^(R−S); S ≥ R]. Averaging over the gains evens out what that neglects."""
    gains = np.geomspace(1e-7, 40, 2000) if branches == 1 else np.geomspace(1e-4, 30, 400)
    gain_mass = reduce(np.multiply.outer, [stats.gamma.pdf(gains, antennas) * gains] * branches)
    amplitude, noise = np.sqrt(10 ** (snr_db / 10) * gains)[:, None], np.linspace(-9, 9, 121)
    noise_mass = stats.norm.pdf(noise) / stats.norm.pdf(noise).sum()

    def over_frame(per_symbol):
        return reduce(np.add.outer, [2 * n / branches * per_symbol] * branches)

    def error(alpha):
        symbol = math.log(2) - np.logaddexp(0, -2 * alpha * amplitude * (amplitude + noise))
        mean = symbol @ noise_mass
        spread = np.sqrt(over_frame((symbol - mean[:, None]) ** 2 @ noise_mass)).clip(1e-3)
        score = (over_frame(mean) - k * math.log(2)) / spread
        above = np.exp(spread * (spread / 2 - score) + stats.norm.logcdf(score - spread))
        return np.average(stats.norm.sf(score) + above, weights=gain_mass)

    expected = optimize.minimize_scalar(error, bounds=(0.6, 1.2), options={"xatol": 0.005}).fun
    result = frame_errors(rayleigh(snr_db, branches, antennas, 0), k, [n])[0]
    assert result == pytest.approx(expected, rel=5e-3, abs=0)


def test_two_bits_in_one_use_need_both_signs_right():
    """So the bound follows from the symbol error of QPSK on Rayleigh fading."""
    snr = 10.0
    mu = math.sqrt(snr / (2 + snr))
    symbol_error = 0.75 - mu * (1 - math.atan(1 / mu) / math.pi)
    expected = 1 - (1 - symbol_error) / 4
    assert frame_errors(rayleigh(10, 1, 1, 0), 2, [1])[0] == pytest.approx(expected, rel=1e-4)
