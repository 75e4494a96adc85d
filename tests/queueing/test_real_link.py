"""Feedback, turns, bursts and periods against plain dense arithmetic, one channel use at a time."""

import math
import random

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from urllc_dash import Scenario, evaluate, max_throughput


def outcomes(s, most):
    """Masses of the last frame that counts and of the frames sent, by following the sender."""
    counted, sent = np.zeros((2, most + 1))
    undecided, needless, erased = 1.0, 0.0, 0.0
    failing = [
        -math.expm1(s.receivers * math.log1p(-(s.frame_error**t))) for t in range(1, most + 1)
    ]
    for t, (before, after) in enumerate(zip([1, *failing], failing, strict=False), start=1):
        failed = undecided * after / before if before else 0
        stops = 1 if t == s.max_frames else s.missed_nack
        goes_on = 0 if t == s.max_frames else s.missed_ack
        counted[t] = undecided - failed + failed * stops
        needless += undecided - failed
        sent[t] = needless * (1 - goes_on) + failed * stops
        undecided, needless, erased = (
            failed * (1 - stops),
            needless * goes_on,
            erased + failed * stops,
        )
    return counted, sent, erased


def stretched(masses, unit):
    result = np.zeros(unit * (len(masses) - 1) + 1)
    result[::unit] = masses
    return result


def powers(masses, count):
    sums = [np.ones(1)]
    for _ in range(count):
        sums.append(np.trim_zeros(np.convolve(sums[-1], masses), "b"))
    return sums


def waiting_masses(work, s, size):
    """The law of the asynchronous wait, from the balance equations on 0 … size − 1."""
    if s.traffic == "periodic":
        steps, chances = np.arange(len(work)) - round(s.burst / s.arrival_rate), work
    else:
        # What an arrival finds is the work left in any channel use.
        chances = work * s.arrival_rate / s.burst
        chances[0] += 1 - s.arrival_rate / s.burst
        steps = np.arange(len(work)) - 1
    kept = (chances > 0) & (abs(steps) < size - 1)
    moves = sparse.diags(chances[kept], -steps[kept], (size - 1, size - 1), format="csc")
    from_empty = np.zeros(size - 1)
    from_empty[steps[kept & (steps > 0)] - 1] = chances[kept & (steps > 0)]
    system = sparse.identity(size - 1, format="csc") - moves
    masses = np.append(1, spsolve(system, from_empty, permc_spec="NATURAL", use_umfpack=False))
    return masses / masses.sum()


def delay_masses(s, size, most):
    grid = 1 if s.timing == "async" else s.n * s.users
    cycle = math.ceil((s.n + s.feedback_delay) / grid) * grid
    counted, sent, _ = outcomes(s, most)
    hold = stretched(sent, cycle) if s.retransmit == "wait" else stretched([0, 1], max(grid, s.n))
    sums = powers(hold, s.burst)
    wait = np.convolve(waiting_masses(sums[-1], s, size), np.full(grid, 1 / grid))
    if s.timing == "sync":
        wait = np.bincount(np.arange(len(wait)) // grid * grid, wait)
    ahead = sums[-2]
    if s.delay_of == "packet":
        ahead = sum(np.pad(one, (0, len(ahead) - len(one))) for one in sums[:-1]) / s.burst
    delivery = np.pad(stretched(counted[1:], cycle), (s.n + s.processing_time, 0))
    return np.convolve(np.convolve(wait, ahead), delivery)


def assert_delays(s, size, most, depths):
    masses = delay_masses(s, size, most)
    tail = np.cumsum(masses[::-1])[::-1]
    assert evaluate(s).mean_delay == pytest.approx(masses @ np.arange(len(masses)), rel=1e-7)
    for depth in depths:
        deadline = int((tail > depth).sum()) - 1
        found = evaluate(s.replace(deadline=deadline)).delay_tail
        assert found == pytest.approx(tail[deadline], rel=1e-6, abs=0), deadline


def random_link(seed, **fixed):
    rng = random.Random(seed)
    timing = rng.choice(["sync", "slotted", "async"])
    fields = {
        "n": rng.randint(1, 5),
        "frame_error": rng.choice([1e-7, 1e-3, 0.02, 0.15]),
        "feedback_delay": rng.choice([0, 1, 4]),
        "processing_time": rng.choice([0, 3]),
        "retransmit": rng.choice(["wait", "wait", "parallel"]),
        "missed_nack": rng.choice([0, 0, 0.2]),
        "missed_ack": rng.choice([0, 0, 0.1]),
        "max_frames": rng.choice([None, None, 3]),
        "burst": rng.choice([1, 1, 2, 3]),
        "users": 1 if timing == "async" else rng.choice([1, 2]),
        "receivers": rng.choice([1, 1, 4]),
        "delay_of": rng.choice(["bulk", "packet"]),
        "timing": timing,
    }
    s = Scenario(**fields | fixed, arrival_rate=1e-3)
    load = evaluate(s.replace(traffic="bernoulli")).load
    period = math.floor(s.burst * load / 1e-3 / rng.choice([0.2, 0.5, 0.8])) + 1
    return s.replace(arrival_rate=s.burst / period)


@pytest.mark.parametrize("seed", range(24))
def test_periodic_delay_far_into_the_tail(seed):
    assert_delays(random_link(seed, traffic="periodic"), 2500, 45, [0.3, 1e-3, 1e-9, 1e-20])


@pytest.mark.parametrize("seed", range(100, 116))
def test_random_delay_far_into_the_tail(seed):
    s = random_link(seed)
    s = s.replace(
        arrival_rate=s.arrival_rate / 2, delay_of="packet" if s.timing == "sync" else s.delay_of
    )
    assert_delays(s, 5000, 45, [0.3, 1e-3, 1e-9, 1e-20])


@pytest.mark.parametrize("timing", ["sync", "slotted", "async"])
@pytest.mark.parametrize(
    ("n", "error", "period", "size", "most"),
    [
        (40, 1e-9, 41, 400, 5),
        (40, 1e-4, 41, 1200, 10),
        (40, 5e-3, 41, 3000, 18),
        (20, 0.47, 41, 24_000, 70),
        (3, 0.9, 37, 7000, 450),
    ],
)
def test_periodic_delay_near_full_load(n, error, period, size, most, timing):
    s = Scenario(traffic="periodic", n=n, frame_error=error, arrival_rate=1 / period, timing=timing)
    assert_delays(s, size, most, [0.3, 1e-4, 1e-12, 1e-20 if size < 5000 else 1e-14])


def test_periodic_delay_at_a_load_of_0_999():
    s = Scenario(traffic="periodic", n=12, frame_error=1 - 12 / (0.999 * 13), arrival_rate=1 / 13)
    assert evaluate(s).load == pytest.approx(0.999)
    assert_delays(s, 30_000, 16, [0.9, 0.1, 1e-6])


def peak_masses(s, most):
    """The peak age in steps under a periodic source, from the chain of whole waits."""
    grid = s.n * s.users
    stride, p = (
        math.ceil((s.n + s.feedback_delay) / grid),
        math.ceil(round(s.burst / s.arrival_rate) / grid),
    )
    counted, sent, _ = outcomes(s, most)
    holds, delivery = stretched(sent, stride), np.append(0, stretched(counted[1:], stride))
    h = np.arange(len(holds))
    if s.policy == "lcfs-s":
        miss = delivery[p + 1 :].sum()
        return np.convolve(stretched(np.append(0, miss ** np.arange(300)), p), delivery[: p + 1])
    if s.policy == "fcfs-1":
        return np.convolve(np.bincount((h // p + 1) * p, holds), delivery)
    w = np.arange(len(holds) + 1)[:, None]
    v = np.maximum(w % p + h - p, 0)
    moves = np.array(
        [np.bincount(row, holds, len(w)) for row in (v if s.policy == "fcfs-2" else v % p)]
    )
    moves = (moves + np.eye(len(w))) / 2
    for _ in range(50):
        moves = moves @ moves
        moves /= moves.sum(axis=1, keepdims=True)
    spans = np.bincount((w + np.maximum(h, p - w % p)).ravel(), np.outer(moves[0], holds).ravel())
    return np.convolve(spans, delivery)


@pytest.mark.parametrize("policy", ["fcfs-1", "fcfs-2", "lcfs-q", "lcfs-s"])
@pytest.mark.parametrize(
    ("fields", "most"),
    [
        ({"n": 5, "frame_error": 0.1, "arrival_rate": 1 / 13}, 45),
        ({"n": 5, "frame_error": 0.1, "arrival_rate": 0.5, "processing_time": 7}, 45),
        ({"n": 3, "frame_error": 0.05, "arrival_rate": 1 / 24, "feedback_delay": 2}, 35),
        ({"n": 2, "frame_error": 1e-4, "arrival_rate": 1 / 8, "feedback_delay": 8}, 12),
        ({"n": 1, "frame_error": 0.1, "arrival_rate": 1 / 53, "feedback_delay": 6}, 40),
        (
            {
                "n": 1,
                "frame_error": 0.2,
                "arrival_rate": 1 / 61,
                "feedback_delay": 49,
                "max_frames": 3,
            },
            3,
        ),
        (
            {
                "n": 2,
                "frame_error": 0.1,
                "arrival_rate": 0.1,
                "burst": 2,
                "users": 2,
                "missed_ack": 0.2,
            },
            60,
        ),
    ],
    ids=str,
)
def test_periodic_peak_age_far_into_the_tail(fields, most, policy):
    s = Scenario(traffic="periodic", policy=policy, **fields)
    masses = peak_masses(s, most)
    tail, times = np.cumsum(masses[::-1])[::-1], (np.arange(len(masses)) - 1) * s.n * s.users
    times += s.n + s.processing_time
    assert evaluate(s).mean_peak_age == pytest.approx(masses @ times, rel=1e-7)
    for depth in (0.5, 1e-3, 1e-9, 1e-20):
        steps = int((tail > depth).sum()) - 1
        found = evaluate(s.replace(age_limit=times[steps])).age_tail
        assert found == pytest.approx(tail[steps], rel=1e-6, abs=0), steps


@pytest.mark.parametrize(
    "fields",
    [
        {"receivers": 50},
        {"receivers": 8, "missed_nack": 1e-4, "missed_ack": 0.5},
        {"missed_ack": 0.9},
    ],
    ids=str,
)
def test_a_law_too_long_to_list_keeps_its_mean_and_its_losses(fields):
    s = Scenario(frame_error=0.9995, **fields)
    counted, sent, erased = outcomes(s, 90_000)
    result, frames = evaluate(s), np.arange(len(sent))
    assert result.mean_frames == pytest.approx(sent @ frames, rel=1e-7)
    assert result.mean_repeats == pytest.approx(s.n * (counted @ frames - 1), rel=1e-7)
    assert result.erasure == pytest.approx(erased, rel=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_periodic_throughput_is_the_shortest_period_that_meets_the_target(seed):
    s = random_link(seed, traffic="periodic", missed_nack=0, max_frames=None, n=20 + seed)
    s = s.replace(deadline=14 * s.n * s.users, target=1e-3)
    period = s.burst * s.k / max_throughput(s)
    assert period == pytest.approx(round(period))
    at = [
        evaluate(s.replace(arrival_rate=s.burst / p)).delay_violation for p in (period, period - 1)
    ]
    assert at[0] <= s.target < at[1]


def test_updates_lost_in_a_row():
    # Two attempts fit in a period of 100, and after three lost updates the age is at least 440.
    s = Scenario(
        traffic="periodic", n=40, arrival_rate=1 / 100, frame_error=0.1, max_frames=2, age_limit=440
    )
    result = evaluate(s)
    assert (result.update_period, result.losses_in_a_row) == (120, 3)
    assert (result.update_loss, result.loss_run) == pytest.approx((1e-2, 1e-6))
    assert evaluate(s.replace(age_limit=400)).losses_in_a_row == 2
    assert evaluate(s.replace(traffic="bernoulli")).loss_run is None


def test_the_parts_of_the_mean_delay_and_of_the_violation():
    s = Scenario(
        n=40, frame_error=0.1, timing="slotted", users=2, feedback_delay=50, processing_time=9,
        missed_nack=0.01, max_frames=2, arrival_rate=1e-7, deadline=200,
    )  # fmt: skip
    r = evaluate(s)
    assert (r.mean_frame_wait, r.mean_sending, r.mean_processing) == (39.5, 40, 9)
    assert r.mean_repeats == pytest.approx(160 * 0.1 * 0.99) and 0 < r.mean_queueing < 0.01
    assert (r.lost_to_feedback, r.given_up) == pytest.approx((1e-3, 0.01 * 0.99))
    assert r.delay_violation == pytest.approx(0.1 * 0.99 + 1e-3 + 0.0099, rel=1e-3)


@pytest.mark.parametrize(
    "fields",
    [{"feedback_delay": 1}, {"timing": "slotted"}, {"traffic": "periodic"}, {"burst": 2},
     {"users": 2}, {"missed_ack": 0.1}, {"retransmit": "parallel"}],
    ids=str,
)  # fmt: skip
def test_the_estimates_keep_to_the_papers_queue(fields):
    result = evaluate(Scenario(**fields))
    assert (result.saddlepoint, result.network_calculus) == (None, None)
