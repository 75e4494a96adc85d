"""What the plots add for HARQ, QAM and RCU, and where they warn."""

import numpy as np
import pytest

from urllc_dash import CodeCurve, Scenario, evaluate, figure
from urllc_dash.figures.drawing import Drawing
from urllc_dash.figures.plots import PLOTS, chart
from urllc_dash.figures.plots.code import code_chart
from urllc_dash.figures.sampling import samples


def curves(drawn):
    return {one.name: one for one in drawn.series if len(one.x) > 1}


def shaded(drawn, label, x):
    return any(label in shade.label and shade.start <= x <= shade.stop for shade in drawn.shades)


def test_the_violation_plot_shows_two_schemes_or_all():
    assert list(curves(chart(Drawing(Scenario()), "violation"))) == ["ARQ", "VLSF"]
    assert list(curves(chart(Drawing(Scenario(scheme="ir")), "violation"))) == ["IR", "ARQ"]
    every = curves(chart(Drawing(Scenario(), extras=frozenset({"schemes"})), "violation"))
    assert list(every) == ["ARQ", "Chase", "IR", "VLSF"]
    assert figure(Scenario(), all_schemes=True).data[2].name == "IR (RCUs bound)"
    at_60 = every["Chase"].y[every["Chase"].x == 60]
    assert at_60 == pytest.approx(evaluate(Scenario(scheme="chase", n=60)).delay_violation)


@pytest.mark.parametrize("plot", [name for name in PLOTS if name != "map"])
@pytest.mark.parametrize(
    "link",
    [
        Scenario(scheme="ir", channel="awgn", modulation="256qam", snr_db=25, k=400, n=60),
        Scenario(scheme="chase", channel="rician", rice_factor=5, antennas=2, snr_db=3),
    ],
    ids=lambda link: link.scheme,
)
def test_every_plot_draws_the_new_parts(link, plot):
    drawn = chart(Drawing(link), plot)
    assert any((one.resolved > max(drawn.y.low, 0)).any() for one in curves(drawn).values())


def test_an_snr_axis_starts_where_vlsf_can_be_computed():
    snrs = samples(Scenario(scheme="vlsf", n=1), "snr_db", -20, 10, "delay")
    assert snrs == tuple(range(-10, 11))


def test_the_frame_error_plot_adds_rcu_when_it_is_chosen():
    drawn = curves(chart(Drawing(Scenario(bound="rcu")), "frame-error"))
    assert drawn["Chosen"].label == "Chosen (RCU approximation)"
    assert np.all(drawn["Chosen"].y <= drawn["Some code"].y)


def test_the_saddlepoint_is_shaded_exactly_where_it_is_far_off():
    link = Scenario(snr_db=3, timing="async", arrival_rate=1e-5)
    drawn = chart(Drawing(link), "violation", "deadline")
    estimate, far = curves(drawn)["Saddlepoint"], []
    for deadline, value in zip(estimate.x, estimate.y, strict=True):
        exact = evaluate(link.replace(deadline=deadline)).delay_tail
        if min(exact, value) > drawn.y.low:
            far.append(not 0.1 <= value / exact <= 10)
            assert shaded(drawn, "saddlepoint", deadline) == far[-1]
    assert any(far) and not all(far)
    assert not shaded(chart(Drawing(Scenario()), "violation", "deadline"), "saddlepoint", 300)


@pytest.mark.parametrize(
    ("plot", "x"), [("violation", "n"), ("throughput", "n"), ("age", "n"), ("threshold", None)]
)
def test_vlsf_under_fading_is_shaded_where_it_is_not_assured(plot, x):
    link = Scenario(scheme="vlsf", channel="rayleigh", snr_db=20, n=10, threshold=27.5)
    drawn = chart(Drawing(link), plot, x)
    here, elsewhere = (10, 100) if x else (27.5, 35)
    assert shaded(drawn, "not assured", here) and not shaded(drawn, "not assured", elsewhere)
    assert "extrapolated" in drawn.caveat


def test_a_code_under_chase_is_a_bound_and_says_where_it_keeps_an_error():
    code = CodeCurve(name="mine", n=60, k=30, snr_db=(-3, 2, 4), frame_error=(0.9, 1e-2, 1e-5))
    link = Scenario(scheme="chase", combine=2)
    drawn = code_chart(Drawing(link), {1: code}, code, "delay_violation")
    own = curves(drawn)["Code: mine"]
    assert own.kind == "bound"
    assert own.y[own.x == 1] == pytest.approx(evaluate(code.apply(link)).delay_violation)
    assert shaded(drawn, "not assured", 2) and not shaded(drawn, "not assured", 0)
