"""A curve to try things with: BCH(63, 30) under hard decisions, from its formula."""

import numpy as np
from scipy.special import bdtrc, ndtr

from urllc_dash.codes.curve import CodeCurve
from urllc_dash.codes.reader import read_code_curve

_N, _K, _CORRECTED = 63, 30, 6


def sample_csv() -> str:
    """The sample as a file: FER = P[Binomial(63, Q(√ρ)) > 6] from −5 to 10 dB."""
    snrs_db = np.linspace(-5, 10, 61)
    errors = bdtrc(_CORRECTED, _N, ndtr(-(10 ** (snrs_db / 20))))
    rows = (f"{snr:g},{error:.5e},{_N},{_K}\n" for snr, error in zip(snrs_db, errors, strict=True))
    return "snr_db,fer,n,k\n" + "".join(rows)


def sample_curve() -> CodeCurve:
    """The sample, as read from `sample_csv`.

    >>> round(sample_curve().error_at(5), 5)
    0.00942
    """
    return read_code_curve(sample_csv(), name=f"BCH({_N}, {_K})")
