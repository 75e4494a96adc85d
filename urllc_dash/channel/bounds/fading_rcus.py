"""The RCUs bound under block fading.

It is the bound of `rcus` (Devassy et al., arXiv:1806.09396, Theorem 2), on a frame whose
blocks fade independently. With D_b the deficit of block b and x the margin,

    ε = min over α of E[min(1, e^(D−x))],    K(t) = Σ_b ln E[e^(t D_b)] − tx.

`fading_transform` (QPSK) or `fading_pam` gives each block's factor, `contour` inverts their
product, and `minimise` takes Newton steps in ln α. Deep fades give D a heavy tail, so the tilt
helps less than without fading, and the accuracy is in the end absolute: results below
`SMALLEST_FADING_ERROR` are 0.

Constants called empirical have no derivation. The comparisons with the sampled link and the
outage integral in tests/channel/bounds/test_fading_rcus.py are what vouches for them.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from urllc_dash.channel.bounds.contour import Contour, ContourRule, Inverted, log_odds
from urllc_dash.channel.bounds.fading_pam import PamBlock
from urllc_dash.channel.bounds.fading_transform import Block, Demand
from urllc_dash.channel.bounds.minimise import minimum
from urllc_dash.channel.bounds.rcus import margin_of
from urllc_dash.channel.fading.blocks import Blocks
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.lazy import cached_property
from urllc_dash.support.work_meter import charge

SMALLEST_FADING_ERROR = 1e-12  # the size of the inversion's absolute error
# Flat floors for ε and 1 − ε end the search where it would only chase rounding noise.
_ERROR_FLOOR = SMALLEST_FADING_ERROR / 2
_SUCCESS_FLOOR = _ERROR_FLOOR / 1e5

# The contour; all empirical. No table is shared among frames, so periods are hardly rounded.
_RULE = ContourRule(nodes=56, cancellation=5, tilts_tried=6, periods_per_octave=64)
_MOST_NODES = 160
_ALIASING = 10.0  # nats; e^(−10) is far below the 1e-2 that is promised
_MOST_LOOSENESS = 16.0  # nats of the Chernoff bound's excess over ε that are allowed for
_PILE_UP_WEIGHT = 1.25  # how much of that excess the window must keep away from the margin
_TILT_STEP = 0.4  # in asinh, so neighbouring tilts differ by a factor of about 1.5
_LOWEST_TILT = -60.0  # times 1/x: there e^(−tx) = e^60, beyond any 1 − ε that a double holds
# A sum has settled if these shares of its nodes give nearly the same. Its own error is then several
# times smaller than that change, since the smoothing falls at least as 1/nodes.
_FEWER_NODES, _SETTLED, _SETTLED_DOWN_TO = (0.6, 0.8), 0.004, 1e-9
_MOST_DOUBLED_NODES, _WORK_OF_A_NODE = 800, 3e5

# The search in ln α. Its tolerance, in ln(ε/(1−ε)), is a third of the promised accuracy.
_LOG_ALPHA_LIMITS = (-6, 5)
_LOG_ALPHA_SPACING = 0.02
_TOLERANCE = 0.003
# Empirical coefficients of `_first_log_alpha`.
_MARGIN_GAIN, _MISMATCH_POWER, _MISMATCH_GAIN = 1.4, 0.44, 1.7
_MOST_DEVIATIONS = 8.0  # ε is about e^(−c² ln M), so no saddle of interest has a larger c√(ln M)
_ALL_BUT_LOST = 12.0  # ln(ε/(1−ε)) from which on the inversion's noise can mislead the search


def fading_rcus(channel: Blocks, k: int, n: Ints) -> Floats:
    """The bound for `k` bits and each frame size in `n`."""
    bits = 2 * channel.bits * (n - channel.branches * channel.pilots)
    margins = margin_of(bits, k)
    errors = np.ones(len(n))
    for i in np.flatnonzero(bits >= k):
        lengths, counts = zip(*channel.blocks(int(n[i])), strict=True)
        frame = _Frame(channel, lengths, counts, int(bits[i]), float(margins[i]))
        errors[i] = frame.with_hard_decisions() if bits[i] == k else frame.at_best_alpha()
    return np.where(errors < SMALLEST_FADING_ERROR, 0.0, errors)


@dataclass(frozen=True)
class _Frame:
    """`counts` blocks of each of the `lengths` in data uses, holding `bits` coded bits in all."""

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
        """ε = 1 − (1 − e^(−x)) P[no wrong decision]: α = ∞ is best when one uses up the margin."""
        block = self._block(np.ones(1))
        clean = np.prod(np.power([block.error_free(uses) for uses in self.lengths], self.counts))
        return 1 + math.expm1(-self.margin) * float(clean)

    def at_best_alpha(self) -> float:
        least = self._least_log_odds(self._first_log_alpha())
        if least > _ALL_BUT_LOST and self.channel.pilots:
            # The start may have been lost in noise. Near capacity the best α is close to κ.
            again = self._least_log_odds(math.log(self.channel.trust))
            least = again if again < _ALL_BUT_LOST else least
        return float(expit(least))

    def _least_log_odds(self, log_alpha: float) -> float:
        start = np.array([log_alpha])
        return minimum(self._log_odds, start, _LOG_ALPHA_LIMITS, _LOG_ALPHA_SPACING, _TOLERANCE)[0]

    def _first_log_alpha(self) -> float:
        """Where the search starts: Gallager's α = 1/(1 + c), at a guess of the saddle c.

        The guess rises from 0 in outage to 1 with much diversity. A small margin raises α towards
        hard decisions, and an estimate from few pilots lowers it.
        """
        diversity, pilots = self.channel.gain.diversity, self.channel.pilots
        saddle = diversity / (diversity + self.nats / self.channel.branches)
        saddle = min(saddle, _MOST_DEVIATIONS / math.sqrt(max(self.nats, 1)))
        mismatch = saddle * self.lengths[0] / pilots if pilots else 0.0
        for_estimate = _MISMATCH_POWER * math.log1p(_MISMATCH_GAIN * mismatch)
        return _MARGIN_GAIN / self.margin - math.log1p(saddle) - for_estimate

    def _block(self, alphas: Floats) -> Block | PamBlock:
        kind = Block if self.channel.bits == 1 else PamBlock
        return kind.of(self.channel, self._demand, alphas)

    @cached_property
    def _demand(self) -> Demand:
        flawless = np.zeros(1)  # the data uses in each choice of blocks; the last is all of them
        for uses, count in zip(self.lengths, self.counts, strict=True):
            flawless = np.add.outer(flawless, uses * np.arange(count + 1)).ravel()
        slack = np.abs(2 * self.channel.bits * math.log(2) * flawless[:-1] - self.nats).min()
        return Demand(self.lengths[0], self.nats / self.channel.branches, float(slack))

    def _log_odds(self, _: Ints, log_alphas: Floats) -> Floats:
        """ln(ε/(1−ε)) at three nearby α, as (3, 1), all on the contour of the middle one."""
        block = self._block(np.exp(log_alphas[:, 0]))
        tilts = self._tilts()
        exponents = np.dot(self.counts, block.log_transforms(tilts, self.lengths))
        exponents -= self.margin * tilts
        if exponents[tilts > 0].min() < math.log(_ERROR_FLOOR):  # by Chernoff's bound
            return np.full(log_alphas.shape, math.log(_ERROR_FLOOR))
        error, success = self._inverted(block, self._contour(tilts, exponents))
        return log_odds(np.maximum(error, _ERROR_FLOOR), np.maximum(success, _SUCCESS_FLOOR))

    def _inverted(self, block: Block | PamBlock, contour: Contour) -> Inverted:
        """ε on `contour`, whose nodes are doubled until the sum has settled.

        At high SNR the law of D has a cliff wherever whole blocks are lost. No Chernoff bound
        shows one near the margin, but a sum over fewer nodes, which smooths more, does.
        """
        per_symbol = self.margin * self.channel.bits / self.bits
        while True:
            factors = block.transforms(contour.points[0], per_symbol, self.lengths)
            powers = [factor**count for factor, count in zip(factors, self.counts, strict=True)]
            transform, nodes = np.prod(powers, axis=0)[:, None], contour.nodes
            result = contour.invert(transform)
            change, size = contour.unsettled(transform, _FEWER_NODES), np.abs(result.error).max()
            if change < _SETTLED * max(size, _SETTLED_DOWN_TO) or nodes >= _MOST_DOUBLED_NODES:
                return result
            charge(nodes * _WORK_OF_A_NODE)
            contour = contour.with_nodes(2 * nodes)

    def _tilts(self) -> Floats:
        """Up to 1: evenly spaced near 0, where K changes over 1/bits, and geometric beyond."""
        scale = 2.0 * self.bits
        lowest = math.asinh(_LOWEST_TILT * scale / self.margin)
        return np.sinh(np.arange(math.asinh(scale), lowest, -_TILT_STEP)[::-1]) / scale

    def _contour(self, tilts: Floats, exponents: Floats) -> Contour:
        """The contour for K = `exponents` at `tilts`.

        A total fade has D − x = ln(M−1), so it enters e^K(c) with the weight M^c but ε with the
        weight 1. The Chernoff bound is thus loose by up to c·ln(M−1) nats. The aliases must be
        that much smaller, and so must the smoothed pile of good frames at D = 0, x/P periods away.
        """
        saddle = min(tilts[exponents.argmin()], -exponents.min() / self.margin)
        looseness = min(max(saddle * self.nats, 0), _MOST_LOOSENESS)
        contour = _RULE.place(tilts, exponents[None], _ALIASING + looseness)
        nodes = _RULE.nodes_to_separate(
            self.margin / contour.period[0], _ALIASING + _PILE_UP_WEIGHT * looseness
        )
        if nodes <= _RULE.nodes:
            return contour
        sharper = replace(_RULE, nodes=min(nodes, _MOST_NODES))
        return sharper.place(tilts, exponents[None], _ALIASING + looseness)
