import math
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import urllc_dash
from urllc_dash import CodeCurve, Infeasible, NrLink, Scenario, design, evaluate, grid, sweep
from urllc_dash.analysis.evaluate import RESULT_FIELDS
from urllc_dash.analysis.results import RESULTS

CODE = CodeCurve(name="mine", n=63, k=30, snr_db=(0, 2, 6), frame_error=(0.3, 0.03, 1e-6))


def test_every_result_has_a_label():
    assert set(RESULTS) == {*RESULT_FIELDS, "max_throughput", "network_calculus_throughput"}


def test_each_cell_is_its_scenarios_result_in_the_order_asked():
    axes = {"n": range(60, 63), "scheme": ["arq", "vlsf"], "snr_db": np.array([0, 2], np.float32)}
    study = grid(Scenario(), **axes)
    assert study.shape == study.delay_violation.shape == (3, 2, 2)
    columns = study.to_dict("delay_violation", "threshold")
    for row, place in enumerate(np.ndindex(study.shape)):
        fields = {name: list(axes[name])[at] for name, at in zip(axes, place, strict=True)}
        result = evaluate(Scenario(**fields))
        assert study.delay_violation[place] == pytest.approx(result.delay_violation, rel=1e-9)
        assert {name: columns[name][row] for name in axes} == fields
        assert columns["threshold"][row] == result.threshold
    assert study.loss_run is None


def test_a_design_is_nan_where_nothing_meets_the_target():
    answers = grid(Scenario(), k=[16, 91]).design("snr_db")
    assert answers[0] == design(Scenario(k=16)).snr_db and math.isnan(answers[1])


def test_a_grid_takes_a_code():
    study = grid(Scenario(), code=CODE, snr_db=[0, 2])
    assert study.frame_error.tolist() == pytest.approx([0.3, 0.03])
    needed = grid(Scenario(), code=CODE, deadline=[200]).design()
    assert needed[0] == design(Scenario(deadline=200), code=CODE).snr_db


@pytest.mark.parametrize(
    "pool", [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(1, get_context("spawn"))]
)
def test_an_executor_gives_the_same_and_passes_errors_on(pool):
    axes, steps = {"k": [16, 91], "n": [60, 80, 90]}, []
    with pool() as executor:
        shared = grid(Scenario(), executor=executor, progress=lambda *s: steps.append(s), **axes)
        np.testing.assert_allclose(shared.age_tail, grid(Scenario(), **axes).age_tail, rtol=1e-9)
        assert steps[-1] == (6, 6) and len(steps) > 1
        np.testing.assert_array_equal(shared.design(), grid(Scenario(), **axes).design())
        with pytest.raises(Infeasible, match="no snr_db meets"):
            executor.submit(design, Scenario(k=91)).result(timeout=60)
        with pytest.raises(ValueError, match="overhead=50 leaves no data in n=40"):
            _ = grid(Scenario(overhead=50), executor=executor, n=[60, 40]).load


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({}, "needs a field to vary"),
        ({"snr": [1]}, "'snr' is not a field"),
        ({"n": 40}, "n must be a list"),
        ({"scheme": "arq"}, "scheme must be a list"),
        ({"n": []}, "n must be a list"),
        ({"n": np.ones((2, 2))}, "n must be a list"),
        ({"n": [40, 0.5]}, "n must be a whole number"),
        ({"n": range(1, 5000), "k": range(1, 5000)}, "at most 10,000,000 cells"),
        ({"n": [40], "code": CODE}, "a code curve fixes n"),
    ],
)
def test_a_bad_grid_is_refused_at_once(fields, cause):
    with pytest.raises(ValueError, match=cause):
        grid(Scenario(), **fields)


@pytest.mark.parametrize(
    ("link", "fields", "options", "cause"),
    [
        (Scenario(), {"snr_db": [0, 1]}, {}, "snr_db is solved for"),
        (Scenario(), {"n": [50, 60]}, {"joint": True}, "n is solved for"),
        (NrLink(), {"modulation": ["qpsk"]}, {"joint": True}, "modulation is solved for"),
        (Scenario(), {"k": [16]}, {"code": CODE}, "a code curve fixes k"),
        (NrLink(), {"feedback_delay": [5]}, {}, "only its own fields, not feedback_delay"),
    ],
)
def test_a_design_does_not_override_a_varied_field_in_silence(link, fields, options, cause):
    with pytest.raises(ValueError, match=cause):
        grid(link, **fields).design("snr_db", **options)


def test_results_print_their_numbers():
    long = sweep(Scenario(), "n", range(91, 200))
    for shown in (evaluate(Scenario()), long, grid(Scenario(), k=[30], n=[91, 92])):
        assert "6.564" in repr(shown) and "<td>6.564" in shown._repr_html_()
    assert len(repr(long).splitlines()) < 25
    assert "mean_sending         0.0714286 ms" in repr(
        evaluate(NrLink(snr_db=20, packets_per_second=1))
    )


def test_numpy_numbers_work_wherever_numbers_do():
    rate = urllc_dash.nr_use_rate(np.float64(30), np.uint8(100), real=np.True_)
    assert rate == urllc_dash.nr_use_rate(30, 100, real=True)
    assert NrLink(spacing=np.float32(15), symbols=np.int8(7)) == NrLink(spacing=15, symbols=7)
    run = urllc_dash.simulate(Scenario(n=np.int16(60)), packets=np.int64(2000), seed=np.int32(1))
    assert f"{run.load.value:.4g}" in repr(run) and "2,000 packets" in run._repr_html_()


def test_a_sweep_gives_columns():
    columns = sweep(Scenario(scheme="vlsf"), "threshold", [30, None]).to_dict()
    assert columns["threshold"] == [30, None] and columns["threshold_used"][0] == 30
    assert columns["frame_error"] == [None, None] and len(columns) == len(RESULTS) + 1


def refusal(call):
    with pytest.raises(ValueError) as raised:
        call()
    return raised.value


def test_everything_public_survives_pickling():
    curve, result = sweep(Scenario(), "n", [80, 90]), evaluate(Scenario(scheme="vlsf"))
    _ = curve.load, result.delay_violation
    with ThreadPoolExecutor(1) as executor:
        study = grid(Scenario(), executor=executor, n=[80])
        things = [
            *(Scenario(), NrLink(), CODE, curve, result, study, evaluate(NrLink())),
            urllc_dash.simulate(Scenario(), 1000),
            urllc_dash.undetected_errors(Scenario(scheme="vlsf"), [25.0]),
            *(getattr(urllc_dash, name) for name in urllc_dash.__all__),
        ]
        for thing in things:
            assert repr(pickle.loads(pickle.dumps(thing))) == repr(thing)
    errors = [
        refusal(lambda: design(Scenario(k=91))),
        refusal(lambda: design(NrLink(deadline_ms=0.3))),
        refusal(lambda: Scenario(n=0)),
        refusal(lambda: NrLink(spacing=120)),
        refusal(lambda: CODE.error_at(9)),
    ]
    for error in errors:
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


def test_pins_can_be_a_list_and_are_named_by_what_differs():
    pins = [Scenario(snr_db=2), Scenario(snr_db=2, k=40)]
    lines = [t for t in urllc_dash.figure(Scenario(), pins=pins).data if t.mode == "lines"]
    assert [line.name.split(" (")[0] for line in lines] == [
        *("ARQ, 1 dB, k = 30", "VLSF, 1 dB, k = 30", "ARQ, 2 dB, k = 30", "ARQ, 2 dB, k = 40")
    ]
    assert len({line.line.color for line in lines}) == len({line.line.dash for line in lines}) == 4


def test_pinned_5g_links_are_named_in_their_own_terms():
    drawn = urllc_dash.figure(NrLink(), x="deadline", pins=[NrLink(resource_blocks=16)])
    names = [trace.name.split(" (")[0] for trace in drawn.data if trace.mode == "lines"]
    assert names == ["ARQ, 12 resource blocks", "ARQ, 16 resource blocks"]
