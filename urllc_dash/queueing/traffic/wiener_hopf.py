"""The wait of periodic bursts near full load, by Wiener–Hopf factorisation.

For a walk with steps X and φ(z) = E[z^X], Spitzer's identity gives the law of its highest point:

    E[z^W] = exp(Ψ(1) − Ψ(z)),    where Ψ holds the positive powers of ln(1 − φ(z)).

1 − φ vanishes at z = 1 and z = e^θ, and |φ| < 1 between these circles, so an FFT on a circle there
finds Ψ. Both zeros are divided out first, and their factor (1 − e^(−θ))/(1 − z·e^(−θ)) is put back
in closed form. The size of the FFT then stays bounded as the load goes to 1.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np
from scipy import fft

from urllc_dash.support.arrays import Floats, Ints, Numbers
from urllc_dash.support.series import sums_beyond
from urllc_dash.support.work_meter import charge

_ALIASING_NATS = 20.0
_MOST_POINTS = 2**21  # beyond it the lattice is coarsened, keeping every mean
_POINT_COST = 1000


class Walk(NamedTuple):
    """Steps of `burst` holds less one `period`. A hold is `values` units of `unit` uses with
    `masses`; unless it is `lumped`, the values are whole. `decay` is θ per unit."""

    values: Floats
    masses: Floats
    burst: int
    unit: int
    period: int
    decay: float
    lumped: bool


def wiener_hopf_wait(walk: Walk, points: Ints, grid: int, nats: float) -> tuple[Floats, float]:
    """P[W + U ≥ points] − P[U ≥ points], down to e^(−nats), and E[W]."""
    longest = min(max(int(points[0]), 1), nats * walk.unit / walk.decay)
    # The lower edges of the tail's steps lie up to e^(θ·unit) below Kingman's bound.
    aliasing = _ALIASING_NATS + min(walk.decay, _ALIASING_NATS / 2)
    step: float = 1 if walk.lumped else math.gcd(walk.unit, walk.period)
    span = max(4 * longest, 2 * longest + walk.unit * _units_to_decay(walk, step, aliasing))
    step = max(step, span / _MOST_POINTS)
    size = fft.next_fast_len(max(math.ceil(span / step), 16), real=True)
    charge(_POINT_COST * (size + 1000))

    theta = walk.decay * step / walk.unit  # from here on, per step of the lattice
    tilt = theta - min(theta / 2, aliasing / size)
    turn = np.expm1(-2j * np.pi / size * np.arange(size // 2 + 1))  # z = e^tilt·(1 + turn)
    inner = -math.expm1(-tilt) - math.exp(-tilt) * turn.conj()  # 1 − 1/z
    outer = -math.expm1(tilt - theta) - math.exp(tilt - theta) * turn  # 1 − z·e^(−θ)
    # Each of the three has a positive real part, so their angles need no unwrapping.
    rest = 1 - _transform(walk, step, tilt, size)
    angle = np.angle(rest) - np.angle(inner * outer)
    psi = fft.irfft(np.log(np.abs(rest / (inner * outer))) + 1j * angle, size)[: size // 2]
    psi[0], powers = 0, np.arange(len(psi))
    untilt = np.exp(-tilt * powers)
    at_one = psi @ untilt
    mean = math.exp(-theta) / -math.expm1(-theta) - psi @ (untilt * powers)

    # P[W > j] has the transform (1 − E[z^W])/(1 − z). Its pole at e^θ is inverted in closed form.
    transform = np.exp(at_one - fft.rfft(psi, size)) * -math.expm1(-theta) / outer
    residue = math.exp(min(at_one - psi @ np.exp((theta - tilt) * powers) - theta, 0))
    one_less_z = -math.expm1(tilt) - math.exp(tilt) * turn
    count = min(int(longest / step) + 1, len(psi))
    smooth = fft.irfft((1 - transform) / one_less_z - residue / outer, size)[:count]
    tail = np.maximum(smooth * untilt[:count] + residue * np.exp(-theta * powers[:count]), 0)
    return _window_means(tail, step, points, grid), max(mean * step, 0)


def _units_to_decay(walk: Walk, step: float, nats: float) -> float:
    """Over how many units the coefficients of Ψ fall by 2·`nats`.

    θ always vouches for that. Near full load the next zeros of 1 − φ do so sooner: with the holds
    taken as Gaussian, they lie √(θ²/4 + 4πj·step/(unit·variance)) from the middle circle.
    """
    mean = walk.masses @ walk.values
    variance = max(float(walk.burst * walk.masses @ (walk.values - mean) ** 2), 1.0)
    next_zero = cmath.sqrt(4j * math.pi * step / (walk.unit * variance)).real
    width = (walk.values[-1] - walk.values[0]) * math.sqrt(walk.burst)
    return float(min(2 * nats / walk.decay, max(2 * nats / next_zero, 4 * width, 2 * nats)))


def _transform(walk: Walk, step: float, tilt: float, size: int) -> Numbers:
    """φ at the nodes. Between lattice points, a value is shared so that its mean stays."""

    def of(values: Floats, masses: Floats, centre: float) -> Numbers:
        below = np.floor(values)
        places, upper = np.append(below, below + 1), values - below
        weights = np.append(masses * (1 - upper), masses * upper) * np.exp(tilt * (places - centre))
        return fft.rfft(np.bincount(places.astype(np.int64) % size, weights, size))

    period = walk.period / step
    hold = of(walk.values * walk.unit / step, walk.masses, period / walk.burst)
    return np.asarray(hold**walk.burst * of(np.array([-period]), np.ones(1), -period))


def _window_means(tail: Floats, step: float, points: Ints, grid: int) -> Floats:
    """The sum of P[W > j] over j = x − grid … x − 1 that are not negative, divided by `grid`."""
    tail = np.append(tail, 0)
    beyond = sums_beyond(tail[None])[0]

    def from_on(use: Ints) -> Floats:
        place = np.minimum(np.maximum(use, 0) / step, len(tail) - 1)
        index = place.astype(np.int64)
        return np.asarray(step * (beyond[index] + tail[index] * (index + 1 - place)))

    return np.maximum(from_on(points - grid) - from_on(points), 0) / grid
