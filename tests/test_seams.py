"""A channel or a scheme is one declaration, and the stages import in one direction."""

import ast
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binom

import urllc_dash
from urllc_dash import Scenario, evaluate, figure, simulate
from urllc_dash.channel import CHANNELS, Channel, channel_of
from urllc_dash.channel.density.lattice import Band
from urllc_dash.channel.frame_error import frame_errors
from urllc_dash.figures.plots import PLOTS, Plot
from urllc_dash.queueing import POLICIES, TRAFFIC
from urllc_dash.queueing.age.policies import Policy
from urllc_dash.queueing.traffic import Traffic
from urllc_dash.scenario.parts import Pen
from urllc_dash.scheme import SCHEMES
from urllc_dash.scheme.detecting import DetectingScheme
from urllc_dash.simulation import timeline


@dataclass(frozen=True)
class Erasures(Channel):
    """Each bit is erased with chance e^(−ρ)."""

    name = "erasures"
    label = "Erasures"
    real_uses = True
    bounds = ("rcus",)
    resolution = 1e-12
    bits_per_use = 1

    def capacity(self):
        return 1 - math.exp(-self.snr)

    def frame_errors(self, k, n, bound):
        kept = np.arange(n.max() + 1)
        union = np.minimum((2.0**k - 1) * 0.5**kept, 1)
        return np.minimum(binom.pmf(kept, n[:, None], self.capacity()) @ union, 1)

    def frame_deficit(self, n, cells, tilt, floor):
        weights = np.zeros(n * cells + 1)
        weights[::cells] = binom.pmf(np.arange(n + 1), n, 1 - self.capacity()) * 2 ** (
            tilt * np.arange(n + 1)
        )
        return Band(0, weights / weights.sum()).trim(floor), math.log(weights.sum())

    def draw_densities(self, rng, n, frames):
        sent = np.float32(math.log(2)) * (rng.random((frames, n)) < self.capacity())
        return sent, sent


class SecondChance(DetectingScheme):
    """A frame sent for the second time always gets through."""

    name = "twice"
    label = "Twice"
    summary = "The repeat never fails."
    pen = Pen("#000000", "#ffffff")

    def failures(self, scenario, blocklengths):
        first = frame_errors(channel_of(scenario), scenario.k, blocklengths)
        return np.column_stack([first, 0 * first])


@pytest.fixture
def toys():
    CHANNELS.add(Erasures)
    SCHEMES.add(SecondChance())
    yield
    CHANNELS.remove(Erasures.name)
    SCHEMES.remove(SecondChance.name)


@pytest.mark.parametrize(
    ("channel", "scheme"), [("erasures", "arq"), ("biawgn", "twice"), ("erasures", "twice")]
)
def test_a_toy_gets_results_plots_and_the_simulator(toys, channel, scheme):
    scenario = Scenario(channel=channel, scheme=scheme, n=44, deadline=130, arrival_rate=2e-3)
    result, run = evaluate(scenario), simulate(scenario, 200_000)
    error = channel_of(scenario).frame_errors(30, np.array([44]), "rcus")[0]
    assert result.mean_frames == pytest.approx(1 + error if scheme == "twice" else 1 / (1 - error))
    assert result.delay_violation == pytest.approx(run.delay_violation.value, rel=0.03)
    assert result.age_violation == pytest.approx(run.age_violation.value, rel=0.03)
    assert timeline(scenario).lanes[0].frames
    drawn = {plot: figure(scenario, plot) for plot in PLOTS}
    curve = drawn["violation"].data[0]
    assert curve.name.startswith(SCHEMES[scheme].label)
    assert curve.y[curve.x.index(44)] == pytest.approx(result.delay_violation)


def test_a_toy_channel_gets_threshold_decoding(toys):
    # The threshold is 35.5 bits, so a packet needs 36 that are not erased.
    scenario = Scenario(channel="erasures", scheme="vlsf", n=10, threshold=35.5 * math.log(2))
    frames = binom.cdf(35, 10 * np.arange(40), channel_of(scenario).capacity()).sum()
    assert evaluate(scenario).mean_frames == pytest.approx(frames, rel=1e-2)
    assert simulate(scenario, 20_000).mean_frames.value == pytest.approx(frames, rel=1e-2)


@pytest.mark.parametrize("field", ["channel", "scheme", "traffic", "policy"])
def test_an_unknown_part_is_refused(field):
    with pytest.raises(ValueError, match=f"{field} must be one of"):
        Scenario(**{field: "erasures"})


@pytest.mark.parametrize(
    ("registry", "base", "lacking"),
    [
        (CHANNELS, Channel, "frame_errors.*resolution"),
        (SCHEMES, DetectingScheme, "failures.*pen"),
        (TRAFFIC, Traffic, "delay_tail.*memoryless"),
        (POLICIES, Policy, "peak.*when_busy"),
        (PLOTS, Plot, "chart.*x_fields"),
    ],
)
def test_a_half_declared_part_fails_loudly(registry, base, lacking):
    with pytest.raises(TypeError, match=lacking):
        registry.add(type("Half", (base,), {"name": "half", "label": "Half"}))
    assert "half" not in registry


PACKAGE = Path(urllc_dash.__file__).parent
STAGES = [
    *("support", "scenario", "channel", "service", "scheme", "protocol", "queueing", "codes"),
    *("analysis", "simulation", "figures", "exports", "paper", "lessons", "web", "cli"),
]
# The queue knows the link only as a `Service`, and the protocol only as a `ServiceLaw`.
HIDDEN_FROM = {"protocol": {"channel", "scheme"}, "queueing": {"channel", "scheme"}}
MODULES = {
    path.relative_to(PACKAGE): ast.parse(path.read_text(encoding="utf-8"))
    for path in PACKAGE.glob("*/**/*.py")
}


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_point_only_to_earlier_stages():
    assert {path.parts[0] for path in MODULES} == set(STAGES)
    for path, tree in MODULES.items():
        stage = path.parts[0]
        allowed = {*STAGES[: STAGES.index(stage) + 1], "version"} - HIDDEN_FROM.get(stage, set())
        for top, *rest in (name.split(".") for name in imports(tree)):
            if top == "urllc_dash" and stage != "cli":
                assert rest and rest[0] in allowed, (path, rest)
            assert stage == "web" or not top.startswith(("dash", "flask")), path


def test_the_simulator_imports_no_formula_of_the_queue():
    formulas = (
        "queueing.delay",
        "queueing.sums",
        "own_delay",
        "age.queue",
        "recursion",
        "Feedback",
    )
    for path, tree in MODULES.items():
        if path.parts[0] == "simulation":
            assert not [name for name in imports(tree) if any(f in name for f in formulas)], path


def test_nothing_compares_the_name_of_a_part():
    names = {*CHANNELS, *SCHEMES, *TRAFFIC, *POLICIES}
    for path, tree in MODULES.items():
        for compare in (node for node in ast.walk(tree) if isinstance(node, ast.Compare)):
            texts = {node.value for node in ast.walk(compare) if isinstance(node, ast.Constant)}
            assert path.parts[0] == "codes" or not texts & names, (path, compare.lineno)
