"""How packets arrive, and how long that makes them wait."""

from urllc_dash.queueing.traffic import bernoulli, periodic  # noqa: F401
from urllc_dash.queueing.traffic.base import TRAFFIC, Arrivals, Traffic

__all__ = ["TRAFFIC", "Arrivals", "Traffic"]
