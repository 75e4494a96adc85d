"""Chase combining and incremental redundancy against the sampled link."""

import math
import pickle

import numpy as np
import pytest

from tests.channel import literal_link
from urllc_dash import CodeCurve, Scenario, design, evaluate, max_throughput, sweep
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scheme import scheme_of

LINKS = {
    "awgn": Scenario(channel="awgn", modulation="16qam", snr_db=1.5, k=8, n=4),
    "pilots": Scenario(channel="rayleigh", branches=2, pilots=1, snr_db=0, k=6, n=7),
    "rician": Scenario(
        channel="rician", rice_factor=4, branches=2, antennas=2, snr_db=-4, k=7, n=5
    ),
}
CODE = CodeCurve(name="mine", n=60, k=30, snr_db=(-2, 2, 4), frame_error=(0.9, 1e-2, 1e-5))


def failures(scenario):
    return scheme_of(scenario).failures(scenario, np.array([scenario.n]))[0]


@pytest.mark.parametrize("scheme", ["chase", "ir"])
@pytest.mark.parametrize("name", LINKS)
def test_combined_frames_agree_with_the_sampled_link(name, scheme):
    link = LINKS[name].replace(scheme=scheme)
    for frames in (2, 3):
        mean, error = literal_link.sampled_rcus(link, 20_000, frames)
        assert error < 0.025 * mean
        assert abs(failures(link)[frames - 1] - mean) < 3.5 * error


@pytest.mark.parametrize("scheme", ["chase", "ir"])
@pytest.mark.parametrize("name", LINKS)
def test_a_random_code_does_better_than_the_bound_but_not_by_far(name, scheme):
    link = LINKS[name].replace(scheme=scheme, combine=3)
    ratios = failures(link) / literal_link.undecoded_by_a_random_code(link, 4000)
    assert np.all((ratios > 1) & (ratios < 6))


@pytest.mark.parametrize("scheme", ["chase", "ir"])
def test_combining_one_frame_is_arq_and_more_frames_help(scheme):
    arq = Scenario(snr_db=0, n=60)
    tails = sweep(arq.replace(scheme=scheme), "combine", [1, 2, 16]).delay_violation
    assert tails[0] == pytest.approx(evaluate(arq).delay_violation, rel=1e-9)
    assert tails[0] > tails[1] >= tails[2]
    assert max_throughput(arq.replace(scheme=scheme, target=0.05)) > max_throughput(arq)
    assert design(Scenario(scheme=scheme)).snr_db < design(Scenario()).snr_db


def test_the_receiver_starts_afresh_after_a_round():
    link = Scenario(scheme="chase", chase_errors=(0.5, 0.2), combine=2, max_frames=5)
    assert evaluate(link).erasure == pytest.approx(0.2 * 0.2 * 0.5)
    assert evaluate(link.replace(max_frames=None)).mean_frames == pytest.approx(1.5 / 0.8)


def test_chase_on_a_code_reads_the_curve_at_multiples_of_the_snr():
    link = CODE.apply(Scenario(scheme="chase", snr_db=-1, combine=3))
    expected = [CODE.error_at(-1 + 10 * math.log10(frames)) for frames in (1, 2, 3)]
    assert failures(link) == pytest.approx(expected) and not evaluate(link).caveats
    beyond = link.replace(combine=6)
    assert failures(beyond) == pytest.approx([*expected, 1e-5, 1e-5, 1e-5])
    assert "keeps that point's error" in evaluate(beyond).caveats[0]
    assert design(Scenario(scheme="chase"), code=CODE).snr_db < design(Scenario(), code=CODE).snr_db


def test_known_errors_survive_a_pickle_and_a_url():
    link, field = CODE.apply(Scenario(scheme="chase")), PARAMETERS["chase_errors"]
    assert {link} == {pickle.loads(pickle.dumps(link))}
    assert field.parse(field.text(link.chase_errors)) == link.chase_errors


@pytest.mark.parametrize("errors", [0.1, (), "0.1", [2], [math.nan], [True], [0.1] * 17])
def test_known_errors_must_be_a_few_probabilities(errors):
    with pytest.raises(ValueError, match="chase_errors must be 1 to 16 numbers"):
        Scenario(chase_errors=errors)


def test_what_is_not_covered_is_refused_by_name():
    with pytest.raises(ValueError, match=r"bound=metaconverse.*scheme=ir"):
        Scenario(scheme="ir", bound="metaconverse")
    with pytest.raises(ValueError, match=r"frame_error=0\.1.*scheme=chase"):
        Scenario(scheme="chase", frame_error=0.1)
    with pytest.raises(ValueError, match="code curve is not covered with scheme=ir"):
        CODE.apply(Scenario(scheme="ir"))
