"""How frames add up to τ. Importing a scheme's module declares it."""

from urllc_dash.scheme import arq, vlsf  # noqa: F401
from urllc_dash.scheme.base import SCHEMES, Scheme, scheme_of

__all__ = ["SCHEMES", "Scheme", "scheme_of"]
