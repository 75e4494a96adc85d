"""Frame-error curves of real codes: read from a file, applied to a scenario, set beside a bound."""

from urllc_dash.codes.curve import CodeCurve
from urllc_dash.codes.errors import CodeCurveError, MissingSizeError
from urllc_dash.codes.gap import gap_db
from urllc_dash.codes.reader import load_code_curve, read_code_curve
from urllc_dash.codes.sample import sample_csv, sample_curve
from urllc_dash.codes.text import MOST_BYTES

__all__ = [
    "MOST_BYTES",
    "CodeCurve",
    "CodeCurveError",
    "MissingSizeError",
    "gap_db",
    "load_code_curve",
    "read_code_curve",
    "sample_csv",
    "sample_curve",
]
