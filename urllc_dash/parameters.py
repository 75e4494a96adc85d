"""Where 1.0 had `ParameterError`; programs may import it from here."""

from urllc_dash.scenario.parameters import ParameterError

__all__ = ["ParameterError"]
