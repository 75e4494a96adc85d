"""How frames add up to τ. Importing a scheme's module declares it."""

from urllc_dash.scheme.base import SCHEMES, Scheme, scheme_of

# isort: off
from urllc_dash.scheme import arq, chase, incremental_redundancy, vlsf  # noqa: F401

__all__ = ["SCHEMES", "Scheme", "scheme_of"]
