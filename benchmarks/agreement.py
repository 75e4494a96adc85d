"""Exact against simulated values, as Markdown tables: `python -m benchmarks.agreement`."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from urllc_dash.analysis.evaluate import evaluate
from urllc_dash.queueing import POLICIES
from urllc_dash.scenario import Scenario
from urllc_dash.simulation import simulate


class Case(NamedTuple):
    """A run, and the field on which it is compared."""

    name: str
    scenario: Scenario
    field: str
    packets: int


# Short packets keep VLSF cheap, and near limits make violations common enough to count.
ARQ = Scenario(n=60, arrival_rate=0.005, deadline=300, age_limit=600)
VLSF = Scenario(
    scheme="vlsf", snr_db=2, n=8, k=2, threshold=9, arrival_rate=0.02, deadline=56, age_limit=120
)
FADING = VLSF.replace(channel="rayleigh", snr_db=-1, n=7, branches=2, antennas=2, deadline=28)
SCHEMES = {"ARQ": ARQ, "VLSF": VLSF}


def at_load(scenario: Scenario, load: float) -> Scenario:
    return scenario.replace(arrival_rate=scenario.arrival_rate * load / evaluate(scenario).load)


def agreement_cases() -> Iterator[Case]:
    """Runs long enough to expose an error of 5 %."""
    for scheme, scenario in SCHEMES.items():
        for timing, delay_of in product(("sync", "async"), ("bulk", "packet")):
            timed = scenario.replace(timing=timing, delay_of=delay_of)
            yield Case(f"{scheme}, {timing}, {delay_of}", timed, "delay_violation", 400_000)
        for policy in POLICIES:
            yield Case(
                f"{scheme}, {policy}", scenario.replace(policy=policy), "age_violation", 200_000
            )
        cut = scenario.replace(max_frames=3, policy="lcfs-s")
        yield Case(f"{scheme}, at most 3 frames", cut, "delay_violation", 400_000)
        yield Case(f"{scheme}, at most 3 frames, lcfs-s", cut, "age_violation", 400_000)
        for timing in ("sync", "async"):
            busy = at_load(scenario.replace(timing=timing), 0.9)
            yield Case(f"{scheme}, {timing}, load 0.9", busy, "delay_violation", 1_000_000)
    for delay_of in ("bulk", "packet"):
        crowded = ARQ.replace(frame_error=0.01, deadline=120, delay_of=delay_of)
        yield Case(f"ARQ, good channel, {delay_of}", crowded, "delay_violation", 400_000)
    for policy in POLICIES:
        flooded = ARQ.replace(arrival_rate=1, age_limit=240, policy=policy)
        yield Case(f"ARQ, λ = 1, {policy}", flooded, "age_violation", 200_000)
    best = VLSF.replace(threshold=None, deadline=24, age_limit=56)
    yield Case("VLSF, best threshold", best, "delay_tail", 400_000)
    yield Case("VLSF, best threshold, lcfs-q", best, "age_tail", 200_000)
    yield Case("VLSF, Rayleigh", FADING, "delay_violation", 400_000)
    yield Case("VLSF, Rayleigh, lcfs-s", FADING.replace(policy="lcfs-s"), "age_violation", 200_000)
    qam = VLSF.replace(channel="awgn", modulation="64qam", snr_db=-2)
    yield Case("VLSF, 64QAM", qam, "delay_violation", 200_000)
    rician = FADING.replace(channel="rician", rice_factor=3, modulation="16qam")
    yield Case("VLSF, Rician, 16QAM", rician, "delay_violation", 200_000)
    for name in ("Chase", "IR"):
        harq = ARQ.replace(scheme=name.lower(), combine=2, snr_db=-1, arrival_rate=0.004)
        yield Case(f"{name}, 2 frames", harq, "delay_violation", 400_000)
        yield Case(f"{name}, 2 frames, lcfs-q", harq, "age_violation", 200_000)


def coverage_cases() -> Iterator[Case]:
    """Short runs, to be repeated over many seeds."""
    busy = at_load(ARQ, 0.9)
    yield Case("ARQ, load 0.45", ARQ, "delay_violation", 10_000)
    yield Case("ARQ, at most 3 frames", ARQ.replace(max_frames=3), "delay_violation", 10_000)
    yield Case("ARQ, lcfs-q", ARQ, "age_violation", 10_000)
    yield Case("VLSF", VLSF, "delay_tail", 4000)
    yield Case("ARQ, load 0.9", busy.replace(deadline=800), "delay_violation", 50_000)
    yield Case("ARQ, load 0.9, deep tail", busy.replace(deadline=2400), "delay_violation", 50_000)
    yield Case("ARQ, load 0.9, mean", busy, "mean_delay", 50_000)


def coverage(case: Case, seeds: int) -> float:
    """The share of seeds whose interval holds the exact value."""
    exact = getattr(evaluate(case.scenario), case.field)
    runs = (
        getattr(simulate(case.scenario, case.packets, seed), case.field) for seed in range(seeds)
    )
    return sum(estimate.low <= exact <= estimate.high for estimate in runs) / seeds


def main(seeds: int = 300) -> None:
    print("| Case | Field | Packets | Exact | Simulated | 95 % interval | Inside |")
    print("|---|---|--:|--:|--:|---|---|")
    for seed, (name, scenario, field, packets) in enumerate(agreement_cases()):
        exact, run = (
            getattr(evaluate(scenario), field),
            getattr(simulate(scenario, packets, seed), field),
        )
        print(
            f"| {name} | `{field}` | {packets:,} | {exact:#.4g} | {run.value:#.4g} "
            f"| {run.low:#.4g} to {run.high:#.4g} "
            f"| {'yes' if run.low <= exact <= run.high else 'no'} |"
        )
    print(f"\n| Case | Field | Packets | Exact | Intervals that cover it, of {seeds} seeds |")
    print("|---|---|--:|--:|--:|")
    for case in coverage_cases():
        exact = getattr(evaluate(case.scenario), case.field)
        print(
            f"| {case.name} | `{case.field}` | {case.packets:,} | {exact:#.4g} "
            f"| {100 * coverage(case, seeds):.1f} % |"
        )


if __name__ == "__main__":
    main()
