"""`Service` → the laws of delay and peak age. Importing this declares traffic and policies."""

from urllc_dash.queueing.age.policies import POLICIES
from urllc_dash.queueing.traffic import TRAFFIC

__all__ = ["POLICIES", "TRAFFIC"]
