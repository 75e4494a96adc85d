"""Frame-error curves of real codes: read from a file, applied to a scenario, set beside a bound."""

from urllc_dash.codes.curve import CodeCurve
from urllc_dash.codes.errors import (
    CodeCurveError,
    MissingSizeError,
    NotCoveredError,
    SeveralCurvesError,
)
from urllc_dash.codes.gap import gap_db
from urllc_dash.codes.layout.text import MOST_BYTES
from urllc_dash.codes.reader import (
    load_code_curve,
    load_code_curves,
    read_code_curve,
    read_code_curves,
)
from urllc_dash.codes.sample import sample_csv, sample_curve

__all__ = [
    "MOST_BYTES",
    "CodeCurve",
    "CodeCurveError",
    "MissingSizeError",
    "NotCoveredError",
    "SeveralCurvesError",
    "gap_db",
    "load_code_curve",
    "load_code_curves",
    "read_code_curve",
    "read_code_curves",
    "sample_csv",
    "sample_curve",
]
