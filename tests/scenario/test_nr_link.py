import dataclasses
import itertools
import math

import numpy as np
import pytest

from urllc_dash import NrLink, Scenario, evaluate, figure, max_throughput, simulate, sweep
from urllc_dash.scenario.nr.facts import CAPABILITIES
from urllc_dash.scenario.nr.fields import NR_PARAMETERS
from urllc_dash.scenario.nr.presets import NR_PRESETS
from urllc_dash.simulation import timeline, undetected_errors


def test_the_fields_are_those_declared():
    assert [field.name for field in dataclasses.fields(NrLink)] == list(NR_PARAMETERS)
    with pytest.raises(dataclasses.FrozenInstanceError):
        NrLink().symbols = 4


def test_channel_uses_derive_from_the_allocation():
    link = NrLink(spacing=30, capability=2, resource_blocks=8, symbols=2, reference_elements=6)
    scenario, symbol = link.scenario, 12 * 8
    assert link.use_rate == 28_000 * symbol
    assert (scenario.n, scenario.overhead, scenario.k) == (2 * symbol, 6 * 8, 256)
    assert (scenario.processing_time, scenario.feedback_delay) == (5 * symbol, 11 * symbol)
    assert (scenario.timing, scenario.retransmit) == ("slotted", "parallel")
    whole_slot = link.replace(symbols=14, reference_elements=0).scenario
    assert whole_slot.blocklength == 156 * 8


def test_an_idle_link_has_a_mean_delay_of_eight_symbols():
    link = NrLink(spacing=30, capability=2, symbols=2, snr_db=30, packets_per_second=1)
    assert round(evaluate(link).mean_delay_ms, 3) == 0.286


def test_no_change_of_carrier_channel_or_modulation_alters_the_requirement():
    rng = np.random.default_rng(1)
    radios = [{"channel": "biawgn"}, {"channel": "rayleigh", "antennas": 2}]
    radios += [{"channel": "awgn", "modulation": m} for m in ("qpsk", "256qam")]
    for _ in range(400):
        deadline, rate = round(rng.uniform(0.05, 10), 3), float(10 ** rng.uniform(0, 5))
        asked = NrLink(packet_bytes=77, deadline_ms=deadline, packets_per_second=rate, target=1e-4)
        (spacing, capability), device = list(CAPABILITIES.items())[rng.integers(len(CAPABILITIES))]
        link = asked.replace(
            spacing=spacing,
            capability=capability,
            resource_blocks=rng.choice(
                [1, rng.integers(1, device.most_blocks), device.most_blocks]
            ),
            symbols=rng.choice([1, rng.integers(1, 15), 14]),
            **radios[rng.integers(len(radios))],
        )
        scenario, per_ms = link.scenario, link.use_rate / 1000
        assert (link.deadline_ms, link.packets_per_second) == (deadline, rate)
        assert (scenario.k, scenario.target) == (616, 1e-4)
        assert scenario.deadline - 1 < deadline * per_ms <= scenario.deadline + 1e-5
        assert scenario.arrival_rate * link.use_rate == pytest.approx(rate)
        assert scenario.n / per_ms == pytest.approx(link.symbols * 15 / 14 / spacing)


def test_real_and_complex_uses_describe_the_same_link():
    link = NrLink(snr_db=2.5, traffic="periodic", packets_per_second=1000)
    real = link.replace(channel="biawgn")
    assert real.use_rate == 2 * link.use_rate
    assert evaluate(real).outage == pytest.approx(evaluate(link).outage, rel=1e-6)


@pytest.mark.parametrize(
    ("carrier", "symbols", "traffic"),
    list(itertools.product([(15, 2), (120, 1)], [1, 14], ["sporadic", "periodic"])),
)
def test_the_widest_allocations_answer_for_ten_milliseconds(carrier, symbols, traffic):
    link = NrLink(
        spacing=carrier[0], capability=carrier[1], symbols=symbols, traffic=traffic,
        resource_blocks=CAPABILITIES[carrier].most_blocks, deadline_ms=10, snr_db=-12,
    )  # fmt: skip
    result = evaluate(link)
    assert 0 <= result.outage <= 1 and math.isfinite(result.mean_delay_ms)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"spacing": 240}, "spacing must be one of 15, 30, 60, 120, not 240"),
        ({"spacing": 120}, "no capability 2 at 120 kHz"),
        ({"spacing": 15, "resource_blocks": 271}, "holds 270 blocks"),
        ({"spacing": 60, "resource_blocks": 136}, "holds 135 blocks"),
        ({"resource_blocks": 274}, "from 1 to 273"),
        ({"symbols": 1, "reference_elements": 12}, "leaves no data"),
        ({"survival_ms": 1}, "needs periodic traffic"),
        ({"deadline_ms": 100, "resource_blocks": 273}, "beyond the 85.714 ms"),
        ({"capability": True}, "capability must be"),
        ({"channel": "biawgn", "modulation": "16qam"}, "modulation=16qam needs channel"),
        ({"n": 100}, "'n' is not a field"),
    ],
)
def test_what_is_no_real_allocation_is_refused(fields, cause):
    with pytest.raises(ValueError, match=cause):
        NrLink().replace(**fields)


def test_whatever_takes_a_scenario_takes_a_link():
    link = NrLink(snr_db=2.5, spacing=np.int64(30), traffic="sporadic")
    scenario = link.scenario
    assert isinstance(scenario, Scenario)
    assert evaluate(link).delay_violation == evaluate(scenario).delay_violation
    assert max_throughput(link) == max_throughput(scenario)
    assert simulate(link, 2000).mean_delay == simulate(scenario, 2000).mean_delay
    assert timeline(link) == timeline(scenario)
    assert figure(link, x="deadline").layout.xaxis.title.text == "Deadline (ms)"
    assert undetected_errors(link.replace(scheme="vlsf"), [170.0])
    wider = sweep(link, "resource_blocks", [12, 24])
    assert [one.deadline for one in wider.scenarios] == [4032, 8064]
    assert sweep(link, "burst", [2]).scenarios[0] == scenario.replace(burst=2)


@pytest.mark.parametrize("preset", NR_PRESETS.values(), ids=list(NR_PRESETS))
def test_a_preset_starts_from_a_link_that_works(preset):
    assert evaluate(preset.link).outage <= preset.link.target
    assert {"packet_bytes", "deadline_ms"} <= preset.required.keys() - preset.chosen.keys()
