"""One real dimension of a channel use: equally likely, evenly spaced levels in Gaussian noise."""

from typing import NamedTuple


class Pam(NamedTuple):
    """2^`bits` levels of mean energy `snr`, in noise of unit variance. One bit is bi-AWGN."""

    bits: int
    snr: float


class Symbols(NamedTuple):
    """A frame of `length` independent symbols, all alike."""

    pam: Pam
    length: int
