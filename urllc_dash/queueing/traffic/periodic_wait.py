"""The wait of periodic bursts: W′ = (W + the burst's holds − P)⁺.

W is the highest point of a random walk with steps X = holds − P. Let θ > 0 solve E[e^(θX)] = 1;
then P[W > w] ≤ e^(−θw) (Kingman). Where busy periods are short or the tail is steep, `busy_periods`
adds up their positive terms. Otherwise the tail is close to that bound, and `wiener_hopf` finds it
by FFT.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from urllc_dash.protocol.service import Service
from urllc_dash.queueing.own_delay import grid_wait_reaches
from urllc_dash.queueing.traffic.busy_periods import busy_period_wait
from urllc_dash.queueing.traffic.wiener_hopf import Walk, wiener_hopf_wait
from urllc_dash.service.counts import FrameCount
from urllc_dash.support.arrays import Bools, Floats, Ints, Rows, ceil_div, chunks, size_class
from urllc_dash.support.work_meter import charge

_MOST_ATOMS = 2**15
_HOLD_MARGIN = 1e-4  # of `negligible`, since a long busy period has many holds
_LARGEST_EXPONENT = 300.0
_NEWTON_STEPS = 80
# Up to so many bursts, following a busy period costs less than the FFT.
_SHORT_BUSY_PERIOD = 40
# Beyond this θ·unit the tail falls in steps of over e^8, and their lower edges would drown in the
# FFT's rounding. Busy periods are then followed for as long as `_MOST_WORK` allows.
_STEEP = 8.0
_MOST_WORK, _STEP_COST = 3e9, 50_000


class Wait(NamedTuple):
    """P[W + U ≥ points] and E[W]."""

    reached: Floats
    mean: Floats


@dataclass(frozen=True)
class _Holds(Rows):
    """One packet's hold takes `values` units with `masses`. A very long law is `lumped`."""

    values: Floats
    masses: Floats
    lumped: Bools

    @classmethod
    def of(cls, holds: FrameCount, reach: Ints) -> Self:
        stride = ceil_div(reach, _MOST_ATOMS)
        atoms = np.arange(int(ceil_div(reach, stride).max()) + 1)
        charge(100 * len(atoms) * len(reach))
        values, masses = stride[:, None] * atoms.astype(float), holds.masses(len(atoms))
        masses = masses * (values < (reach + stride)[:, None])
        if (lumped := stride > 1).any():
            ends = stride[lumped, None] * atoms
            masses[lumped, 1:] = -np.diff(holds[lumped].tail_at(ends))
            values[lumped] += (holds[lumped].mean - np.vecdot(masses[lumped], ends))[:, None]
        return cls(values, masses, lumped)

    def cumulant(self, theta: Floats, centre: Floats) -> tuple[Floats, Floats]:
        """ln E[e^(θ(hold − centre))] and its slope in θ."""
        offsets = self.values - centre[:, None]
        gains = self.masses * np.expm1(np.minimum(theta[:, None] * offsets, _LARGEST_EXPONENT))
        gain = np.maximum(gains.sum(axis=1), np.finfo(float).eps - 1)
        return np.log1p(gain), np.vecdot(gains + self.masses, offsets) / (1 + gain)

    def decay(self, share: Floats) -> Floats:
        """θ per unit, if a packet has `share` of the period. Newton's steps fall onto it from
        above."""
        room = self.values - share[:, None]
        alone = -np.log(np.maximum(self.masses, 1e-300)) / np.maximum(
            room, 1e-300 * _LARGEST_EXPONENT
        )
        theta = np.where((room > 0) & (self.masses > 0), alone, _LARGEST_EXPONENT).min(axis=1)
        rows = np.arange(len(theta))
        for _ in range(_NEWTON_STEPS):
            value, slope = self[rows].cumulant(theta[rows], share[rows])
            step = np.where((value > 0) & (slope > 0), value / np.maximum(slope, 1e-300), 0)
            theta[rows] -= np.minimum(step, 0.9 * theta[rows])
            if not len(rows := rows[step > 1e-7 * theta[rows]]):
                break
        return np.asarray(theta)


def periodic_wait(
    service: Service, burst: int, period: Ints, points: Ints, negligible: Floats
) -> Wait:
    """For stable queues, to within an absolute error of about `negligible`."""
    unit, grid = service.clock.hold_unit, service.clock.grid
    wait = Wait(grid_wait_reaches(points, grid), np.zeros(len(period)))
    reach = service.holds.reach(_HOLD_MARGIN * negligible).astype(np.int64)
    may_wait = np.flatnonzero(burst * reach * unit.astype(float) > period)
    atoms = np.minimum(reach[may_wait], _MOST_ATOMS)
    for part in chunks(size_class(np.maximum(atoms, 64)), 4 * burst * atoms):
        rows = may_wait[part]
        holds, share = (
            _Holds.of(service.holds[rows], reach[rows]),
            period[rows] / burst / unit[rows],
        )
        theta, nats = holds.decay(share), -np.log(negligible[rows])
        # By Chernoff's bound a busy period outlasts m bursts with a chance below e^(−m·ending).
        ending = -burst * np.minimum(*(holds.cumulant(at * theta, share)[0] for at in (0.5, 0.85)))
        bursts = nats / np.maximum(ending, 1e-30)
        levels = (
            np.minimum(nats / theta, bursts * burst * (reach[rows] - share)).astype(np.int64) + 2
        )
        work = (
            bursts * (levels.astype(float) ** 2 + _STEP_COST)
            + (burst - 1) * (burst * atoms[part]) ** 2.0
        )
        follow = (bursts < _SHORT_BUSY_PERIOD) | (theta > _STEEP)
        follow &= (work < _MOST_WORK) & ~holds.lumped
        followed = np.flatnonzero(follow & (bursts > 1))
        for chunk in chunks(size_class(levels[followed]), 8 * levels[followed] + points.shape[1]):
            mine, at = followed[chunk], rows[followed[chunk]]
            wait.reached[at], wait.mean[at] = busy_period_wait(
                holds.masses[mine], burst, unit[at], period[at], grid[at], points[at],
                int(levels[mine].max()), negligible[at],
            )  # fmt: skip
        for one in np.flatnonzero(~follow & (bursts > 1)).tolist():
            row, kept = rows[one], holds.masses[one] > 0
            walk = Walk(
                holds.values[one, kept], holds.masses[one, kept], burst, int(unit[row]),
                int(period[row]), float(theta[one]), bool(holds.lumped[one]),
            )  # fmt: skip
            behind, wait.mean[row] = wiener_hopf_wait(walk, points[row], int(grid[row]), nats[one])
            wait.reached[row] += behind
    return wait


def safe_period(service: Service, burst: int, decay: Floats, negligible: Floats) -> Ints:
    """A whole period at which θ is at least `decay` per use: the burst's effective bandwidth."""
    unit, periods = service.clock.hold_unit, np.zeros(len(decay))
    reach = service.holds.reach(_HOLD_MARGIN * negligible).astype(np.int64)
    atoms = np.minimum(reach, _MOST_ATOMS)
    for rows in chunks(size_class(np.maximum(atoms, 64)), 4 * atoms):
        holds, theta = _Holds.of(service.holds[rows], reach[rows]), (decay * unit)[rows, None]
        with np.errstate(divide="ignore"):
            exponents = np.log(holds.masses) + theta * holds.values
        top = exponents.max(axis=1, keepdims=True)
        cumulant = top[:, 0] + np.log(np.exp(exponents - top).sum(axis=1))
        periods[rows] = burst * cumulant / decay[rows]
    return np.ceil(periods).astype(np.int64)
