"""The RCUs bound under Rayleigh block fading.

The bound is that of `rcus`, over two bits for each data use, with ψ^n replaced by the product of
the blocks' transforms. Deep fades give the deficit a heavy tail, so the tilt helps less than on
bi-AWGN, and the accuracy is in the end absolute: results below `SMALLEST_FADING_ERROR` are 0.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from urllc_dash.channel.blocks import Blocks
from urllc_dash.channel.bounds.contour import Contour, Rule, log_odds
from urllc_dash.channel.bounds.fading_transform import Block
from urllc_dash.channel.bounds.minimise import minimum
from urllc_dash.channel.bounds.rcus import margin_of
from urllc_dash.support.arrays import Floats, Ints

SMALLEST_FADING_ERROR = 1e-12
_RULE = Rule(nodes=56, cancellation=5, choices=6, periods_per_octave=64)
_MOST_NODES = 160
_ALIASING = 10.0
_MOST_SLACK = 16.0


def fading_rcus(channel: Blocks, k: int, n: Ints) -> Floats:
    """The bound for each frame size in `n`."""
    bits = 2 * (n - channel.branches * channel.pilots)
    margins = margin_of(bits, k)
    errors = np.ones(len(n))
    for i in np.flatnonzero(bits >= k):
        lengths, counts = zip(*channel.blocks(int(n[i])), strict=True)
        frame = _Frame(channel, lengths, counts, int(bits[i]), float(margins[i]))
        errors[i] = frame.with_hard_decisions() if bits[i] == k else frame.at_best_alpha()
    return np.where(errors < SMALLEST_FADING_ERROR, 0.0, errors)


@dataclass(frozen=True)
class _Frame:
    """`counts` blocks of each of the `lengths`, holding `bits` binary symbols in all."""

    channel: Blocks
    lengths: tuple[int, ...]
    counts: tuple[int, ...]
    bits: int
    margin: float

    @property
    def nats(self) -> float:
        """ln(M−1)."""
        return self.bits * math.log(2) - self.margin

    def with_hard_decisions(self) -> float:
        """The bound at α = ∞, when one wrong sign uses up the margin."""
        block = self._block(np.ones(1))
        clean = np.prod(np.power([block.error_free(uses) for uses in self.lengths], self.counts))
        return 1 + math.expm1(-self.margin) * float(clean)

    def at_best_alpha(self) -> float:
        start = np.array([self._first_log_alpha()])
        least = minimum(self._log_odds, start, limits=(-6, 5), spacing=0.02, tolerance=0.003)
        return float(expit(least[0]))

    def _first_log_alpha(self) -> float:
        """An empirical start: diversity and a poor estimate lower α, a small margin raises it."""
        antennas, pilots = self.channel.antennas, self.channel.pilots
        diversity = antennas / (antennas + self.nats / self.channel.branches)
        mismatch = diversity * self.lengths[0] / pilots if pilots else 0.0
        return 1.4 / self.margin - math.log1p(diversity) - 0.44 * math.log1p(1.7 * mismatch)

    def _block(self, alphas: Floats) -> Block:
        return Block.of(self.channel, self.lengths[0], self.nats / self.channel.branches, alphas)

    def _log_odds(self, _: Ints, log_alphas: Floats) -> Floats:
        block = self._block(np.exp(log_alphas[:, 0]))
        contour = self._contour(block)
        factors = block.transforms(contour.points[0], self.margin / self.bits, self.lengths)
        transform = np.prod([f**count for f, count in zip(factors, self.counts, strict=True)], 0)
        error, success = contour.error_and_success(transform[:, None])
        # A flat floor ends the search where it would only chase rounding noise.
        floor = SMALLEST_FADING_ERROR / 2
        return log_odds(np.maximum(error, floor), np.maximum(success, floor / 1e5))

    def _contour(self, block: Block) -> Contour:
        # Tilts about 1/bits apart near 0 and geometric beyond, from −60/x to 1.
        scale = 2.0 * self.bits
        steps = np.arange(math.asinh(scale), -math.asinh(60 * scale / self.margin), -0.4)
        tilts = np.sinh(steps[::-1]) / scale
        log_transform = np.dot(self.counts, block.log_transforms(tilts, self.lengths))
        exponents = (log_transform - self.margin * tilts)[None]
        # Total fades, ln(M−1) beyond the margin, hold the saddle c back. The Chernoff bound is
        # then up to M^c too high, and the sum has to cancel the good frames piled up at D = 0.
        slack = min(tilts[exponents.argmin()], -exponents.min() / self.margin) * self.nats
        slack = min(max(slack, 0), _MOST_SLACK)
        contour = _RULE.place(tilts, exponents, _ALIASING + slack)
        nodes = _RULE.nodes_to_hide(self.margin / contour.period[0], _ALIASING + 1.25 * slack)
        if nodes <= _RULE.nodes:
            return contour
        sharper = replace(_RULE, nodes=min(nodes, _MOST_NODES))
        return sharper.place(tilts, exponents, _ALIASING + slack)
