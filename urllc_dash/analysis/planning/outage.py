"""How often the application on an `NrLink` fails: m packets in a row are late or lost.

Without a survival time m = 1, and that is the delay violation. With one, traffic is periodic and
repeats go in parallel, so no packet waits behind another. A packet's fate then depends on its own
noise and on its wait U for the grid g. It fails with chance q if U < u and with q′ otherwise,
where from u on one attempt fewer fits. The waits of packets a period P apart are tied, so

    outage = (1/g)·Σ_U q^(m − c(U))·q′^c(U),    c(U) = #{i < m : (U − iP) mod g ≥ u}.
"""

from collections.abc import Sequence

import numpy as np

from urllc_dash.analysis.curves import Curves
from urllc_dash.protocol.clock import Clock
from urllc_dash.queueing import TRAFFIC
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.nr import NrLink
from urllc_dash.support.arrays import Floats


def outages(links: Sequence[NrLink], *, ideal: bool = False) -> Floats:
    """The figure that each link holds against its target; with `ideal`, on its ideal link."""
    curves = Curves(link.ideal if ideal else link.scenario for link in links)
    values = curves.delay_violation.copy()
    for row, (link, scenario) in enumerate(zip(links, curves.scenarios, strict=True)):
        if (count := link.losses_to_fail) > 1 and values[row] < 1:
            if curves.threshold is not None and not np.isnan(curves.threshold[row]):
                scenario = scenario.replace(threshold=curves.threshold[row])
            values[row] = _run_of_losses(scenario, count, values[row])
    return values


def _run_of_losses(scenario: Scenario, count: int, violation: float) -> float:
    clock, deadline = Clock.for_delay(scenario), scenario.deadline
    grid, unlucky_from = int(clock.grid), int(deadline - clock.delivery(clock.attempts(deadline)))
    if unlucky_from >= grid or not clock.counts_from_arrival:
        return violation**count
    on_grid = scenario.replace(timing="sync")
    lucky, unlucky = Curves(
        [on_grid, on_grid.replace(deadline=deadline - unlucky_from)]
    ).delay_violation
    period = int(TRAFFIC[scenario.traffic].period(scenario.arrival_rate, scenario.burst))
    # Packet i is unlucky on an arc of U, and c(U) is constant between the ends of all arcs.
    starts, length = np.sort((unlucky_from + period * np.arange(count)) % grid), grid - unlucky_from
    edges = np.unique([0, grid, *starts, *(starts + length) % grid])
    twice = np.concatenate([starts - grid, starts])
    covering = twice.searchsorted(edges[:-1], "right") - twice.searchsorted(
        edges[:-1] - length, "right"
    )
    return float(np.diff(edges) @ (lucky ** (count - covering) * unlucky**covering) / grid)
