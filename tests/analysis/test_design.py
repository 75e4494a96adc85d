"""The designer against brute force."""

import numpy as np
import pytest

from urllc_dash import Infeasible, Scenario, design, evaluate, max_throughput, sweep
from urllc_dash.scenario.presets import PRESETS

FURTHER = {
    "snr_db": lambda value: round(value - 0.01, 2),
    "arrival_rate": lambda value: value * 1.001,
    "k": lambda value: value + 1,
    "deadline": lambda value: value - 1,
    "age_limit": lambda value: value - 1,
}
FRESH = Scenario(arrival_rate=3e-3, deadline=500, age_limit=3000)


def worst(found, meet):
    names = ["delay", "age"] if meet == "both" else [meet]
    return np.max([getattr(found, f"{name}_violation") for name in names], axis=0)


@pytest.mark.parametrize("scheme", ["arq", "vlsf"])
@pytest.mark.parametrize(
    ("field", "meet"),
    [(field, meet) for field in ("snr_db", "k") for meet in ("delay", "age", "both")]
    + [("arrival_rate", "delay"), ("arrival_rate", "both"), ("deadline", "delay")]
    + [("deadline", "both"), ("age_limit", "age")],
)
def test_the_answer_meets_the_target_and_one_step_further_does_not(scheme, field, meet):
    scenario = FRESH.replace(scheme=scheme, n=83 if scheme == "arq" else 25, snr_db=2)
    solved = design(scenario, field, meet=meet)
    further = solved.replace(**{field: FURTHER[field](getattr(solved, field))})
    assert worst(evaluate(solved), meet) <= scenario.target < worst(evaluate(further), meet)
    assert solved.replace(threshold=None, **{field: getattr(scenario, field)}) == scenario


@pytest.mark.parametrize("field", ["snr_db", "arrival_rate", "k", "deadline"])
@pytest.mark.parametrize("meet", ["delay", "both"])
def test_jointly_no_frame_size_goes_further(field, meet):
    solved = design(FRESH, field, meet=meet, joint=True)
    further = solved.replace(**{field: FURTHER[field](getattr(solved, field))})
    assert worst(evaluate(solved), meet) <= FRESH.target
    assert worst(sweep(further, "n", range(1, 900)), meet).min() > FRESH.target


def test_jointly_under_vlsf_the_threshold_is_chosen_too():
    scenario = Scenario(scheme="vlsf", k=8, deadline=60, threshold=40)
    solved = design(scenario, joint=True)
    further = solved.replace(snr_db=FURTHER["snr_db"](solved.snr_db))
    assert solved.threshold is None and evaluate(solved).delay_violation <= scenario.target
    assert sweep(further, "n", range(1, 61)).delay_violation.min() > scenario.target


@pytest.mark.parametrize(
    "scenario",
    [Scenario(n=150), Scenario(snr_db=0, deadline=500, n=10), PRESETS["3gpp"].scenario],
    ids=["default", "next tooth", "3gpp"],
)
def test_the_best_frame_size_is_the_global_one(scenario):
    sizes = range(200 if scenario.k > 100 else 1, scenario.deadline + 1)
    scenario = scenario.replace(target=0.1)
    assert design(scenario, "n").n == sizes[sweep(scenario, "n", sizes).delay_violation.argmin()]


@pytest.mark.parametrize(
    ("fields", "meet"),
    [
        ({"feedback_delay": 130, "processing_time": 77}, "delay"),
        (
            {"feedback_delay": 700, "timing": "slotted", "retransmit": "parallel", "overhead": 40},
            "delay",
        ),
        ({"feedback_delay": 333, "timing": "async", "traffic": "periodic", "burst": 2}, "delay"),
        ({"users": 2, "missed_ack": 0.01, "receivers": 4}, "delay"),
        (
            {
                "traffic": "periodic",
                "feedback_delay": 500,
                "arrival_rate": 1 / 700,
                "age_limit": 2000,
            },
            "age",
        ),
    ],
    ids=str,
)
def test_the_best_frame_size_is_global_on_a_real_link(fields, meet):
    base = Scenario(k=200, snr_db=1, deadline=3100, age_limit=6000, arrival_rate=2e-4, target=0.5)
    scenario = base.replace(**fields)
    least = worst(sweep(scenario, "n", range(250, 1600)), meet).min()
    assert worst(evaluate(design(scenario, "n", meet=meet)), meet) == pytest.approx(least, 1e-6, 0)


def test_the_highest_rate_is_the_throughput():
    scenario = Scenario()
    assert design(scenario, "arrival_rate").arrival_rate * 30 == pytest.approx(
        max_throughput(scenario), 1e-3
    )


def test_a_narrow_window_between_stale_and_late_is_found():
    scenario = Scenario(snr_db=2, n=62, deadline=500)
    edge = design(scenario, "arrival_rate")
    tight = design(edge.replace(arrival_rate=edge.arrival_rate * 0.99), "deadline", meet="age")
    solved = design(scenario.replace(age_limit=tight.age_limit), "arrival_rate", meet="both")
    assert solved.arrival_rate == edge.arrival_rate


def test_a_time_limit_outside_the_goal_does_not_restrict_the_frame_size():
    scenario = Scenario(k=4, snr_db=8, deadline=30)
    solved = design(scenario.replace(age_limit=200_000), "n")
    assert solved.n == design(scenario, "n").n < 40 and solved.age_limit == 5000 * solved.n


def test_a_field_that_cannot_help_stays_where_it_is():
    with pytest.raises(Infeasible, match="peak-age") as caught:
        design(Scenario(), "deadline", meet="both")
    assert caught.value.closest == Scenario()


def test_fading():
    scenario = Scenario(channel="rayleigh", branches=4, pilots=3, n=72)
    solved = design(scenario)
    assert evaluate(solved).delay_violation <= scenario.target
    assert evaluate(solved.replace(snr_db=solved.snr_db - 0.01)).delay_violation > scenario.target


@pytest.mark.parametrize(
    ("scenario", "question", "binding", "words"),
    [
        (Scenario(target=1e-9), {}, "delay", "late packets"),
        (Scenario(arrival_rate=0.5), {}, "delay", "unstable"),
        (Scenario(deadline=80), {}, "delay", "one frame"),
        (Scenario(), {"meet": "both"}, "age", "stale"),
        (Scenario(max_frames=1), {"solve_for": "deadline"}, "delay", "erasures"),
        (
            Scenario(scheme="vlsf", threshold=21, n=20),
            {"solve_for": "deadline"},
            "delay",
            "undetected",
        ),
        (Scenario(arrival_rate=0.5), {"joint": True}, "delay", "unstable"),
    ],
)
def test_nothing_feasible_names_what_binds(scenario, question, binding, words):
    with pytest.raises(Infeasible, match=words) as caught:
        design(scenario, **question)
    assert caught.value.binding == binding
    meet = question.get("meet", "delay")
    assert (
        scenario.target
        < worst(evaluate(caught.value.closest), meet)
        <= worst(evaluate(scenario), meet)
    )


@pytest.mark.parametrize(
    ("scenario", "question", "named"),
    [
        (Scenario(), {"solve_for": "policy"}, "solve_for"),
        (Scenario(), {"meet": "all"}, "meet"),
        (Scenario(frame_error=0.1), {}, "frame_error"),
        (Scenario(channel="rayleigh", target=1e-12), {}, "target must be at least 1e-9"),
    ],
)
def test_a_question_without_meaning_is_refused(scenario, question, named):
    with pytest.raises(ValueError, match=named):
        design(scenario, **question)


def test_the_designer_chooses_the_modulation():
    scenario = Scenario(channel="awgn", k=256, n=100, deadline=450, snr_db=10)
    orders = ("qpsk", "16qam", "64qam", "256qam")
    with pytest.raises(Infeasible) as refusal:
        design(scenario.replace(deadline=250, target=0.01))
    assert ("modulation",) in [remedy.fields for remedy in refusal.value.remedies()]
    each = {m: design(scenario.replace(modulation=m)).snr_db for m in orders[1:]}
    found = design(scenario, choose_modulation=True)
    assert (found.modulation, found.snr_db) == min(each.items(), key=lambda item: item[1])
    violations = [evaluate(scenario.replace(modulation=m)).delay_violation for m in orders]
    assert design(scenario, "modulation").modulation == orders[np.argmin(violations)]
    with pytest.raises(ValueError, match="channel=biawgn has no modulation"):
        design(Scenario(), choose_modulation=True)


def test_a_shorter_frame_is_offered_where_no_snr_is_enough():
    scenario = Scenario(k=160, n=640, deadline=1344, arrival_rate=2000 / 2688000, target=1e-5)
    with pytest.raises(Infeasible, match="change the frame size") as refusal:
        design(scenario)
    fields, link = next(refusal.value.remedies())
    assert (fields, link.snr_db) == (("n",), 2.77) and evaluate(link).delay_violation <= 1e-5
