"""The complex link, drawn sample by sample. It uses nothing of the product but a scenario's fields.

There is no split into real dimensions, no combining and no law of a gain here: every antenna gets
its own coefficient and noise, and the metric is the squared distance summed over all of them.
"""

import math

import numpy as np
from scipy import optimize

POINTS = {"qpsk": 4, "16qam": 16, "64qam": 64, "256qam": 256}


def constellation(link):
    side = np.arange(
        1 - math.isqrt(POINTS[link.modulation]), math.isqrt(POINTS[link.modulation]), 2
    )
    points = (side[:, None] + 1j * side).ravel()
    return points * math.sqrt(10 ** (link.snr_db / 10) / np.mean(abs(points) ** 2))


def _complex_normal(rng, *shape):
    return rng.normal(0, math.sqrt(0.5), (*shape, 2)).view(complex)[..., 0]


def _block_of_use(link):
    return np.arange(link.n - link.branches * link.pilots) % link.branches


def random_symbols(rng, link, *shape):
    return rng.integers(POINTS[link.modulation], size=(*shape, len(_block_of_use(link))))


def distances(rng, link, sent):
    """Σ over antennas of |y − ĥx|² for every point x, as (packets, data uses, points)."""
    points, shape = constellation(link), (len(sent), link.branches, link.antennas)
    gains = np.ones(shape, complex)
    if link.channel != "awgn":
        sight = math.sqrt(link.rice_factor) * np.exp(2j * np.pi * rng.random(shape))
        gains = (sight + _complex_normal(rng, *shape)) / math.sqrt(link.rice_factor + 1)
    estimates = gains
    if link.pilots:
        pilot = 10 ** (link.snr_db / 20)
        heard = gains[..., None] * pilot + _complex_normal(rng, *shape, link.pilots)
        estimates = heard.mean(axis=-1) / pilot
    blocks, total = _block_of_use(link), 0
    for antenna in range(link.antennas):
        received = gains[:, blocks, antenna] * points[sent] + _complex_normal(rng, *sent.shape)
        miss = received[..., None] - estimates[:, blocks, antenna, None] * points
        total += miss.real**2 + miss.imag**2
    return total


def information(distance, sent, alpha=1.0):
    """Each packet's generalised information density, in nats."""
    own = np.take_along_axis(distance, sent[..., None], axis=-1)
    ratios = np.exp(np.float32(alpha) * (own - distance).clip(-60, 40).astype(np.float32))
    return -np.log(ratios.mean(axis=-1)).sum(axis=-1, dtype=float)


def sampled_rcus(link, packets, frames=1):
    """RCUs after `frames` frames under the link's scheme, and its standard error."""
    rng = np.random.default_rng(11)
    if link.scheme == "chase":
        sent = random_symbols(rng, link, packets)
        distance = sum(distances(rng, link, sent) for _ in range(frames))
    else:
        parts = random_symbols(rng, link, frames, packets)
        sent, distance = np.hstack(parts), np.hstack([distances(rng, link, p) for p in parts])

    def terms(alpha):
        return np.exp(np.minimum(math.log(2**link.k - 1) - information(distance, sent, alpha), 0))

    best = optimize.minimize_scalar(
        lambda alpha: terms(alpha).mean(), bounds=(0.2, 2), options={"xatol": 0.04}
    )
    return best.fun, terms(best.x).std() / math.sqrt(packets)


def undecoded_by_a_random_code(link, packets):
    """The share of packets that the nearest-codeword rule misses in all of 1, 2, … frames."""
    rng, scores, undecoded, shares = np.random.default_rng(12), 0, True, []
    codebook = random_symbols(rng, link, packets, 2**link.k)
    for _ in range(link.combine):
        if link.scheme != "chase":
            codebook = random_symbols(rng, link, packets, 2**link.k)
        distance = distances(rng, link, codebook[:, 0])
        scores += np.take_along_axis(distance, codebook.swapaxes(1, 2), axis=-1).sum(axis=1)
        undecoded &= scores[:, 1:].min(axis=1) <= scores[:, 0]
        shares.append(undecoded.mean())
    return np.array(shares)


def threshold_decoded(link, packets):
    """For each packet, the frames until S reaches the threshold, and S at that point."""
    rng, frames, gathered = np.random.default_rng(13), np.zeros(packets), np.zeros(packets)
    while (going := gathered < link.threshold).any():
        sent = random_symbols(rng, link, going.sum())
        gathered[going] += information(distances(rng, link, sent), sent)
        frames += going
    return frames, gathered
