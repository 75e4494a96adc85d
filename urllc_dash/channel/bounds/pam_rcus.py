"""The RCUs bound for real symbols of more than one bit, and so for square QAM without fading.

The bound is that of `rcus`: the least E[min(1, e^(D−x))] over the temperature T = 1/α, with
K(t) = n ln ψ(t) − tx. Here ψ(t) = E[e^(td)] is a trapezoid sum over the noise, for each level sent.
T changes the deficits themselves, so frames can share a table only at the same T. The bound is
therefore taken at evenly spaced T, and minimised on the cubic through the best four.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from urllc_dash.channel.bounds.contour import (
    LARGEST_EXPONENT,
    Complexes,
    ContourRule,
    frequencies,
    log_odds,
    odd_phases,
)
from urllc_dash.channel.bounds.rcus import margin_of
from urllc_dash.channel.density.lattice import lagrange_weights
from urllc_dash.channel.pam import Pam
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.memo import memo
from urllc_dash.support.work_meter import charge

SMALLEST_QAM_ERROR = 1e-25  # smaller results are 0
_REACH = 12.0  # the noise of a million symbols passes it with a chance below 1e-26
_NOISELESS = 8.0  # a half spacing a from which on ε/e^(−x) − 1 < 2n e^(−a²/2) is below 1e-7
_LOG_ROUNDING = -40.0  # 1 − ε below this leaves ε = 1

_RULE = ContourRule(nodes=40, cancellation=4, tilts_tried=1, periods_per_octave=2)  # as on bi-AWGN
_ALIASING = 14.0
# 0.01 apart near 0, where long frames have their saddle, and a quarter of the tilt further out.
_POSITIVE = np.sinh(np.linspace(0, 4, 19)[1:]) / math.sinh(4)
_TILTS = np.concatenate([-(3.0 ** np.arange(5, 0, -1)), -_POSITIVE[::-1], [0], _POSITIVE])
# The trapezoid rule's bandwidth for a Gaussian of unit variance: it leaves e^(−7.5²/2) = 6e-13.
_GAUSSIAN_BANDWIDTH = 7.5
_PHASE_REACH = 4.0  # empirical: the phase of e^(td) is resolved for noise up to this
# Nodes whose tilted weight is below this are left out, the tilt being rounded up to a quarter.
_LOG_LIGHTEST, _TILT_CLASSES = -30.0, 4

_HOTTEST = 2.25  # the best T is at most Gallager's 2
_GALLAGER = np.arange(1, 33) / 16  # the temperatures among which the search starts
_CUBIC = lagrange_weights(np.linspace(0, 3, 193))
_FLAT = 1e-6  # a smaller gain in ln(ε/(1−ε)) ends the search


class _Nodes(NamedTuple):
    deficits: Floats
    weights: Floats


def pam_rcus(pam: Pam, k: int, n: Ints) -> Floats:
    """The bound for `k` bits and each number of symbols in `n`."""
    margin = np.maximum(margin_of(n * pam.bits, k), 0)
    # With k ≥ n·bits one wrong decision uses up the margin, so hard decisions (T = 0) are best.
    errors = np.exp(-margin)
    if pam.half_spacing < _NOISELESS:
        errors = expit(_with_hard_decisions(pam, n, margin))
        chernoff = n[:, None] * _gallager_function(pam) - margin[:, None] * (_GALLAGER - 1)
        start, exponent = _GALLAGER[chernoff.argmin(axis=1)], chernoff.min(axis=1)
        settled = exponent < np.where(start > 1, math.log(SMALLEST_QAM_ERROR), _LOG_ROUNDING)
        errors[settled] = start[settled] < 1
        if (rest := (n * pam.bits > k) & ~settled).any():
            # The bound's curvature in T grows with k, and at the low T that a few bits prefer.
            spacing = 1 / (16 if 8 < k <= 256 else 32 if k <= 2048 else 64)
            errors[rest] = expit(_least_log_odds(pam, n[rest], margin[rest], start[rest], spacing))
    return np.where(errors < SMALLEST_QAM_ERROR, 0.0, errors)


def _with_hard_decisions(pam: Pam, n: Ints, margin: Floats) -> Floats:
    """ln(ε/(1−ε)) at T = 0, where 1 − ε = (1 − e^(−x)) P[no wrong decision]."""
    log_clean = n * math.log1p(-pam.symbol_error())
    error = np.exp(log_clean - margin) - np.expm1(log_clean)
    return log_odds(error, -np.expm1(-margin) * np.exp(log_clean))


@memo
def _gallager_function(pam: Pam) -> Floats:
    """ln ψ(T − 1) at each T of `_GALLAGER`, where ψ = ∫ (Σ_x p(y|x)^(1/T))^T dy / levels."""
    step = 0.15  # enough for a start, and for Chernoff bounds far from ε
    outputs = np.arange(step / 2, pam.levels[-1] + _REACH, step)
    logs = -((outputs - pam.levels[:, None]) ** 2) / 2
    largest = logs.max(axis=0)
    sums = np.exp(np.maximum((logs - largest) / _GALLAGER[:, None, None], -100)).sum(axis=1)
    integrals = sums ** _GALLAGER[:, None] @ np.exp(largest)
    return np.log(integrals / np.exp(logs).sum())


def _least_log_odds(pam: Pam, n: Ints, margin: Floats, start: Floats, spacing: float) -> Floats:
    """Slide four neighbouring temperatures, from `start`, until an inner one is the best."""
    table = np.full((len(n), round(_HOTTEST / spacing) + 1), np.nan)
    table[:, 0] = _with_hard_decisions(pam, n, margin)
    frames, last = np.arange(len(n))[:, None], table.shape[1] - 4
    first = np.clip(np.round(start / spacing).astype(np.int64) - 2, 0, last)
    while True:
        window = first[:, None] + np.arange(4)
        which, place = np.nonzero(np.isnan(table[frames, window]))
        if len(which):
            index = window[which, place]
            table[which, index] = _log_odds(pam, index * spacing, n[which], margin[which])
        values = table[frames, window]
        falls = values[:, [0, 3]] < values[:, 1:3].min(axis=1, keepdims=True) - _FLAT
        colder = falls[:, 0] & (values[:, 0] < values[:, 3])
        moved = np.clip(first + np.where(colder, -1, falls[:, 1]), 0, last)
        if (moved == first).all():
            return (values[:, None] @ _CUBIC).min(axis=(1, 2))
        first = moved


def _log_odds(pam: Pam, temperature: Floats, n: Ints, margin: Floats) -> Floats:
    """ln(ε/(1−ε)) of each frame at its own temperature."""
    distinct, position = np.unique(temperature, return_inverse=True)
    log_psi = np.array([_log_transform(pam, one) for one in distinct.tolist()])[position]
    contour = _RULE.place(_TILTS, n[:, None] * log_psi - margin[:, None] * _TILTS, _ALIASING)
    psi = np.empty(contour.points.shape, complex)
    tables = np.stack([temperature, contour.period, np.ceil(_TILT_CLASSES * contour.tilt).clip(1)])
    for one, period, steepest in set(zip(*tables.tolist(), strict=True)):
        chosen = (tables[0] == one) & (tables[1] == period) & (tables[2] == steepest)
        psi[chosen] = _on_line(pam, one, period, contour.tilt[chosen])
    exponent = np.log(np.maximum(np.abs(psi), 1e-300)) + 1j * np.angle(psi)
    transform = np.exp(n[:, None] * exponent - margin[:, None] * contour.points)
    return log_odds(*contour.invert(transform))


@memo
def _log_transform(pam: Pam, temperature: float) -> Floats:
    """ln ψ at `_TILTS`."""
    deficits, weights = _nodes(pam, temperature, frequency=0)
    terms = np.log(weights) + _TILTS[:, None] * deficits
    largest = terms.max(axis=1, keepdims=True)
    return largest[:, 0] + np.log(np.exp(np.maximum(terms - largest, -100)).sum(axis=1))


def _on_line(pam: Pam, temperature: float, period: float, tilts: Floats) -> Complexes:
    """ψ on the contours with this `period` and one class of tilt, as (tilts, nodes)."""
    omega = frequencies(period, _RULE.nodes)
    deficits, weights = _nodes(pam, temperature, omega[-1])
    # Deficits beyond 1.5 periods count no more than the aliases.
    steepest = max(math.ceil(_TILT_CLASSES * tilts[0]), 1) / _TILT_CLASSES
    kept = (deficits < 1.5 * period) & (np.log(weights) + steepest * deficits > _LOG_LIGHTEST)
    deficits, weights = deficits[kept], weights[kept]
    charge(len(deficits) * _RULE.nodes * (20 + 2 * len(tilts)))
    tilted = tilts[:, None] * deficits
    np.exp(tilted.clip(-200, LARGEST_EXPONENT, out=tilted), out=tilted)
    tilted *= weights
    phases = odd_phases(omega[0] * deficits, _RULE.nodes)
    parts = np.stack([phases.real, phases.imag], axis=1).reshape(2 * _RULE.nodes, -1)
    # Each frame has a product of its own, so that its rounding ignores the others.
    return (parts @ tilted[..., None])[..., 0].view(complex)


def _nodes(pam: Pam, temperature: float, frequency: float) -> _Nodes:
    """Nodes that resolve the noise, the bends of d, and e^(jωd) up to ω = `frequency`."""
    alpha, spacing = 1 / temperature, 2 * pam.half_spacing
    width = spacing * (2**pam.bits - 1)
    # d has poles about π/bend off the real axis: at a decision boundary, or at the edge.
    bend = max(alpha * spacing, min(alpha * width / 2, 2 * math.sqrt(alpha)))
    slope = alpha * min(width, max(_PHASE_REACH, spacing))
    bandwidth = _GAUSSIAN_BANDWIDTH * math.hypot(1, bend) + frequency * slope
    count = math.ceil(_REACH * bandwidth / math.pi)
    charge(2e5 + 25 * count * 4**pam.bits)
    noise = np.arange(-count / 2, count / 2 + 1) * (2 * _REACH / count)
    deficits, shares = pam.deficits(noise, alpha)
    density = np.exp(-(noise**2) / 2)
    return _Nodes(deficits.ravel(), (shares[:, None] * (density / density.sum())).ravel())
