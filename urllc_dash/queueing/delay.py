"""Steady-state delay of the first-come first-served queue, for any service law.

With A the work that arrives in one step, a_j = P[A > j] and b_j = Σ_(i>j) a_i, the wait obeys

    P[W > j] = b_j + Σ_(i=0..j) a_i·P[W > j − i],

and the delay is W plus the work that the packet or bulk itself waits for. This is the delay PGF
of Devassy et al., rearranged so that no term is subtracted. Arrays hold one queue per row.
"""

from collections.abc import Callable
from typing import Literal

import numpy as np

from urllc_dash.queueing.asynchronous import asynchronous_tail
from urllc_dash.service.law import ServiceLaw, sums_beyond
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.series import NEGLIGIBLE, Convolution, solve_renewal, tail_of_sum_at

DelayKind = Literal["bulk", "packet", "async"]
# A stable queue sees less than one packet a frame on average, and 1/48! < NEGLIGIBLE.
_MOST_PACKETS = 48


def frames_in(time: Ints, n: Ints) -> Ints:
    """⌈time/n⌉: the fewest frames that count as a violation."""
    return -(-time // n)


def load(law: ServiceLaw, n: Ints, rate: Floats) -> Floats:
    return rate * n * law.mean


def on_stable(
    compute: Callable[..., Floats], otherwise: float, law: ServiceLaw, n: Ints, rate: Floats,
    *more: Ints,
) -> Floats:  # fmt: skip
    """`compute(law, n, rate, *more)` on the rows that have a steady state."""
    stable = load(law, n, rate) < 1
    if stable.all():
        return compute(law, n, rate, *more)
    values = np.full(len(law), otherwise)
    if stable.any():
        values[stable] = compute(law[stable], *(array[stable] for array in (n, rate, *more)))
    return values


def delay_tail(law: ServiceLaw, n: Ints, rate: Floats, deadline: Ints, kind: DelayKind) -> Floats:
    """P[delay ≥ deadline]; 1 where the load is 1 or more."""

    def tail(law: ServiceLaw, n: Ints, rate: Floats, deadline: Ints) -> Floats:
        return tail_against_rate(law, n, deadline, kind, rate)(rate, np.arange(len(law)))

    return on_stable(tail, 1.0, law, n, rate, deadline)


def mean_delay(law: ServiceLaw, n: Ints, rate: Floats, kind: DelayKind) -> Floats:
    """In channel uses. The asynchronous mean equals the synchronous mean per packet."""

    def mean(law: ServiceLaw, n: Ints, rate: Floats) -> Floats:
        busy = load(law, n, rate)
        pairs = busy**2 * (n - 1) / n + n * rate * law.factorial_moment
        if kind == "bulk":
            own = busy / -np.expm1(n * np.log1p(-rate))
        else:
            own = law.mean * (1 + (n - 1) * rate / 2)
        return np.asarray(n * (pairs / (2 * (1 - busy)) + own))

    return on_stable(mean, np.inf, law, n, rate)


def tail_against_rate(
    law: ServiceLaw, n: Ints, deadline: Ints, kind: DelayKind, highest_rate: Floats
) -> Callable[[Floats, Ints], Floats]:
    """The tail as a function of (stable arrival rates, rows), with all else computed once."""
    if kind == "async" and n.max() > 1:
        return lambda rate, rows: asynchronous_tail(law[rows], n[rows], rate, deadline[rows])
    last = frames_in(deadline, n) - 1
    most = int((_packet_counts(n, highest_rate, _MOST_PACKETS) > 0).sum(axis=1).max())
    tails, excesses = _work_of_packets(law, int(last.max()) + 1, most)
    distinct = tails.shape[1]

    def mix(weights: Floats, tails: Floats) -> Floats:
        weights = np.column_stack([weights[:, : distinct - 1], weights[:, distinct - 1 :].sum(1)])
        return np.asarray((weights[:, None, :] @ tails)[:, 0])

    def tail(rate: Floats, rows: Ints) -> Floats:
        chosen = tails if len(rows) == len(tails) else tails[rows]
        counts = _packet_counts(n[rows], rate, most)
        empty = np.exp(n[rows] * np.log1p(-rate))[:, None]
        arrived = mix(counts, chosen)
        beyond = sums_beyond(arrived) + np.vecdot(counts, excesses[rows])[:, None]
        waiting = solve_renewal(arrived / empty, beyond / empty)
        if kind == "bulk":
            own = arrived / counts.sum(axis=1, keepdims=True)
        else:
            own = mix(counts + sums_beyond(counts), chosen) / (n[rows] * rate)[:, None]
        own[:, 0] = 1
        return tail_of_sum_at(own, waiting, last[rows])

    return tail


def _packet_counts(n: Ints, rate: Floats, most: int) -> Floats:
    """P[Binomial(n, λ) = m] for m = 1 … most."""
    m = np.arange(1, most + 1)
    steps = np.maximum(n[:, None] - m + 1, 0) / m * (rate / (1 - rate))[:, None]
    counts = np.exp(n * np.log1p(-rate))[:, None] * np.cumprod(steps, axis=1)
    return np.asarray(counts * (counts > NEGLIGIBLE))


def _work_of_packets(law: ServiceLaw, length: int, most: int) -> tuple[Floats, Floats]:
    """For the work X of m = 1 … most packets: P[X > j] and Σ_(i≥length) P[X > i].

    The tails, shape (rows, m, length), end early once they are all 1.
    """
    masses, one_tail = law.masses(length), law.tail(length)
    one_excess, add_packet = law.excess(length)[:, -1], Convolution(masses)
    tails, excesses = [one_tail], [one_excess]
    while len(tails) < min(most, length) and tails[-1][:, -1].min() < 1 - 1e-15:
        excess = sums_beyond(tails[-1]) + excesses[-1][:, None]
        late = one_excess + one_tail[:, -1] * len(tails) * law.mean
        excesses.append(np.vecdot(masses, excess[:, ::-1]) + late)
        tail = one_tail + add_packet(tails[-1])
        tails.append(tail * (tail > NEGLIGIBLE))
    further = excesses[-1][:, None] + law.mean[:, None] * np.arange(1, most - len(tails) + 1)
    return np.stack(tails, axis=1), np.column_stack([*excesses, further])
