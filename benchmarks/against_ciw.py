"""The ARQ delay simulation beside Ciw on the same queue: `python -m benchmarks.against_ciw`."""

import time
from dataclasses import asdict
from typing import Any

import ciw
import numpy as np

from urllc_dash.analysis.evaluate import evaluate
from urllc_dash.scenario import Scenario
from urllc_dash.simulation import Estimate, simulate
from urllc_dash.simulation.estimates import tail_estimates

FRAME_ERROR = 0.2
LINK = Scenario(n=50, frame_error=FRAME_ERROR, arrival_rate=0.008, deadline=200, timing="async")
_GROUPS = 40


def measure(packets: int = 60_000, seed: int = 0) -> dict[str, Any]:
    """Packets per second of CPU time, their ratio, and both estimates of the delay violation.

    Our time includes the age queue, both tail curves and the intervals; Ciw's only its run.
    """
    theirs, their_seconds = _run_ciw(packets, seed)
    start = time.process_time()
    ours = simulate(LINK, packets, seed).delay_violation
    our_seconds = time.process_time() - start
    return {
        "packets": packets,
        "ratio": their_seconds / our_seconds,
        "packets_per_second": packets / our_seconds,
        "ciw_packets_per_second": packets / their_seconds,
        "exact": evaluate(LINK).delay_violation,
        "estimate": asdict(ours),
        "ciw_estimate": asdict(theirs),
        "agree": ours.low <= theirs.high and theirs.low <= ours.high,
    }


def _run_ciw(packets: int, seed: int) -> tuple[Estimate, float]:
    # Ciw runs in frames, so that a service is its plain geometric law. Times stay multiples of
    # 1/n, which the rounding below restores.
    class Gap(ciw.dists.Geometric):
        def sample(self, t: float | None = None, ind: object = None) -> float:
            return float(super().sample() / LINK.n)

    ciw.seed(seed)
    network = ciw.create_network(
        arrival_distributions=[Gap(LINK.arrival_rate)],
        service_distributions=[ciw.dists.Geometric(1 - FRAME_ERROR)],
        number_of_servers=[1],
    )
    run = ciw.Simulation(network)
    start = time.process_time()
    run.simulate_until_max_customers(packets)
    seconds = time.process_time() - start
    frames = np.array([record.exit_date - record.arrival_date for record in run.get_all_records()])
    late = np.round(frames * LINK.n) >= LINK.deadline
    groups = np.array_split(late, _GROUPS)[1:]
    tails = np.array([[group.sum()] for group in groups], dtype=float)
    return tail_estimates(tails, np.array([group.size for group in groups], dtype=float))[
        0
    ], seconds


def main() -> None:
    result = measure()
    interval = "{value:.4f} ({low:.4f} to {high:.4f})"
    print("| Simulator | Packets per second | Delay violation (95 % interval) |\n|---|--:|---|")
    for name, prefix in (("urllc-dash", ""), (f"Ciw {ciw.__version__}", "ciw_")):
        estimate = interval.format(**result[f"{prefix}estimate"])
        print(f"| {name} | {result[f'{prefix}packets_per_second']:,.0f} | {estimate} |")
    print(f"\nRatio {result['ratio']:.0f} on {result['packets']:,} packets each.")
    print(f"The exact delay violation is {result['exact']:.4f}.")


if __name__ == "__main__":
    main()
