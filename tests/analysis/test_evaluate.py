import json
import subprocess
import sys

import numpy as np
import pytest

from urllc_dash import Scenario, evaluate, max_throughput, sweep
from urllc_dash.analysis.evaluate import RESULT_FIELDS
from urllc_dash.queueing.age.queue import AgeQueue
from urllc_dash.queueing.delay import DelayQueue
from urllc_dash.scheme.threshold_decoding.decoder import threshold_range
from urllc_dash.support.work_meter import TooMuchWork, work_limit


@pytest.mark.parametrize("scheme", ["arq", "vlsf"])
@pytest.mark.parametrize(
    ("field", "values"),
    [
        ("n", [7, 30, 99, 100, 400]),
        ("snr_db", [-3, 1, 9]),
        ("deadline", [50, 300, 9000]),
        ("max_frames", [None, 1, 3]),
        ("timing", ["sync", "async"]),
        ("scheme", ["arq", "vlsf"]),
        ("threshold", [3, None, 30, 90]),
    ],
)
def test_a_sweep_equals_single_evaluations(scheme, field, values):
    scenario = Scenario(scheme=scheme)
    curve = sweep(scenario, field, values)
    for place, value in enumerate(values):
        result = evaluate(scenario.replace(**{field: value}))
        for name in RESULT_FIELDS:
            expected, found = getattr(result, name), getattr(curve, name)
            if expected is None:
                assert found is None or np.isnan(found[place])
            else:
                assert found[place] == pytest.approx(expected, rel=1e-7, abs=1e-50), name


def test_an_empty_sweep_is_empty():
    assert sweep(Scenario(), "n", []).delay_violation.shape == (0,)


def test_a_sweep_names_an_unknown_field():
    with pytest.raises(ValueError, match="'snr' is not a field"):
        sweep(Scenario(), "snr", [1])


def test_fields_that_do_not_apply():
    arq, vlsf = evaluate(Scenario(threshold=30)), evaluate(Scenario(scheme="vlsf"))
    assert (arq.threshold, arq.undetected_error, arq.erasure) == (None, 0, 0)
    assert (vlsf.frame_error, vlsf.network_calculus) == (None, None)
    assert evaluate(Scenario(timing="async")).network_calculus is None


def test_truncated_arq_erases_what_fails_every_frame():
    result = evaluate(Scenario(frame_error=0.1, max_frames=3))
    assert result.erasure == pytest.approx(1e-3)
    assert result.load == pytest.approx(0.091 * 1.11)
    assert result.delay_violation == pytest.approx(result.delay_tail + 1e-3)


def test_preemption_counts_erasures_among_the_packets_that_finish():
    result = evaluate(
        Scenario(frame_error=0.5, max_frames=2, n=1, arrival_rate=0.5, policy="lcfs-s")
    )
    assert result.age_violation == pytest.approx(0.25 * 0.5 / (0.5 + 0.5 * 0.5))


def test_an_unstable_queue_is_an_answer():
    values = evaluate(Scenario(arrival_rate=0.5)).to_dict()
    assert (values["stable"], values["delay_violation"], values["mean_delay"]) == (False, 1, None)
    assert json.loads(json.dumps(values, allow_nan=False)) == values


def test_a_caller_pays_only_for_what_it_reads(monkeypatch):
    asked = []
    for name, queue in (("delay", DelayQueue), ("age", AgeQueue)):
        watched = lambda *args, name=name, tail=queue.tail: asked.append(name) or tail(*args)  # noqa: E731
        monkeypatch.setattr(queue, "tail", watched)
    result = evaluate(Scenario())
    assert result.load > 0 and asked == []
    assert result.delay_violation == result.delay_tail and asked == ["delay"]
    assert result.age_violation > 0 and asked == ["delay", "age"]


def test_network_calculus_can_fall_below_the_exact_tail():
    result = evaluate(Scenario(snr_db=3, n=100, arrival_rate=1e-4))
    assert result.network_calculus == pytest.approx(5.3e-6, rel=0.02)
    assert result.delay_tail == pytest.approx(1.65e-5, rel=0.01)


def test_network_calculus_throughput_is_where_the_estimate_meets_the_target():
    scenario = Scenario(snr_db=0, n=83, deadline=500)
    rate = max_throughput(scenario, method="network_calculus") / scenario.k
    assert evaluate(scenario.replace(arrival_rate=rate)).network_calculus == pytest.approx(
        1e-3, 1e-6
    )


@pytest.mark.parametrize(
    "fields",
    [{"n": 20}, {"n": 7, "snr_db": 11}, {"n": 30, "max_frames": 4}, {"n": 9, "k": 2}, {"n": 200}],
    ids=str,
)
@pytest.mark.parametrize("metric", ["delay_violation", "age_violation"])
def test_the_best_threshold_beats_a_fine_scan(fields, metric):
    scenario = Scenario(scheme="vlsf", age_limit=400, arrival_rate=0.004, policy="lcfs-s", **fields)
    scan = getattr(
        sweep(scenario, "threshold", np.linspace(*threshold_range(scenario.k), 500)), metric
    )
    assert getattr(evaluate(scenario), metric) == pytest.approx(scan.min(), rel=1e-2)


def test_the_best_threshold_can_be_typed_back_in():
    scenario = Scenario(scheme="vlsf", n=20)
    best = evaluate(scenario)
    assert (
        evaluate(scenario.replace(threshold=best.threshold)).delay_violation == best.delay_violation
    )


def test_a_work_limit_stops_a_large_computation():
    with work_limit(1e8), pytest.raises(TooMuchWork):
        evaluate(Scenario(scheme="vlsf", snr_db=-9.5, n=1, k=2000)).to_dict()


def test_the_library_loads_no_web_framework():
    program = "import sys, urllc_dash; print({'dash', 'flask'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
