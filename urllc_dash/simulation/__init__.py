"""The independent check: random arrivals, noise and queues, and no formula of the exact model."""

from urllc_dash.simulation.batches import advance, simulate
from urllc_dash.simulation.estimates import Estimate
from urllc_dash.simulation.summary import Simulation, TailCurve, summarise
from urllc_dash.simulation.tally import Tally
from urllc_dash.simulation.timelines import Timeline, timeline
from urllc_dash.simulation.undetected import undetected_errors

__all__ = [
    "Estimate",
    "Simulation",
    "TailCurve",
    "Tally",
    "Timeline",
    "advance",
    "simulate",
    "summarise",
    "timeline",
    "undetected_errors",
]
