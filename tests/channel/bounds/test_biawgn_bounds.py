"""The bi-AWGN bounds against quadrature and lattice convolution, which use no contour."""

import math

import numpy as np
import pytest
from scipy import fft, integrate, optimize, stats
from scipy.special import logit, logsumexp

from urllc_dash.channel.frame_error import frame_errors
from urllc_dash.channel.model import Channel

LN2 = math.log(2)


def computed(snr_db, k, n, bound="rcus"):
    return frame_errors(Channel(snr_db), k, [n], bound)[0]


def symbol_samples(snr_db, temperature):
    """Deficits of one symbol and their probabilities, on cells that meet at the output 0."""
    amplitude = 10 ** (snr_db / 20)
    outputs = (np.arange(-14_000, 19_000) + 0.5) / 1000
    mass = np.exp(-((outputs - amplitude) ** 2) / 2)
    return np.logaddexp(0, -2 * amplitude * outputs / temperature), mass / mass.sum()


def symbol_law(snr_db, temperature, step, cap):
    """Lattice weights up to the index `cap` that keep three moments of the deficit."""
    deficits, mass = symbol_samples(snr_db, temperature)
    position = np.minimum(deficits / step, cap)
    left = np.clip(position.astype(int) - 1, 0, cap - 3)
    law = np.zeros(cap + 1)
    for i in range(4):
        share = math.prod((position - left - j) / (i - j) for j in range(4) if j != i)
        law += np.bincount(left + i, mass * share, cap + 1)
    return law


def capped_sum(law, n):
    """The law of min(cap, sum of n), by direct convolution."""

    def add(first, second):
        total = np.convolve(first, second)
        total[len(law) - 1] = total[len(law) - 1 :].sum()
        return np.where(np.abs(total) > 1e-120, total, 0)[: len(law)]

    total = law
    for bit in f"{n:b}"[1:]:
        total = add(total, total)
        total = add(total, law) if bit == "1" else total
    return total


def least(function):
    """The minimum over the temperature 1/α, its lower end included."""
    inner = optimize.minimize_scalar(function, bounds=(0, 2.1), options={"xatol": 2e-3})
    return min(inner.fun, function(1e-6))


def rcus_by_convolution(snr_db, k, n):
    """ln(ε/(1−ε)); the term step/12 corrects the lattice sum for the kink at the margin."""
    margin = n * LN2 - math.log(2**k - 1)
    cells = max(400, int(16 * margin))
    step = margin / cells
    loss = np.exp(np.minimum(step * np.arange(cells + 5) - margin, 0))
    loss[cells] -= step / 12

    def log_odds(temperature):
        law = capped_sum(symbol_law(snr_db, temperature, step, cells + 4), n)
        return math.log(law @ loss) - math.log(max(law @ (1 - loss), 1e-300))

    return least(log_odds)


def log_rcus_by_fft(snr_db, k, n):
    """ln ε for long frames: a circular convolution, tilted to centre on the margin."""
    margin = n * LN2 - math.log(2**k - 1)
    cells, size = int(64 * margin), 2**16
    step = margin / cells
    excess = step * (np.arange(size) - size // 2)

    def log_error(temperature):
        law = symbol_law(snr_db, temperature, step, 4000)
        deficits = step * np.arange(len(law))
        saddle = optimize.minimize_scalar(
            lambda c: n * logsumexp(c * deficits, b=law) - c * margin, bounds=(0, 1)
        )
        tilted = law * np.exp(saddle.x * deficits)
        total = fft.irfft(fft.rfft(tilted / tilted.sum(), size) ** n)
        loss = np.exp(np.minimum(excess, 0) - saddle.x * excess)
        loss[size // 2] -= step / 12
        return saddle.fun + math.log(np.roll(total, size // 2 - cells) @ loss)

    return optimize.minimize_scalar(log_error, bounds=(1, 2.05), options={"xatol": 1e-3}).fun


def converse_by_convolution(snr_db, k, n, highest_level, cells=3000):
    """P[D > y] where E[e^D; D ≤ y] = 2^(n−k), both read off at the edges of the cells."""
    step = highest_level / cells
    law = capped_sum(symbol_law(snr_db, 1, step, cells), n)
    weighted = np.cumsum(law * np.exp(step * np.arange(cells + 1)))[:-4] / 2.0 ** (n - k)
    tail = np.cumsum(law[::-1])[::-1][1:]
    above = np.flatnonzero(weighted < 1)[-1] + 1
    return np.interp(1, weighted[above - 1 : above + 1], tail[above - 1 : above + 1])


@pytest.mark.parametrize("snr_db", [-10, 0, 8, 20])
@pytest.mark.parametrize(("k", "n"), [(1, 1), (1, 2), (2, 2)])
def test_rcus_of_the_shortest_frames_equals_direct_quadrature(snr_db, k, n):
    def error(temperature):
        deficits, mass = symbol_samples(snr_db, temperature)
        factors = np.exp(np.minimum(deficits, 50)) / 2
        if n == 1:
            return mass @ np.minimum(1, (2**k - 1) * factors)
        # The factors fall along the grid, so running sums integrate over the second symbol.
        clipped = np.searchsorted(-factors, -1 / ((2**k - 1) * factors))
        before = np.append(0, np.cumsum(mass))[clipped]
        after = np.append(np.cumsum((mass * factors)[::-1])[::-1], 0)[clipped]
        return mass @ (before + (2**k - 1) * factors * after)

    assert computed(snr_db, k, n) == pytest.approx(least(error), rel=1e-4)


@pytest.mark.parametrize(
    ("snr_db", "k", "n"),
    [
        *[(-10, 1, 3), (-10, 3, 250), (-8, 18, 34), (-5, 81, 115), (-1, 25, 26), (1, 30, 91)],
        *[(2.4, 511, 572), (4, 2, 100), (7.4, 9, 80), (8, 260, 295), (9.7, 1060, 1061)],
        *[(11.5, 1765, 1808), (12, 2048, 2052), (14, 4, 12), (16, 100, 160), (20, 30, 90)],
        *[(-20, 1, 3), (-20, 2, 300), (25, 30, 40)],
    ],
)
def test_rcus_and_its_complement_equal_direct_convolution(snr_db, k, n):
    expected = rcus_by_convolution(snr_db, k, n)
    assert logit(computed(snr_db, k, n)) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("snr_db", "k", "n"),
    [
        *[(-10, 1, 3500), (-10, 300, 10_000), (-4.5, 2048, 10_000), (0, 2048, 5000)],
        *[(5, 2048, 2800), (-20, 200, 50_000), (-3.5, 12_000, 50_000)],
    ],
)
def test_rcus_of_long_frames_equals_tilted_convolution(snr_db, k, n):
    expected = log_rcus_by_fft(snr_db, k, n)
    assert math.log(computed(snr_db, k, n)) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("snr_db", [-10, 0, 10, 13, 19])
@pytest.mark.parametrize("k", [1, 2, 6])
def test_converse_of_one_symbol_equals_its_closed_form(snr_db, k):
    """The best test accepts y > threshold, a set of probability 2^(−k) under the output law."""
    amplitude = 10 ** (snr_db / 20)
    threshold = optimize.brentq(
        lambda y: stats.norm.sf(y - amplitude) - 2 ** (1 - k) + stats.norm.sf(y + amplitude), -9, 30
    )
    expected = stats.norm.cdf((threshold if k > 1 else 0) - amplitude)
    assert computed(snr_db, k, 1, "metaconverse") == pytest.approx(expected, rel=2e-4, abs=0)


@pytest.mark.parametrize(
    ("snr_db", "k", "n", "highest_level"),
    [
        *[(-10, 1, 100, 75), (-3, 30, 40, 25), (1, 30, 91, 60), (5, 20, 70, 100), (8, 30, 31, 15)],
        *[(8, 40, 38, 2), (10, 50, 50, 2), (13, 20, 20, 2), (14, 500, 500, 2), (14, 9, 10, 60)],
        *[(-20, 1, 100, 75), (-16, 4, 300, 215)],
    ],
)
def test_converse_equals_direct_convolution(snr_db, k, n, highest_level):
    expected = converse_by_convolution(snr_db, k, n, highest_level)
    assert computed(snr_db, k, n, "metaconverse") == pytest.approx(expected, rel=3e-4, abs=0)


def information_moment(snr, order, about=0.0):
    def integrand(z):
        bits = 1 - np.logaddexp(0, -2 * z) / LN2
        return (bits - about) ** order * math.exp(-((z - snr) ** 2) / (2 * snr))

    spread = math.sqrt(snr)
    area = integrate.quad(integrand, snr - 12 * spread, snr + 12 * spread, epsabs=1e-13)[0]
    return area / math.sqrt(2 * math.pi * snr)


@pytest.mark.parametrize(("snr_db", "k", "n"), [(-10, 30, 2000), (1, 30, 91), (9, 500, 520)])
def test_capacity_and_normal_approximation_equal_adaptive_quadrature(snr_db, k, n):
    channel = Channel(snr_db)
    mean = information_moment(channel.snr, 1)
    variance = information_moment(channel.snr, 2, about=mean)
    expected = stats.norm.sf((n * mean - k + math.log2(n) / 2) / math.sqrt(n * variance))
    assert channel.capacity() == pytest.approx(mean, rel=1e-9)
    assert computed(snr_db, k, n, "normal") == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize(("snr_db", "antennas"), [(-10, 1), (5, 8), (20, 1)])
def test_ergodic_capacity_averages_over_the_gain(snr_db, antennas):
    def integrand(gain_db):
        gain = 10 ** (gain_db / 10)
        density = stats.gamma.pdf(gain, antennas) * gain * math.log(10) / 10
        return 2 * Channel(snr_db + gain_db).capacity() * density

    expected = integrate.quad(integrand, -70, 20, points=[0, 10])[0]
    channel = Channel(snr_db, fading=True, antennas=antennas)
    assert channel.capacity() == pytest.approx(expected, rel=1e-5)
