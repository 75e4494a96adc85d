"""The transform of one block's deficit with QPSK, on a known or a pilot-estimated channel.

With b = √ρ‖ĥ‖, a bit's log-likelihood ratio is u = 2αb·y, where y ~ N(a, 1) and a is the true
amplitude on the bit's axis. A known channel has a = b. With p pilots on Rayleigh
fading, κ = ρp/(1+ρp) and
a ~ N(κb, κ/p), independently for the I and the Q bits. So a block of ℓ data uses has

    E[e^(tD)] = E_b[(E_a[ψ(t | a, 2αb)^ℓ])²],    ψ(t | a, s) = E_y[(1 + e^(−sy))^t].

α enters only through the slope s = 2αb: at fixed slopes, a nearby α changes weights alone.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.special import log_ndtr

from urllc_dash.channel.bounds.contour import Complexes, exponentials
from urllc_dash.channel.fading.blocks import Blocks
from urllc_dash.channel.fading.gains import GainGrid
from urllc_dash.support.arrays import Floats
from urllc_dash.support.work_meter import charge

_REACH = 7.0  # standard deviations of a and of y
_OUTPUT_STEP = 0.7
_REFINED_STEPS = 5
_NODES_FOR_ESTIMATES = 18  # to a unit of ln b, so that the staggered errors in a average out
_GOLDEN = (math.sqrt(5) - 1) / 2


class Demand(NamedTuple):
    """A block of about `uses` data uses should carry `nats`.

    `slack` is how close some flawless blocks come to carrying the whole message by themselves. A
    faded block that carries this little can still decide the frame.
    """

    uses: int
    nats: float
    slack: float


@dataclass(frozen=True)
class Block:
    """Nested quadrature over b, a and y, for a few nearby values of α (the trials)."""

    gain_weights: Floats  # (trials, b)
    amplitudes: Floats  # (b, a)
    amplitude_weights: Floats  # (b, trials, a)
    output_weights: Floats  # (b, a, y)
    deficits: Floats  # (b, y)

    @classmethod
    def of(cls, channel: Blocks, demand: Demand, alphas: Floats) -> Self:
        """Nodes that resolve whether a block meets the `demand`."""
        trust = channel.trust
        spread = math.sqrt(trust / channel.pilots) if channel.pilots else 0.0
        power = channel.snr / trust
        alpha = alphas[len(alphas) // 2]
        grid = amplitude_grid(channel, power, demand, alphas.max() / alpha)
        centres = trust * grid.amplitudes[:, None] * alpha / alphas
        if channel.pilots:
            # Staggered nodes keep the errors at different b from adding up.
            step = min(max(3.5 / math.sqrt(demand.uses), 0.1 * spread), spread)
            stagger = (_GOLDEN * np.arange(len(centres)) % 1 * step)[:, None]
            offsets = stagger + np.arange(-_REACH * spread, 4.5 * spread, step)
            amplitudes = trust * grid.amplitudes[:, None] + offsets
            amplitude_weights = _gaussian((amplitudes[:, None] - centres[..., None]) / spread)
        else:
            amplitudes, amplitude_weights = centres, np.eye(len(alphas))[None]
        slopes = 2 * alpha * grid.amplitudes[:, None]
        half_width = _REACH * math.hypot(1, spread)
        outputs, widths = _outputs(trust * grid.amplitudes[:, None], half_width, slopes)
        charge(2e6 + 1e4 * amplitudes.size)
        return cls(
            grid.weights(channel.gain, power * (alphas / alpha) ** 2),
            amplitudes,
            amplitude_weights,
            _gaussian(outputs[:, None] - amplitudes[..., None], widths[:, None]),
            np.logaddexp(0, -slopes * outputs),
        )

    def error_free(self, uses: int) -> float:
        """The chance that all hard decisions in the block are right."""
        right = np.exp(uses * log_ndtr(self.amplitudes))
        return float(
            self.gain_weights[0] @ (self.amplitude_weights @ right[..., None])[:, 0, 0] ** 2
        )

    def log_transforms(self, tilts: Floats, lengths: Sequence[int]) -> list[Floats]:
        """ln E[e^(cD)] of the middle trial at the real `tilts`, for blocks of each length."""
        middle = len(self.gain_weights) // 2
        kernel = self.deficits[..., None] * tilts
        np.exp(kernel.clip(-300, 300, out=kernel), out=kernel)
        log_psi = np.log(self.output_weights @ kernel)
        log_psi -= (largest := log_psi.max(axis=(0, 1)))
        results = []
        for uses in lengths:
            powers = uses * log_psi
            np.exp(np.maximum(powers, -300, out=powers), out=powers)
            axis = (self.amplitude_weights[:, middle, None] @ powers)[:, 0]
            results.append(2 * uses * largest + np.log(self.gain_weights[middle] @ axis**2))
        return results

    def transforms(
        self, points: Complexes, shift: float, lengths: Sequence[int]
    ) -> list[Complexes]:
        """E[e^(t(D − 2ℓ·shift))] as (trials, points), for blocks of consecutive lengths ℓ."""
        kernel = exponentials(self.deficits - shift, points)
        psi = (self.output_weights @ kernel.view(float)).view(complex)
        powers, results = _power(psi, lengths[0]), []
        for uses in lengths:
            if uses > lengths[0]:
                powers *= psi
            axis = (self.amplitude_weights @ powers.view(float)).view(complex)
            results.append(np.einsum("tb,btj->tj", self.gain_weights, axis * axis))
        return results


def amplitude_grid(channel: Blocks, power: float, demand: Demand, shift: float) -> GainGrid:
    """Nodes in b, at a mean `power` per antenna that the trials `shift` by this factor in b.

    They start where a block carries 2 % of its nats, and a small part of the slack, so that all
    lower gains are alike. Their density resolves both the gain's law and the change from failure
    to success, whose widths in ln b fall as 1/√diversity and 1/√nats. From 10 to 15 dB the
    nodes start lower and close up, since errors then come from deep fades alone. The coefficients
    are empirical.
    """
    uses, nats, slack = demand
    deep = min(max(2 * math.log10(channel.snr / 10), 0), 1)
    faded = min(0.02 * 0.2**deep * min(power, max(nats, 0.3) / uses), 0.1 * max(slack, 1) / uses)
    low, high = channel.gain.span(1e-10)
    shift = shift if low else 1.0  # a wide law has room for the trials as it is
    per_log = (1 + 0.3 * deep) * math.sqrt(8 + 3 * channel.gain.diversity + 0.75 * nats)
    return GainGrid.between(
        lowest=math.sqrt(max(faded, power * low / shift**2)),
        highest=math.sqrt(power * high) * shift,
        per_log=math.hypot(per_log, _NODES_FOR_ESTIMATES * deep) if channel.pilots else per_log,
    )


def _outputs(centres: Floats, half_width: float, slopes: Floats) -> tuple[Floats, Floats]:
    """Nodes in y around each centre, and their widths; they close up at the bend of d, y = 0."""
    squeeze = np.maximum(_OUTPUT_STEP - 1 / slopes, 0)
    first = np.floor((centres - half_width) / _OUTPUT_STEP) - _REFINED_STEPS
    index = first + np.arange(math.ceil(2 * (half_width / _OUTPUT_STEP + _REFINED_STEPS)))
    bend = np.tanh(index / _REFINED_STEPS)
    outputs = _OUTPUT_STEP * index - squeeze * _REFINED_STEPS * bend
    return outputs, _OUTPUT_STEP - squeeze * (1 - bend**2)


def _gaussian(distances: Floats, widths: Floats | float = 1.0) -> Floats:
    """Gaussian weights that sum to 1 along the last axis."""
    weights = distances * distances
    weights *= -0.5
    np.exp(np.maximum(weights, -200, out=weights), out=weights)
    weights *= widths
    weights /= weights.sum(axis=-1, keepdims=True)
    return weights


def _power(base: Complexes, exponent: int) -> Complexes:
    """By repeated squaring, several times faster than NumPy's complex power."""
    result = base.copy()
    for bit in f"{exponent:b}"[1:]:
        result *= result
        if bit == "1":
            result *= base
    return result
