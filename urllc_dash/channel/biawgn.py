"""The bi-AWGN channel: inputs ±√ρ in real Gaussian noise of unit variance."""

from dataclasses import dataclass

from urllc_dash.channel.base import CHANNELS
from urllc_dash.channel.unfaded import Unfaded


@CHANNELS.add
@dataclass(frozen=True)
class BiAwgn(Unfaded):
    """
    >>> round(BiAwgn(snr_db=0.187).capacity(), 4)
    0.5
    """

    name = "biawgn"
    label = "bi-AWGN"
    summary = "Binary input, additive white Gaussian noise: one BPSK symbol in each real use."
    real_uses = True
    takes_code = True
    in_complex_uses = "awgn"

    @property
    def bits_per_use(self) -> int:
        return 1
