"""The 5G planner against brute force and against simulation."""

import numpy as np
import pytest

from urllc_dash import Infeasible, NrLink, design, evaluate, grid, simulate
from urllc_dash.analysis.planning.time_budget import time_budget
from urllc_dash.analysis.planning.words import ideal_answer

LINKS = {
    "sporadic": NrLink(snr_db=3.5, deadline_ms=1.3, target=1e-4),
    "fading": NrLink(
        channel="rayleigh", antennas=2, branches=4, snr_db=8, scheme="ir", target=1e-4
    ),
    "survival": NrLink(traffic="periodic", packets_per_second=900, survival_ms=2.5, snr_db=2.2),
    "slow": NrLink(capability=1, symbols=1, resource_blocks=24, deadline_ms=2.5, snr_db=7.5),
}


def met(link, **values):
    return grid(link, **values).outage <= link.target


@pytest.mark.parametrize("link", LINKS.values(), ids=list(LINKS))
def test_blocks_and_users_equal_brute_force(link):
    blocks, users = np.arange(1, 31), np.arange(1, 41)
    assert (
        design(link, "resource_blocks").resource_blocks
        == blocks[met(link, resource_blocks=blocks)][0]
    )
    assert design(link, "users").users == users[met(link, users=users)][-1]


@pytest.mark.parametrize("link", LINKS.values(), ids=list(LINKS))
def test_no_bolder_snr_deadline_or_rate_meets_the_target(link):
    snr = design(link, "snr_db").snr_db
    assert met(link, snr_db=snr - np.array([0, 0.01, 0.02, 0.5, 3])).tolist() == [1, 0, 0, 0, 0]
    deadline = design(link, "deadline_ms").deadline_ms
    shorter = [deadline, *np.linspace(deadline - 0.001, 0.05, 40)]
    assert np.flatnonzero(met(link, deadline_ms=shorter)).tolist() == [0]
    rate = design(link, "packets_per_second").packets_per_second
    faster = [rate, *np.geomspace(rate * 1.0011, 1e5, 40)]
    assert np.flatnonzero(met(link, packets_per_second=faster)).tolist() == [0]


def test_one_more_user_can_help():
    # With 7 users a repeat just makes the next turn; with 6 it has to wait for the one after.
    link = NrLink(traffic="periodic", deadline_ms=1.26, snr_db=2.6, target=1e-4)
    works = met(link, users=range(1, 20))
    assert works[6] and not works[5]
    assert design(link, "users").users == np.flatnonzero(works)[-1] + 1


@pytest.mark.parametrize("field", ["resource_blocks", "users"])
def test_the_joint_design_is_the_best_of_every_frame_and_modulation(field):
    link = NrLink(snr_db=9, resource_blocks=6, deadline_ms=0.9, traffic="periodic", target=1e-4)
    values, modulations = np.arange(1, 16), ["qpsk", "16qam", "64qam", "256qam"]
    works = met(link, modulation=modulations, symbols=range(1, 15), **{field: values})
    best = values[works.any(axis=(0, 1))][0 if field == "resource_blocks" else -1]
    found = design(link, field, joint=True)
    assert getattr(found, field) == best
    assert found.modulation == modulations[np.flatnonzero(works[..., best - 1].any(axis=1))[0]]
    assert design(link, field, joint=True, choose_modulation=False).modulation == "qpsk"


@pytest.mark.parametrize("traffic", ["sporadic", "periodic"])
def test_a_planned_link_meets_its_target_in_the_simulator(traffic):
    asked = NrLink(target=0.01, packets_per_second=2300, traffic=traffic, missed_nack=0.02, users=2)
    link = design(asked, "snr_db")
    exact, run = evaluate(link), simulate(link, 400_000)
    assert 0.009 < exact.outage <= 0.01
    assert run.delay_violation.value == pytest.approx(exact.outage, rel=0.06)
    assert run.mean_delay.value == pytest.approx(exact.mean_delay, rel=0.005)


@pytest.mark.parametrize("rate", [1000, 1234.5])
def test_a_run_of_losses_equals_that_of_literal_packets(rate):
    link = NrLink(
        traffic="periodic", packets_per_second=rate, survival_ms=2, deadline_ms=0.79, snr_db=1.3,
        missed_nack=0,
    )  # fmt: skip
    rng, symbol, error = np.random.default_rng(0), 144, evaluate(link).frame_error
    assert link.losses_to_fail == 3 and time_budget(link)[:2] == (1, 2)
    period = round(link.use_rate / rate)
    arrivals = rng.integers(2 * symbol, size=(400_000, 1)) + period * np.arange(3)
    frames = rng.geometric(1 - error, arrivals.shape)
    delays = -arrivals % (2 * symbol) + (frames - 1) * 14 * symbol + (2 + 5) * symbol
    runs = (delays >= 0.79 * 28 * symbol).all(axis=1).mean()
    assert evaluate(link).outage == pytest.approx(runs, abs=4 * np.sqrt(runs / 400_000))
    assert runs > 0.01


def test_the_time_budget_adds_up():
    budget = time_budget(NrLink(deadline_ms=1))
    symbols = [round(part.ms * 28, 1) for part in budget.parts]
    assert (budget.attempts, symbols) == (2, [2, 2, 12, 2, 5])
    assert time_budget(NrLink(deadline_ms=5, max_frames=3)).attempts == 3


def test_the_ideal_link_claims_more():
    real = design(NrLink(), "snr_db")
    ideal = ideal_answer(real, "snr_db")
    assert ideal.snr_db == design(real.ideal, "snr_db").snr_db < real.snr_db - 1


@pytest.mark.parametrize(
    ("fields", "solve_for", "binding"),
    [
        ({"deadline_ms": 0.3}, "snr_db", "deadline"),
        ({"deadline_ms": 0.5, "packets_per_second": 2000}, "snr_db", "queueing"),
        ({"deadline_ms": 0.6, "snr_db": 3}, "packets_per_second", "attempts"),
        ({"deadline_ms": 5, "snr_db": 2.5, "missed_nack": 0.01}, "users", "feedback"),
        ({"packet_bytes": 200}, "snr_db", "resources"),
    ],
)
def test_what_binds_is_named_and_each_remedy_works(fields, solve_for, binding):
    link = NrLink(**fields)
    with pytest.raises(Infeasible) as refusal:
        design(link, solve_for)
    assert refusal.value.binding == binding
    remedies = list(refusal.value.remedies())
    assert remedies
    for changes, answer in remedies:
        assert evaluate(answer).outage <= link.target
        assert {k for k, v in vars(answer).items() if v != getattr(link, k)} <= {
            *changes,
            solve_for,
        }


def test_a_joint_remedy_is_the_answer_that_follows_from_it():
    link = NrLink(snr_db=-20, packet_bytes=100, traffic="periodic")
    options = {"solve_for": "resource_blocks", "joint": True, "choose_modulation": False}
    with pytest.raises(Infeasible) as refusal:
        design(link, **options)
    fields, answer = next(refusal.value.remedies())
    assert fields == ("snr_db", "symbols")
    assert (
        design(link.replace(snr_db=answer.snr_db), **options).resource_blocks
        == answer.resource_blocks
    )
    with pytest.raises(Infeasible):
        design(link.replace(snr_db=answer.snr_db - 0.01), **options)


def test_several_changes_are_offered_where_no_one_is_enough():
    link = NrLink(packet_bytes=400, deadline_ms=0.1, snr_db=-10, traffic="periodic")
    with pytest.raises(Infeasible) as refusal:
        design(link, "users")
    ((fields, answer),) = refusal.value.remedies()
    assert "deadline_ms" in fields and len(fields) > 1 and evaluate(answer).outage <= link.target


def test_a_limit_of_computation_is_not_passed_off_as_an_answer():
    with pytest.raises(ValueError, match="only 5 resource blocks are computed") as refusal:
        design(NrLink(resource_blocks=2, deadline_ms=100), "resource_blocks")
    assert not isinstance(refusal.value, Infeasible)
