"""Gaussian noise and the information density that it leaves, drawn symbol by symbol."""

import math

import numpy as np
from numpy.typing import NDArray

Singles = NDArray[np.float32]
_SYMBOLS_AT_ONCE = 8192  # keeps the posteriors of all levels in the processor's cache
_LOWEST_LOG = -80.0  # its exponential is still a normal single


def sampled_densities(
    rng: np.random.Generator, bits: int, amplitude: Singles, shape: tuple[int, int]
) -> tuple[Singles, Singles]:
    """As `Channel.draw_densities`, for real symbols of `bits` bits and the rms `amplitude`."""
    if bits == 1:
        return _binary(rng, amplitude, shape)
    amplitudes = np.broadcast_to(amplitude, shape).ravel()
    both = np.empty((2, amplitudes.size), np.float32)
    for start in range(0, amplitudes.size, _SYMBOLS_AT_ONCE):
        part = slice(start, start + _SYMBOLS_AT_ONCE)
        both[:, part] = _multilevel(rng, bits, amplitudes[part])
    return both[0].reshape(shape), both[1].reshape(shape)


def _binary(
    rng: np.random.Generator, amplitude: Singles, shape: tuple[int, int]
) -> tuple[Singles, Singles]:
    # By symmetry every input may be taken as positive.
    output = rng.standard_normal(shape, dtype=np.float32)
    output += amplitude
    log_odds_of_flip = np.multiply(output, -2 * amplitude, out=output)
    posterior = 1 / (1 + np.exp(log_odds_of_flip))
    sent = np.log(2 * posterior)
    flipped = rng.random(shape, dtype=np.float32) >= posterior
    return sent, sent + flipped * log_odds_of_flip


def _multilevel(rng: np.random.Generator, bits: int, amplitudes: Singles) -> Singles:
    """ln(levels × posterior) of the level sent and of one drawn from the posterior."""
    levels, count = 2**bits, len(amplitudes)
    sent, noise = rng.integers(levels, size=count), rng.standard_normal(count, dtype=np.float32)
    steps = (sent - np.arange(levels)[:, None]).astype(np.float32)
    logs = -0.5 * (steps * amplitudes * math.sqrt(12 / (levels**2 - 1)) + noise) ** 2
    running = np.cumsum(np.exp(np.maximum(logs, _LOWEST_LOG)), axis=0)
    rival = (running < (1 - rng.random(count, dtype=np.float32)) * running[-1]).sum(axis=0)
    return logs[[sent, rival], np.arange(count)] - np.log(running[-1] / levels)
