"""The paper's generating functions, expanded in 120-digit arithmetic, against the recursions."""

import mpmath
import numpy as np
import pytest
from mpmath import mpf

from urllc_dash import Scenario, evaluate, sweep
from urllc_dash.scenario.parts import Pen
from urllc_dash.scheme import SCHEMES
from urllc_dash.scheme.detecting import DetectingScheme


@pytest.fixture
def with_masses():
    """Declare a scheme whose τ has these masses on 1, 2, …, and give its name."""

    def declare(masses):
        class Given(DetectingScheme):
            name = label = summary = "given"
            pen = Pen("#000000", "#ffffff")

            def failures(self, scenario, blocklengths):
                tail = [sum(masses[t:]) for t in range(1, len(masses) + 1)]
                return np.tile(np.array(tail, dtype=float), (len(blocklengths), 1))

        return SCHEMES.add(Given()).name

    yield declare
    SCHEMES.remove("given")


@pytest.fixture(autouse=True)
def high_precision():
    with mpmath.workdps(120):
        yield


def tail(pgf, steps):
    """P[X ≥ steps] by Cauchy's formula on a small circle; aliasing is below 1e-60."""
    points = steps + 1
    radius = mpf(10) ** (mpf(-60) / points)
    circle = [radius * root for root in mpmath.unitroots(points)]
    return float(sum((1 - pgf(s)) / (1 - s) / s ** (steps - 1) for s in circle).real / points)


def mean(pgf):
    return float((1 - pgf(1 - mpf("1e-40"))) * mpf("1e40"))


def geometric(ratio):
    return lambda s: s * (1 - ratio) / (1 - ratio * s)


def synchronous(service, n, rate):
    load, empty = rate * n * mpmath.diff(service, 1), (1 - rate) ** n

    def pgf(s):
        work = (1 - rate + rate * service(s)) ** n
        return (1 - load) * (1 - s) * (empty - work) / ((1 - empty) * (s - work))

    return pgf


def asynchronous(service, n, rate):
    load = rate * n * mpmath.diff(service, 1)
    return lambda s: (1 - load) * (s - 1) * service(s**n) / (s - 1 + rate * (1 - service(s**n)))


def peak_age(policy, error, n, rate, as_printed=False):
    quiet = (1 - rate) ** n
    service, arrival, undisturbed = geometric(error), geometric(quiet), geometric(error * quiet)
    if policy == "fcfs-1":
        return lambda s: service(s) ** 2 * arrival(s)
    if policy == "lcfs-s":
        p = (1 - error) / (1 - error * quiet)
        return lambda s: (
            (arrival(s) - (1 - p) * undisturbed(s))
            * undisturbed(s)
            / (1 - (1 - p) * undisturbed(s))
        )
    up, down = 1 - quiet, (1 - error) * quiet
    p0 = down**2 / (down**2 + up * down + up * error * up)
    idle = p0 / (p0 + up * p0 / down)
    no_wait = p0 if as_printed else idle
    waited = service if policy == "fcfs-2" else undisturbed
    return lambda s: (
        (no_wait + (1 - no_wait) * waited(s) / s)
        * service(s)
        * (idle * undisturbed(s) * arrival(s) + service(s) - idle * undisturbed(s))
    )


QUEUES = [
    (0.2, 50, 0.012, 400),
    (1e-7, 100, 1e-4, 800),
    (0.5, 10, 0.04995, 1500),
    (0.3, 1, 0.4, 70),
    (0.9, 3, 1e-7, 1300),
    (0.01, 2, 0.3, 61),
    (0.0, 40, 0.002, 333),
]


@pytest.mark.parametrize(("error", "n", "rate", "deadline"), QUEUES)
@pytest.mark.parametrize("timing", ["sync", "async"])
def test_delay(error, n, rate, deadline, timing):
    scenario = Scenario(frame_error=error, n=n, arrival_rate=rate, deadline=deadline, timing=timing)
    form, unit = (synchronous, n) if timing == "sync" else (asynchronous, 1)
    pgf = form(geometric(mpf(error)), n, mpf(rate))
    result = evaluate(scenario)
    assert result.delay_tail == pytest.approx(tail(pgf, -(-deadline // unit)), rel=1e-9, abs=0)
    assert result.mean_delay == pytest.approx(unit * mean(pgf), rel=1e-9)


@pytest.mark.parametrize("kind", ["bulk", "async"])
@pytest.mark.parametrize("deadline", [5, 33, 260, 700])
def test_delay_for_a_law_that_is_not_geometric(kind, deadline, with_masses):
    masses, n, rate = [0, 0.25, 0, 0.625, 0.125], 4, 0.04
    form, unit = (synchronous, n) if kind == "bulk" else (asynchronous, 1)
    pgf = form(lambda s: sum(p * s ** (t + 1) for t, p in enumerate(masses)), n, mpf(rate))
    timing = "sync" if kind == "bulk" else "async"
    result = evaluate(
        Scenario(
            scheme=with_masses(masses), n=n, arrival_rate=rate, deadline=deadline, timing=timing
        )
    )
    expected = tail(pgf, -(-deadline // unit))
    assert result.delay_tail == pytest.approx(expected, 1e-9, 0)
    assert result.mean_delay == pytest.approx(unit * mean(pgf), rel=1e-9)


@pytest.mark.parametrize("policy", ["fcfs-1", "fcfs-2", "lcfs-q", "lcfs-s"])
@pytest.mark.parametrize(
    ("error", "n", "rate", "limit"),
    [(0.357, 50, 0.02, 1000), (0.01, 100, 0.03, 1700), (0.9, 5, 0.1, 2000), (0.5, 9, 1e-7, 90)],
)
def test_peak_age(policy, error, n, rate, limit):
    scenario = Scenario(frame_error=error, n=n, arrival_rate=rate, age_limit=limit, policy=policy)
    pgf, result = peak_age(policy, mpf(error), n, mpf(rate)), evaluate(scenario)
    assert result.age_tail == pytest.approx(tail(pgf, -(-limit // n)), rel=1e-9, abs=0)
    assert result.mean_peak_age == pytest.approx(n * mean(pgf), rel=1e-9)


@pytest.mark.parametrize(
    ("policy", "services", "extra"),
    [("fcfs-1", 2, 1), ("fcfs-2", 3, -1), ("lcfs-q", 2, 0), ("lcfs-s", 1, 1)],
)
def test_peak_age_when_every_frame_brings_a_packet(policy, services, extra):
    scenario = Scenario(frame_error=0.357, n=50, arrival_rate=1, policy=policy)
    limit = tail(lambda s: geometric(mpf(0.357))(s) ** services * s**extra, 20)
    assert evaluate(scenario).age_tail == pytest.approx(limit, rel=1e-9, abs=0)


def test_the_printed_lcfs_q_form_is_slightly_too_high():
    scenario = Scenario(frame_error=0.357, n=50, arrival_rate=0.02, policy="lcfs-q")
    printed = tail(peak_age("lcfs-q", mpf(0.357), 50, mpf(0.02), as_printed=True), 20)
    assert 1.001 < printed / evaluate(scenario).age_tail < 1.03


@pytest.mark.parametrize("policy", ["fcfs-1", "fcfs-2", "lcfs-q", "lcfs-s"])
def test_mean_peak_age_is_the_sum_of_its_tail(policy, with_masses):
    scenario = Scenario(
        scheme=with_masses([0.1, 0.2, 0, 0.7]), n=1, arrival_rate=0.2, policy=policy
    )
    tails = sweep(scenario, "age_limit", range(1, 401)).age_tail
    assert tails.sum() == pytest.approx(evaluate(scenario).mean_peak_age, rel=1e-9)


@pytest.mark.parametrize("kind", ["bulk", "async"])
@pytest.mark.parametrize("deadline", [150, 250, 900, 3000])
def test_saddlepoint_follows_the_formula_on_both_sides_of_the_mean(kind, deadline):
    error, n, rate = 0.4, 50, 0.01
    form, unit = (synchronous, n) if kind == "bulk" else (asynchronous, 1)
    pgf, steps = form(geometric(mpf(error)), n, mpf(rate)), -(-deadline // unit)
    sign, level = (1, steps) if steps > mean(pgf) else (-1, steps - 1)

    def cumulant(theta):
        return mpmath.log(pgf(mpmath.exp(sign * theta)))

    def work(theta):
        return n * mpmath.log(1 - rate + rate * geometric(error)(mpmath.exp(theta * n / unit)))

    pole = mpmath.findroot(
        lambda x: work(x) * unit / n - x,
        (1e-3 * unit / n, 0.3 * unit / n),
        solver="bisect",
        tol=1e-40,
    )
    theta = mpmath.findroot(
        lambda x: mpmath.diff(cumulant, x) - sign * level,
        (1e-9, pole * 0.9999 if sign > 0 else 5),
        solver="bisect",
        tol=1e-30,
    )
    x = theta * (spread := mpmath.sqrt(mpmath.diff(cumulant, theta, 2)))
    side = x * mpmath.exp(x * x / 2) * mpmath.ncdf(-x) / (spread * (1 - mpmath.exp(-theta)))
    side *= mpmath.exp(cumulant(theta) - theta * sign * level)

    timing = "sync" if kind == "bulk" else "async"
    scenario = Scenario(frame_error=error, n=n, arrival_rate=rate, deadline=deadline, timing=timing)
    found = evaluate(scenario).saddlepoint
    assert (sign < 0) == (deadline <= 250)
    assert found == pytest.approx(float(side if sign > 0 else 1 - side), rel=1e-3)
