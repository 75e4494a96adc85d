"""Threshold decoding by brute force on a plain fine grid. It uses nothing of the product."""

import math

import numpy as np
from scipy import fft, signal
from scipy.special import logsumexp

LN2 = math.log(2)


def symbol_samples(snr, bits=1, points=20_000):
    """−ln P[level sent | output] and its probability, over the levels and a grid of the noise."""
    levels = np.arange(1.0 - 2**bits, 2**bits, 2)
    levels *= math.sqrt(snr / np.mean(levels**2))
    noise = np.linspace(-9.5, 9.5, points)
    outputs = levels[levels > 0, None] + noise
    deficits = logsumexp(-((outputs[..., None] - levels) ** 2) / 2, axis=-1) + noise**2 / 2
    mass = np.broadcast_to(np.exp(-(noise**2) / 2), deficits.shape)
    return deficits.ravel().clip(0), mass.ravel() / mass.sum()


def binned(deficits, mass, step):
    """Each mass shared between its two neighbours, which keeps the mean."""
    left, share = np.divmod(deficits / step, 1)
    left = left.astype(int)
    return np.bincount(np.append(left, left + 1), np.append(mass * (1 - share), mass * share))


def power_by_fft(law, count):
    """The law of a sum of `count`, as far as 12 standard deviations and one term above its mean."""
    index = np.arange(len(law))
    mean = law @ index
    top = count * mean + 12 * math.sqrt(count * (law @ (index - mean) ** 2)) + 2 * len(law)
    size = fft.next_fast_len(int(top), real=True)
    return fft.irfft(fft.rfft(law, size) ** count, size)


def follow(frame, step, ceiling, threshold, convolve=signal.fftconvolve, frames=math.inf):
    """P[τ = t] and E[e^(γ − S_τ); τ = t], from a frame's law of `ceiling` − S on the grid."""
    stop, discount, alive, first = [], [], np.ones(1), 0
    while alive.sum() > 1e-16 * math.isinf(frames) and len(stop) < frames:
        alive = convolve(alive, frame)
        overshoot = (len(stop) + 1) * ceiling - threshold - step * (first + np.arange(len(alive)))
        crossed = alive * np.clip(overshoot / step + 0.5, 0, 1)
        stop.append(crossed.sum())
        discount.append(crossed @ np.exp(-overshoot.clip(0)))
        alive = alive - crossed
        if math.isinf(frames):
            # S falls 40 nats below 0 with a probability under e^(−40).
            kept = np.flatnonzero((overshoot < step) & (overshoot > -threshold - 40))
            alive, first = alive[kept], first + (kept[0] if len(kept) else 0)
    return np.array(stop), np.array(discount)


def unlimited(snr_db, symbols, threshold, bits=1, step=0.004):
    """By FFT, so with an absolute error of about 1e-15."""
    frame = power_by_fft(binned(*symbol_samples(10 ** (snr_db / 10), bits), step), symbols)
    return follow(frame, step, symbols * bits * LN2, threshold)


def limited(snr_db, symbols, threshold, frames, bits=1):
    """E[e^(γ − S_τ); τ ≤ `frames`], however small, extrapolated to a step of 0 (Richardson)."""
    coarse, fine = (_limited(snr_db, symbols, threshold, frames, bits, c) for c in (2500, 5000))
    return fine * (fine / coarse) ** (1 / 3)


def _limited(snr_db, symbols, threshold, frames, bits, cells):
    step = (frames * symbols * bits * LN2 - threshold) / cells

    def convolve(first, second):
        return np.convolve(first, second)[: cells + 2]

    frame = symbol = binned(*symbol_samples(10 ** (snr_db / 10), bits), step)[: cells + 2]
    for digit in f"{symbols:b}"[1:]:
        frame = convolve(frame, frame)
        frame = convolve(frame, symbol) if digit == "1" else frame
    return follow(frame, step, symbols * bits * LN2, threshold, convolve, frames)[1].sum()
