"""The physical layer. Importing a channel's module declares it."""

from urllc_dash.channel.base import CHANNELS, Channel, channel_of
from urllc_dash.channel.bounds.kinds import BOUNDS
from urllc_dash.channel.modulation import MODULATIONS

# isort: off
from urllc_dash.channel import biawgn, awgn, rayleigh, rician  # noqa: F401

__all__ = ["BOUNDS", "CHANNELS", "MODULATIONS", "Channel", "channel_of"]
