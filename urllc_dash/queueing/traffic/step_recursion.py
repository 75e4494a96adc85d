"""The delay under Bernoulli arrivals, in steps of the grid, for any service law.

With A the work that arrives in one step, a_j = P[A > j] and b_j = Σ_(i>j) a_i, the wait obeys

    P[W > j] = b_j + Σ_(i=0..j) a_i·P[W > j − i],

and the delay is W, the work ahead that came in the same step, and the delivery. This is the delay
PGF of Devassy et al. (Section III-B), rearranged so that no term is subtracted. Arrays hold one
queue per row.
"""

from collections.abc import Callable

import numpy as np

from urllc_dash.protocol.service import Service
from urllc_dash.queueing.sums import Adder, Work, copies, tail_ahead
from urllc_dash.queueing.traffic.base import Arrivals
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.series import (
    NEGLIGIBLE,
    solve_renewal,
    sums_beyond,
    tail_of_sum,
    tail_of_sum_at,
)

# A stable queue sees less than one burst a step on average, and 1/48! < NEGLIGIBLE.
_MOST_BURSTS = 48
# From the horizon on every count of bursts is late, and so many more are 19! times rarer still.
_BEYOND_HORIZON = 18
_CERTAIN = 1 - 1e-15

TailAgainstRate = Callable[[Floats, Ints], Floats]


def tail_in_steps(service: Service, arrivals: Arrivals, deadline: Ints) -> TailAgainstRate:
    """The tail as a function of (rates up to those of `arrivals`, rows); all else is done once."""
    grid, last = service.clock.grid, service.clock.steps_within(deadline)
    horizon = int(last.max()) + 1
    most = min(_most_bursts(grid, arrivals.rate / arrivals.burst), horizon + _BEYOND_HORIZON)
    hold = Work.of_steps(service.hold, horizon)
    burst = copies(hold, arrivals.burst)
    add_burst = Adder(burst)

    # The work of m = 1, 2, … bursts. The lists end early once their tails are all 1.
    works = [burst]
    while len(works) < min(most, horizon) and works[-1].tail[:, -1].min() < _CERTAIN:
        works.append(add_burst(works[-1]))
    tails = np.stack([work.tail for work in works], axis=1)
    further = works[-1].excess[:, None] + burst.mean[:, None] * np.arange(1, most - len(works) + 1)
    excesses = np.column_stack([*(work.excess for work in works), further])
    # The same, but up to the delivery of the observed packet in burst m.
    own_tails = tails
    if service.delivery is not service.hold or arrivals.burst > 1:
        ahead = tail_ahead(hold, arrivals.burst, arrivals.of_last)
        ends = [tail_of_sum(ahead, service.delivery.tail(horizon))]
        while len(ends) < min(most, horizon) and ends[-1][:, -1].min() < _CERTAIN:
            ends.append(add_burst.to_tail(ends[-1]))
        own_tails = np.stack(ends, axis=1)

    def tail(rate: Floats, rows: Ints) -> Floats:
        chance = rate / arrivals.burst
        counts = _burst_counts(grid[rows], chance, most)
        empty = np.exp(grid[rows] * np.log1p(-chance))[:, None]
        arrived = _mix(counts, tails, rows)
        beyond = sums_beyond(arrived) + np.vecdot(counts, excesses[rows])[:, None]
        waiting = solve_renewal(arrived / empty, beyond / empty)
        places = counts if arrivals.of_last else counts + sums_beyond(counts)
        own = _mix(places / places.sum(axis=1, keepdims=True), own_tails, rows)
        own[:, 0] = 1
        return tail_of_sum_at(own, waiting, last[rows])

    return tail


def _mix(weights: Floats, tails: Floats, rows: Ints) -> Floats:
    """Σ_m weights[m]·tails[m], where the last of `tails` stands for all further m."""
    last = tails.shape[1] - 1
    weights = np.column_stack([weights[:, :last], weights[:, last:].sum(axis=1)])
    return np.asarray(
        (weights[:, None, :] @ (tails if len(rows) == len(tails) else tails[rows]))[:, 0]
    )


def _most_bursts(uses: Ints, chance: Floats) -> int:
    """The most that any row's step may bring, by P[Binomial(uses, chance) = m] ≤ mean^m / m!."""
    bounds = np.cumprod((uses * chance).max() / np.arange(1, _MOST_BURSTS + 1))
    return int(min(np.count_nonzero(bounds > NEGLIGIBLE), uses.max()))


def _burst_counts(uses: Ints, chance: Floats, most: int) -> Floats:
    """P[Binomial(uses, chance) = m] for m = 1 … most."""
    m = np.arange(1, most + 1)
    steps = np.maximum(uses[:, None] - m + 1, 0) / m * (chance / (1 - chance))[:, None]
    counts = np.exp(uses * np.log1p(-chance))[:, None] * np.cumprod(steps, axis=1)
    return np.asarray(counts * (counts > NEGLIGIBLE))
