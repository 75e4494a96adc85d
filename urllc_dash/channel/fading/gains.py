"""The law of a block's gain g = ‖h‖² after combining, and quadrature over the amplitude b = √(ρg).

With A antennas and the Rice factor K, 2(K + 1)g is non-central χ² with 2A degrees of freedom and
non-centrality 2AK. So ln g has a density proportional to

    g^A e^(−(K+1)g) ₀F₁(; A; AK(K+1)g),

which at K = 0 is the gamma law of Rayleigh fading.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import erf, gammainccinv, gammaln, ive

from urllc_dash.support.arrays import Floats
from urllc_dash.support.memo import memo

# Beyond this diversity, gains with less than this chance are left out. They cannot be seen in a
# result, and their weights would underflow.
_MUCH_DIVERSITY, _DEEPEST_FADE = 8, 1e-18
_LOWEST_LOG_WEIGHT = -600.0
# A binary symbol's mean information, in standard deviations, changes with b about as e^(−b²/5).
_BINARY_DECAY = 5
# With more levels it changes as 1/√(1 + b²), until the half spacing is about this. Empirical.
_SATURATION = 2.0


class Gain(NamedTuple):
    antennas: int
    rice_factor: float = 0.0

    @property
    def diversity(self) -> float:
        """E[g]²/Var[g]: the number of Rayleigh antennas that fade as much."""
        return self.antennas * (1 + self.rice_factor) ** 2 / (1 + 2 * self.rice_factor)

    def log_density(self, gain: Floats) -> Floats:
        """Of ln g, up to a constant."""
        order, factor = self.antennas, self.rice_factor
        logs = order * np.log(gain) - (factor + 1) * gain
        if not factor:
            return logs
        z = order * factor * (factor + 1) * gain
        root = np.sqrt(z).clip(1e-300)
        bessel = ive(order - 1, 2 * root)
        series = gammaln(order) + (1 - order) * np.log(root) + 2 * root
        # Where the Bessel function underflows, z is so small that ln ₀F₁ is z/A.
        return logs + np.where(bessel > 1e-280, series + np.log(bessel.clip(1e-280)), z / order)

    def span(self, chance: float) -> tuple[float, float]:
        """The gains worth covering: the upper one is exceeded with the given chance."""
        rayleigh = not self.rice_factor
        high = gammainccinv(self.antennas, chance) if rayleigh else _quantile(self, chance, -1)
        return _quantile(self, _DEEPEST_FADE, 1) if self.diversity > _MUCH_DIVERSITY else 0.0, high

    def draw(self, rng: np.random.Generator, shape: tuple[int, int]) -> NDArray[np.float32]:
        if not self.rice_factor:
            return rng.standard_gamma(self.antennas, shape, dtype=np.float32)
        degrees = 2 * self.antennas
        squares = rng.noncentral_chisquare(degrees, degrees * self.rice_factor, shape)
        return (squares / (2 * (self.rice_factor + 1))).astype(np.float32)


@memo
def _quantile(gain: Gain, chance: float, direction: int) -> float:
    """The g that has `chance` below it or, with `direction` −1, above it."""
    steps = np.linspace(-7, 4, 1500)[::direction]
    log_gains = np.clip(np.sinh(steps) / math.sqrt(gain.diversity), -60, 6)
    gains = gain.antennas * np.exp(log_gains)
    logs = gain.log_density(gains)
    mass = np.cumsum(np.exp(logs - logs.max()) * np.cosh(steps))
    return float(gains[np.searchsorted(mass, chance * mass[-1])])


@dataclass(frozen=True)
class GainGrid:
    """Trapezoid nodes b, and the `widths` of their cells in ln b."""

    amplitudes: Floats
    widths: Floats

    @classmethod
    def between(
        cls, lowest: float, highest: float, per_log: float, per_unit: float = 0, bits: int = 1
    ) -> Self:
        """`per_log` nodes to a unit of ln b, plus up to `per_unit` nodes to a unit of b.

        The second density follows how fast the mean information of a symbol of `bits` bits, in
        standard deviations, changes with b.
        """
        if not per_unit:
            log_b = np.arange(per_log * math.log(lowest), per_log * math.log(highest)) / per_log
            return cls(np.exp(log_b), np.full(len(log_b), 1 / per_log))
        full = _SATURATION * math.sqrt((4**bits - 1) / 3)

        def count(log_b: Floats) -> Floats:
            b = np.exp(log_b)
            if bits == 1:
                extra = math.sqrt(_BINARY_DECAY * math.pi) / 2 * erf(b / math.sqrt(_BINARY_DECAY))
            else:
                extra = math.sqrt(2) * np.arcsinh(b / np.hypot(1, b / full))
            return per_log * log_b + per_unit * extra

        def density(log_b: Floats) -> Floats:
            b = np.exp(log_b)
            if bits == 1:
                return per_log + per_unit * b * np.exp(-(b**2) / _BINARY_DECAY)
            damping = np.hypot(1, b / full)
            return per_log + per_unit * math.sqrt(2) * b / (damping**2 * np.hypot(damping, b))

        fine = np.linspace(math.log(lowest), math.log(highest), 400)
        counts = count(fine)
        wanted = np.arange(counts[0], counts[-1])
        log_b = np.interp(wanted, counts, fine)
        log_b -= (count(log_b) - wanted) / density(log_b)
        return cls(np.exp(log_b), 1 / density(log_b))

    def weights(self, gain: Gain, power: Floats | float) -> Floats:
        """The nodes' probabilities, along a new last axis, at a mean `power` per antenna.

        The lowest node also stands for the geometric series of nodes below it.
        """
        logs = gain.log_density(self.amplitudes**2 / np.asarray(power)[..., None])
        logs -= logs.max(axis=-1, keepdims=True)
        weights = self.widths * np.exp(np.maximum(logs, _LOWEST_LOG_WEIGHT))
        weights[..., 0] /= -math.expm1(-2 * gain.antennas * self.widths[0])
        return weights / weights.sum(axis=-1, keepdims=True)
