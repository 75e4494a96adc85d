"""The error of the RCU approximation, against RCU with its pairwise probability counted.

Run `python -m benchmarks.rcu_error`. No saddlepoint enters the reference.
"""

import math
from typing import NamedTuple

import numpy as np

from urllc_dash.channel.biawgn import BiAwgn
from urllc_dash.channel.frame_error import frame_errors
from urllc_dash.support.arrays import Floats

_LONGEST_COUNTED = 24
_CELLS = 512
CASES = {
    (8, 4): (0, 4, 8),
    (16, 8): (0, 4, 8),
    (24, 4): (-4, 0, 4),
    (24, 20): (4, 6, 8),
    (64, 32): (1, 3, 5),
    (128, 64): (1, 2, 3, 4),
    (128, 112): (6, 8),
    (256, 128): (1, 2.5),
}


class Estimate(NamedTuple):
    mean: float
    standard_error: float


def pairwise(outputs: Floats) -> float:
    """The share of all words that are at least as likely as the all-plus word that was sent.

    A word is, if the outputs where it differs sum to at most 0. Short words are counted exactly,
    half against half. For long ones the outputs are rounded to a fine grid.
    """
    if len(outputs) <= _LONGEST_COUNTED:
        halves = [np.zeros(1), np.zeros(1)]
        for i, output in enumerate(outputs):
            halves[i % 2] = np.concatenate([halves[i % 2], halves[i % 2] + output])
        count = np.searchsorted(np.sort(halves[0]), np.sort(-halves[1]), side="right").sum()
        return float(count / 2 ** len(outputs))
    # Counted from the likeliest word, the flips may cost as much as the word sent does.
    budget = -outputs[outputs < 0].sum()
    words = np.zeros(_CELLS)
    words[0] = 1
    if budget:
        for cost in np.rint(np.abs(outputs) * (_CELLS - 0.5) / budget).astype(int).tolist():
            if cost < _CELLS:
                words[cost:] += words[: _CELLS - cost].copy()
    return float(words.sum() / 2 ** len(outputs))


def sampled_rcu(snr_db: float, k: int, n: int, frames: int) -> Estimate:
    """By importance sampling: from a mixture of laws that favour weak and wrong outputs."""
    rng, amplitude = np.random.default_rng(2018), 10 ** (snr_db / 20)
    grid = np.linspace(-9, 9, 20_001) + amplitude
    true = np.exp(-((grid - amplitude) ** 2) / 2)
    boosts = np.array(
        [(1 + np.exp(-2 * amplitude * grid / (1 + r))) ** r for r in (0, 0.3, 0.6, 1)]
    )
    boosts /= (boosts @ true / true.sum())[:, None]
    laws = boosts * true / true.sum()
    drawn = np.vstack([rng.choice(len(grid), (frames // len(laws), n), p=law) for law in laws])
    weights = 1 / np.mean([boost[drawn].prod(axis=1) for boost in boosts], axis=0)
    samples = weights * [min(1, (2**k - 1) * pairwise(outputs)) for outputs in grid[drawn]]
    return Estimate(float(samples.mean()), float(samples.std() / math.sqrt(len(samples))))


def main() -> None:
    print("| n | k | SNR, dB | Sampled RCU | `rcu` | `rcus` |\n|---|---|---|---|---|---|")
    for (n, k), snrs in CASES.items():
        for snr_db in snrs:
            mean, error = sampled_rcu(snr_db, k, n, 20_000)
            rcu, rcus = (frame_errors(BiAwgn(snr_db), k, [n], b)[0] / mean for b in ("rcu", "rcus"))
            sampled = f"{mean:.2e} ± {error / mean:.1%}"
            print(f"| {n} | {k} | {snr_db} | {sampled} | × {rcu:.2f} | × {rcus:.2f} |")


if __name__ == "__main__":
    main()
