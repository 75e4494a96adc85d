"""The physical layer. Importing a channel's module declares it."""

from urllc_dash.channel.base import CHANNELS, Channel, channel_of
from urllc_dash.channel.bounds.kinds import BOUNDS

# isort: off
from urllc_dash.channel import biawgn, rayleigh  # noqa: F401

__all__ = ["BOUNDS", "CHANNELS", "Channel", "channel_of"]
