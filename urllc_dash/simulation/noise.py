"""Fading, noise and the information density that they leave, symbol by symbol."""

import math

import numpy as np
from numpy.typing import NDArray

from urllc_dash.channel.model import Channel

Singles = NDArray[np.float32]


def symbol_densities(
    rng: np.random.Generator, channel: Channel, n: int, frames: int
) -> tuple[Singles, Singles]:
    """Information densities in nats, shaped (frames, binary symbols in a frame).

    The first array is for the codeword sent. The second is for a rival codeword drawn from the
    posterior given the same outputs. A QPSK use is two binary symbols.
    """
    amplitude = _amplitudes(rng, channel, n, frames)
    shape = (frames, n * channel.bits_per_use)
    # By symmetry every input may be taken as positive.
    output = rng.standard_normal(shape, dtype=np.float32)
    output += amplitude
    log_odds_of_flip = np.multiply(output, -2 * amplitude, out=output)
    posterior = 1 / (1 + np.exp(log_odds_of_flip))
    sent = np.log(2 * posterior)
    flipped = rng.random(shape, dtype=np.float32) >= posterior
    return sent, sent + flipped * log_odds_of_flip


def _amplitudes(rng: np.random.Generator, channel: Channel, n: int, frames: int) -> Singles:
    """Each symbol's amplitude over unit noise, after combining the antennas by a known gain."""
    if not channel.fading:
        return np.array(math.sqrt(channel.snr), dtype=np.float32)
    lengths = [2 * uses for uses, count in channel.blocks(n) for _ in range(count)]
    # The squared norm of CN(0, 1) gains on all antennas has a gamma law.
    power = rng.standard_gamma(channel.antennas, (frames, channel.branches), dtype=np.float32)
    return np.repeat(np.sqrt(channel.snr * power), lengths, axis=1)
