"""The channel constructor of 1.0, for programs written against it."""

from urllc_dash.channel import base
from urllc_dash.channel.biawgn import BiAwgn
from urllc_dash.channel.rayleigh import Rayleigh


def Channel(
    snr_db: float, fading: bool = False, branches: int = 1, antennas: int = 1, pilots: int = 0
) -> base.Channel:
    """`BiAwgn` or, with `fading`, `Rayleigh`."""
    return Rayleigh(snr_db, branches, antennas, pilots) if fading else BiAwgn(snr_db)
