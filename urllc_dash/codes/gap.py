"""How far a real code is from a bound, in dB."""

import math
import sys
from functools import cache

from scipy.optimize import brentq

from urllc_dash.channel.biawgn import BiAwgn
from urllc_dash.channel.frame_error import frame_errors
from urllc_dash.codes.curve import CodeCurve
from urllc_dash.codes.errors import CodeCurveError
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS
from urllc_dash.scheme import scheme_of


def gap_db(curve: CodeCurve, scenario: Scenario) -> float | None:
    """The scenario's SNR minus the SNR at which its bound has the code's frame error.

    Args:
        curve: The code, whose n and k the bound takes.
        scenario: Gives the SNR and the choice of bound.

    Returns:
        The gap in dB. None where the curve does not apply to the scenario, where the code always
        fails, or where the bound has that frame error at no accepted SNR.
    """
    try:
        link = curve.apply(scenario)
    except CodeCurveError:
        return None
    error = scheme_of(link).known_error(link)
    if error is None or error == 1:
        return None

    @cache
    def excess(snr_db: float) -> float:
        bound = frame_errors(BiAwgn(snr_db), curve.k, [curve.n], scenario.bound)[0]
        return math.log(max(bound, sys.float_info.min)) - math.log(error)

    # The crossing is usually a few dB away, and the far ends are the dearest to compute.
    lowest, highest = NUMBERS["snr_db"].limits
    step = 3 if excess(scenario.snr_db) > 0 else -3
    near = scenario.snr_db
    while (far := min(max(near + step, lowest), highest)) != near:
        if excess(near) * excess(far) <= 0:
            return scenario.snr_db - float(brentq(excess, near, far, xtol=1e-4))
        near = far
    return None
