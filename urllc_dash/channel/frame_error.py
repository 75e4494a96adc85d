"""The ARQ frame error of a channel, for whole arrays of frame sizes."""

from collections.abc import Sequence

import numpy as np

from urllc_dash.arrays import Floats, Ints
from urllc_dash.channel.capacity import normal_approximation
from urllc_dash.channel.fading_rcus import fading_rcus
from urllc_dash.channel.metaconverse import metaconverse
from urllc_dash.channel.model import Channel
from urllc_dash.channel.rcus import rcus
from urllc_dash.memo import memo

_BIAWGN_BOUNDS = {"rcus": rcus, "normal": normal_approximation, "metaconverse": metaconverse}
_PAGE = 512


def frame_errors(channel: Channel, k: int, n: Sequence[int] | Ints, bound: str = "rcus") -> Floats:
    """The error probability of `k` bits in a frame, for each frame size in `n`.

    A value does not depend on the other sizes in the call, and is computed only once.

    >>> frame_errors(Channel(snr_db=1), 30, [60, 91]).round(4)
    array([0.3321, 0.0036])
    """
    sizes = np.asarray(n, dtype=np.int64)
    errors = np.empty(sizes.shape)
    numbers, slots = np.divmod(sizes, _PAGE)
    pages = [(_page(channel, k, bound, int(i)), numbers == i) for i in np.unique(numbers)]
    for page, chosen in pages:
        errors[chosen] = page[slots[chosen]]
    if (missing := np.isnan(errors)).any():
        distinct, position = np.unique(sizes[missing], return_inverse=True)
        errors[missing] = _compute(channel, k, distinct, bound)[position]
        for page, chosen in pages:
            page[slots[chosen]] = errors[chosen]
    return errors


@memo
def _page(channel: Channel, k: int, bound: str, number: int) -> Floats:
    """Room for the results of consecutive frame sizes, NaN until known.

    Threads need no lock to fill it, since they all write the same values.
    """
    return np.full(_PAGE, np.nan)


def _compute(channel: Channel, k: int, n: Ints, bound: str) -> Floats:
    if channel.fading and bound == "rcus":
        return fading_rcus(channel, k, n)
    if channel.fading or bound not in _BIAWGN_BOUNDS:
        raise ValueError(f"bound={bound} is not covered on {channel}")
    return _BIAWGN_BOUNDS[bound](channel.snr, k, n)
