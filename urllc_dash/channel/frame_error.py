"""The ARQ frame error of a channel, for whole arrays of frame sizes."""

from collections.abc import Sequence

import numpy as np

from urllc_dash.channel.base import Channel
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.memo import memo

_PAGE = 512


def frame_errors(channel: Channel, k: int, n: Sequence[int] | Ints, bound: str = "rcus") -> Floats:
    """The error probability of `k` bits in a frame, for each frame size in `n`.

    A value does not depend on the other sizes in the call, and is computed only once.

    >>> from urllc_dash.channel.biawgn import BiAwgn
    >>> frame_errors(BiAwgn(snr_db=1), 30, [60, 91]).round(4)
    array([0.3321, 0.0036])
    """
    if bound not in channel.bounds:
        raise ValueError(f"bound={bound} is not covered on {channel}")
    sizes = np.asarray(n, dtype=np.int64)
    errors = np.empty(sizes.shape)
    numbers, slots = np.divmod(sizes, _PAGE)
    pages = [(_page(channel, k, bound, int(i)), numbers == i) for i in np.unique(numbers)]
    for page, chosen in pages:
        errors[chosen] = page[slots[chosen]]
    if (missing := np.isnan(errors)).any():
        distinct, position = np.unique(sizes[missing], return_inverse=True)
        errors[missing] = channel.frame_errors(k, distinct, bound)[position]
        for page, chosen in pages:
            page[slots[chosen]] = errors[chosen]
    return errors


@memo
def _page(channel: Channel, k: int, bound: str, number: int) -> Floats:
    """Room for the results of consecutive frame sizes, NaN until known.

    Threads need no lock to fill it, since they all write the same values.
    """
    return np.full(_PAGE, np.nan)
