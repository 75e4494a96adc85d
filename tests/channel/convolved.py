"""Frames of PAM symbols by convolution on a lattice. It uses nothing of the product."""

import math

import numpy as np
from scipy import fft, optimize, stats
from scipy.special import logsumexp

LN2 = math.log(2)
BITS = {"qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}


def _symbol_law(snr, bits, temperature, step, cap, points=4001):
    """Weights on 0 … cap that keep three moments of the deficit."""
    levels = np.arange(1.0 - 2**bits, 2**bits, 2)
    levels *= math.sqrt(snr / np.mean(levels**2))
    noise = np.linspace(-12, 12, points)
    outputs = levels[levels > 0, None] + noise
    metrics = (noise**2 - (outputs - levels[:, None, None]) ** 2) / (2 * temperature)
    largest = metrics.max(axis=0)
    deficits = largest + np.log(np.exp(np.maximum(metrics - largest, -50)).sum(axis=0))
    position = np.minimum(deficits / step, cap)
    left = np.clip(position.astype(int) - 1, 0, cap - 3)
    law = np.zeros(cap + 1)
    for i in range(4):
        share = math.prod((position - left - j) / (i - j) for j in range(4) if j != i)
        law += np.bincount((left + i).ravel(), (np.exp(-(noise**2) / 2) * share).ravel(), cap + 1)
    return law / law.sum()


def _direct(law, symbols, cells, step):
    """Short frames: positive terms only, with all mass beyond the margin in the last cell."""

    def add(first, second):
        total = np.convolve(first, second)
        total[len(law) - 1] = total[len(law) - 1 :].sum()
        return np.where(np.abs(total) > 1e-120, total, 0)[: len(law)]

    total = law
    for digit in f"{symbols:b}"[1:]:
        total = add(total, total)
        total = add(total, law) if digit == "1" else total
    loss = np.exp(np.minimum(step * (np.arange(len(law)) - cells), 0))
    loss[cells] -= step / 12  # for the kink at the margin
    return math.log(total @ loss)


def _tilted(law, symbols, cells, step, size=2**16):
    """Long frames: a circular convolution, tilted to centre on the margin."""
    deficits, excess = step * np.arange(len(law)), step * (np.arange(size) - size // 2)
    saddle = optimize.minimize_scalar(
        lambda c: symbols * logsumexp(c * deficits, b=law) - c * cells * step, bounds=(0, 1)
    )
    tilted = law * np.exp(saddle.x * deficits)
    total = fft.irfft(fft.rfft(tilted / tilted.sum(), size) ** symbols)
    loss = np.exp(np.minimum(excess, 0) - saddle.x * excess)
    loss[size // 2] -= step / 12
    return saddle.fun + math.log(np.roll(total, size // 2 - cells) @ loss)


def pam_rcus(snr_db, bits, k, symbols):
    margin = symbols * bits * LN2 - math.log(2**k - 1)
    short = margin < 100
    cells = max(400, int((16 if short else 32) * margin))
    step = margin / cells

    def log_error(temperature):
        law = _symbol_law(
            10 ** (snr_db / 10), bits, temperature, step, cells + 4 if short else 3000
        )
        return (_direct if short else _tilted)(law, symbols, cells, step)

    limits = (0.003 if short else 0.9, 2.1)
    return math.exp(optimize.minimize_scalar(log_error, bounds=limits, options={"xatol": 2e-3}).fun)


def fading_frame(link, step, cells, temperature=1.0, gains=240):
    """The law of a fading frame's deficit on 0 … cells − 1, with an absolute error of 1e-15."""
    degrees, factor = 2 * link.antennas, link.rice_factor
    law = stats.ncx2(degrees, degrees * factor, scale=1 / (2 * (factor + 1)))
    powers = np.geomspace(max(law.ppf(1e-14), 1e-12), law.isf(1e-14), gains)
    masses = law.pdf(powers) * powers
    snr, bits = 10 ** (link.snr_db / 10), BITS[link.modulation] // 2
    lengths = [len(range(block, link.n, link.branches)) for block in range(link.branches)]
    size = fft.next_fast_len(2 * cells, real=True)
    blocks = dict.fromkeys(lengths, 0)
    for power, mass in zip(powers, masses / masses.sum(), strict=True):
        symbol = fft.rfft(_symbol_law(snr * power, bits, temperature, step, cells, 601), size)
        for uses in blocks:
            blocks[uses] += mass * symbol ** (2 * uses)
    return fft.irfft(math.prod(blocks[uses] for uses in lengths), size)


def fading_rcus(link, gains=240):
    ceiling = link.n * BITS[link.modulation] * LN2
    margin = ceiling - math.log(2**link.k - 1)
    step = margin / (cells := max(int(6 * margin), 50))
    room = int((1.1 * ceiling + 60) / step)

    def log_error(temperature):
        law = fading_frame(link, step, room, temperature, gains)
        loss = np.exp(np.minimum(step * (np.arange(len(law)) - cells), 0))
        loss[cells] -= step / 12
        return math.log(max(law @ loss, 1e-300))

    return math.exp(
        optimize.minimize_scalar(log_error, bounds=(0.5, 2), options={"xatol": 0.02}).fun
    )
