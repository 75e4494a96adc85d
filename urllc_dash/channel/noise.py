"""Gaussian noise and the information density that it leaves, drawn symbol by symbol."""

import numpy as np
from numpy.typing import NDArray

Singles = NDArray[np.float32]


def binary_densities(
    rng: np.random.Generator, amplitude: Singles, shape: tuple[int, int]
) -> tuple[Singles, Singles]:
    """As `Channel.draw_densities`, for inputs ±`amplitude` in noise of unit variance."""
    # By symmetry every input may be taken as positive.
    output = rng.standard_normal(shape, dtype=np.float32)
    output += amplitude
    log_odds_of_flip = np.multiply(output, -2 * amplitude, out=output)
    posterior = 1 / (1 + np.exp(log_odds_of_flip))
    sent = np.log(2 * posterior)
    flipped = rng.random(shape, dtype=np.float32) >= posterior
    return sent, sent + flipped * log_odds_of_flip
