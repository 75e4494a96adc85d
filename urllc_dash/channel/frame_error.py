"""The ARQ frame error of a channel, for whole arrays of frame sizes."""

import threading
from collections.abc import Hashable, Sequence

import numpy as np
from cachetools import LRUCache

from urllc_dash.channel.base import Channel
from urllc_dash.support.arrays import Floats, Ints
from urllc_dash.support.memo import memo

# Results are kept in pages of consecutive frame sizes, NaN where unknown. A page grows, so it is
# no pure function of its key and cannot live in the memo. It is replaced, never changed.
_PAGE = 512
_BLANK = np.full(_PAGE, np.nan)
_pages: LRUCache[Hashable, Floats] = LRUCache(1024)  # 4 MB
_lock = threading.Lock()


def frame_errors(channel: Channel, k: int, n: Sequence[int] | Ints, bound: str = "rcus") -> Floats:
    """The error probability of `k` bits in a frame, for each blocklength in `n`.

    `bound` is one of `channel.bounds`. A value does not depend on the other sizes in the call,
    and is computed only once.

    >>> from urllc_dash.channel.biawgn import BiAwgn
    >>> frame_errors(BiAwgn(snr_db=1), 30, [60, 91]).round(4)
    array([0.3321, 0.0036])
    """
    if not channel.covers(bound):
        raise ValueError(f"bound={bound} is not covered on {channel}")
    sizes = np.asarray(n, dtype=np.int64)
    errors = np.empty(sizes.shape)
    numbers, slots = np.divmod(sizes, _PAGE)
    curve = _curve_key(channel, k, bound)
    places = {(curve, number): numbers == number for number in np.unique(numbers).tolist()}
    with _lock:
        for key, chosen in places.items():
            errors[chosen] = _pages.get(key, _BLANK)[slots[chosen]]
    if (missing := np.isnan(errors)).any():
        distinct, position = np.unique(sizes[missing], return_inverse=True)
        errors[missing] = channel.frame_errors(k, distinct, bound)[position]
        with _lock:
            for key, chosen in places.items():
                page = _pages.get(key, _BLANK).copy()
                page[slots[chosen]] = errors[chosen]
                _pages[key] = page
    return errors


@memo
def _curve_key(channel: Channel, k: int, bound: str) -> object:
    """A token for one curve. When the memo forgets it, the curve's pages are out of reach too."""
    return object()
