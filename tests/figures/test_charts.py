import re

import numpy as np
import pytest

from urllc_dash import Scenario, evaluate, figure, sweep
from urllc_dash.figures import plots
from urllc_dash.figures.curve_cache import OUTPUTS, CurveCache
from urllc_dash.figures.drawing import Drawing
from urllc_dash.figures.plots import chart
from urllc_dash.figures.plots.violation import violation_chart
from urllc_dash.figures.render import plotly_figure
from urllc_dash.figures.theme import Theme
from urllc_dash.scenario.presets import PRESETS, preset_use_rate
from urllc_dash.scenario.units import Units

PLOTS = [(plot, x) for plot, one in plots.PLOTS.items() for x in one.x_fields if plot != "map"]
LINKS = {
    "default": Scenario(),
    "vlsf": Scenario(scheme="vlsf", n=20, max_frames=9, threshold=90, timing="async"),
    "hopeless": Scenario(snr_db=-10, n=1, arrival_rate=1, deadline=1, age_limit=1, target=1e-12),
    "perfect": Scenario(snr_db=20, k=1, n=9, arrival_rate=1e-7, frame_error=0, target=0.5),
    "pilots": Scenario(channel="rayleigh", branches=4, antennas=2, pilots=3, snr_db=3),
    "real": Scenario(
        traffic="periodic",
        timing="slotted",
        feedback_delay=40,
        processing_time=20,
        overhead=5,
        missed_nack=1e-3,
        missed_ack=0.01,
        burst=2,
        receivers=3,
        deadline=700,
        age_limit=5000,
    ),
    "3gpp": PRESETS["3gpp"].scenario,
}


@pytest.mark.parametrize("name", LINKS)
@pytest.mark.parametrize(("plot", "x"), PLOTS)
def test_plotly_accepts_every_figure_and_no_plot_is_blank(name, plot, x):
    scenario = LINKS[name]
    drawn = chart(Drawing(scenario), plot, x)
    curves = [one for one in drawn.series if len(one.x) > 1]
    assert drawn.note or any((one.resolved > max(drawn.y.low, 0)).any() for one in curves)
    for trace in figure(scenario, plot, x=x, use_rate=1e6, dark=True).data:
        assert trace.name.removesuffix(")").endswith(("exact", "bound", "approximation"))


def test_both_sides_of_every_visible_jump_are_sampled():
    for curve in chart(Drawing(Scenario()), "violation").series[:2]:
        assert {29, 30, 37, 38, 42, 43, 49, 50, 59, 60, 74, 75, 99, 100, 149, 150} <= set(curve.x)
    assert {91, 92, 182, 183} <= set(
        chart(Drawing(Scenario()), "violation", "deadline").series[0].x
    )


@pytest.mark.parametrize(
    "fields",
    [
        {"feedback_delay": 70, "processing_time": 33},
        {"users": 2},
        {"timing": "async", "feedback_delay": 45},
    ],
    ids=str,
)
def test_jumps_are_sampled_where_the_protocol_has_moved_them(fields):
    scenario = Scenario(scheme="vlsf", frame_error=0.1, arrival_rate=1e-7, deadline=600, **fields)
    # With a known frame error and an idle queue, the tail changes only at a jump.
    tails = sweep(scenario.replace(scheme="arq"), "n", range(60, 250)).delay_tail
    jumps = 60 + np.flatnonzero(np.abs(np.diff(np.log(tails))) > 1)
    sampled = set(chart(Drawing(scenario), "violation").series[0].x)
    assert len(jumps) >= 3 and {*jumps, *(jumps + 1)} <= sampled


def test_the_age_plot_says_where_it_rounds_a_period():
    drawn = chart(Drawing(Scenario(traffic="periodic")), "age")
    assert "1,000 uses is rounded up to whole frames: 1,001 uses" in drawn.caveat
    assert {1 / 182, 1 / 183} <= set(drawn.series[0].x)
    assert not chart(Drawing(Scenario(traffic="periodic", n=100)), "age").caveat


def test_axes_hold_still():
    moves = [{"snr_db": -2}, {"snr_db": 3}, {"n": 200}, {"arrival_rate": 0.01}, {"scheme": "vlsf"}]
    for plot in ("violation", "throughput", "threshold"):
        charts = [chart(Drawing(Scenario(**move)), plot) for move in moves]
        assert len({(one.x, one.y) for one in charts}) == 1


def test_values_below_the_resolution_are_left_out():
    trace = figure(Scenario(snr_db=9), "age").data[2]
    assert None in trace.y and min(filter(None, trace.y)) >= 1e-20


def test_network_calculus_is_flagged_where_it_falls_below_the_exact_curve():
    drawn = chart(Drawing(Scenario(snr_db=3, n=100, arrival_rate=1e-4)), "violation", "deadline")
    assert any(s.start < 300 < s.stop and "too low" in s.label for s in drawn.shades)


def test_the_edge_of_the_target_is_marked_where_it_is():
    edge = next(one for one in chart(Drawing(Scenario()), "age").series if one.look == "best").x[0]
    assert evaluate(Scenario(arrival_rate=edge)).age_violation <= 1e-3
    assert evaluate(Scenario(arrival_rate=edge * 0.97)).age_violation > 1e-3


def test_frame_sizes_that_are_left_out_are_shaded():
    drawn = chart(Drawing(Scenario(scheme="vlsf", deadline=20000)), "throughput")
    assert len(drawn.series[0].x) > 5 and "not computed" in [shade.label for shade in drawn.shades]
    assert next(one for one in drawn.series if one.look == "best").name.startswith("best shown")


def test_a_note_names_a_rival_that_meets_the_target():
    assert chart(Drawing(Scenario(n=40)), "violation", "arrival_rate").note.endswith("VLSF does.")


def test_an_unstable_stretch_is_shaded():
    (shade,) = chart(Drawing(Scenario()), "violation").shades
    edge = int(shade.stop)
    assert not evaluate(Scenario(n=edge)).stable and evaluate(Scenario(n=edge + 1)).stable


def test_the_band_lies_between_converse_and_achievability():
    ((lower, upper),) = violation_chart(Drawing(Scenario()), band=True).bands
    assert (lower.scenario.bound, upper.scenario.bound) == ("metaconverse", "rcus")
    assert (lower.y <= upper.y).all() and (lower.y < upper.y / 10).any()


def test_vlsf_with_pilots_is_refused_by_name():
    assert "Pilots 3 is not covered" in chart(Drawing(LINKS["pilots"]), "violation").caveat
    assert (
        "Pilots 3 is not covered with Scheme “VLSF”"
        in chart(Drawing(LINKS["pilots"]), "threshold").note
    )


def test_the_maps_contour_separates_met_from_missed():
    contour = next(s for s in chart(Drawing(Scenario()), "map").series if s.concept == "contour")
    snr = float(contour.y[contour.x == 91][0])
    assert np.isnan(contour.y[contour.x == 150])
    assert evaluate(Scenario(snr_db=snr + 0.1)).delay_violation < 1e-3
    assert evaluate(Scenario(snr_db=snr - 0.1)).delay_violation > 1e-3
    assert figure(Scenario(), "map").data[0].type == "heatmap"


@pytest.mark.parametrize("scheme", ["arq", "vlsf"])
def test_a_cache_key_leaves_out_only_what_cannot_matter(scheme):
    changes = {
        "snr_db": 2, "n": 50, "k": 20, "arrival_rate": 5e-3, "deadline": 500, "age_limit": 400,
        "target": 0.02, "threshold": 33, "max_frames": 3, "timing": "async", "delay_of": "packet",
        "policy": "lcfs-s", "frame_error": 0.1, "channel": "rayleigh", "feedback_delay": 9,
        "processing_time": 40, "overhead": 3, "retransmit": "parallel", "missed_nack": 0.01,
        "missed_ack": 0.1, "traffic": "periodic", "burst": 2, "users": 2, "receivers": 2,
    }  # fmt: skip
    shared, base = CurveCache(), Scenario(scheme=scheme, n=70)
    for scenario in [base, *(base.replace(**{name: value}) for name, value in changes.items())]:
        for output in OUTPUTS:
            assert shared.value(scenario, output) == CurveCache().value(scenario, output), (
                scenario,
                output,
            )


def test_figure_names_a_bad_argument():
    with pytest.raises(ValueError, match="x must be one of"):
        figure(Scenario(), "age", x="k")


def preset_chart(plot, x=None):
    draw = Drawing(PRESETS["3gpp"].scenario, units=Units(preset_use_rate("biawgn")))
    return chart(draw, plot, x)


def test_the_age_plot_of_a_preset_is_filled_and_says_that_its_curves_coincide():
    drawn = preset_chart("age")
    main = next(one for one in drawn.series if one.look == "strong")
    assert drawn.x.shares(main.x[main.y > drawn.y.low]).max() > 0.6
    assert "coincide" in drawn.remark
    preempted = Scenario(snr_db=0, n=20, scheme="vlsf", threshold=30, age_limit=600)
    assert not chart(Drawing(preempted), "age").remark


@pytest.mark.parametrize(
    ("plot", "x", "unit"),
    [
        *(("violation", "deadline", "ms"), ("violation", "snr_db", "dB")),
        *(("violation", "arrival_rate", "packets/s"), ("age", "arrival_rate", "packets/s")),
    ],
)
def test_a_caption_has_its_unit_and_few_digits(plot, x, unit):
    labels = plotly_figure(preset_chart(plot, x), Theme())["layout"]["annotations"]
    (caption,) = (one["text"] for one in labels if one["text"].startswith("met"))
    assert re.fullmatch(rf"met .* −?[\d.,]{{1,5}} {unit}", caption)
