import numpy as np
import pytest

from urllc_dash.support.memo import MEMO_BYTES, memo, resize


@pytest.mark.parametrize(("most_bytes", "computed"), [(100, 4), (12_000, 3), (24_000, 2)])
def test_it_keeps_what_fits_its_size(most_bytes, computed):
    calls = []

    @memo
    def table(value):
        calls.append(value)
        return np.full(1000, float(value))

    resize(most_bytes)
    try:
        assert [table(value)[0] for value in (1, 1, 2, 1)] == [1, 1, 2, 1]
    finally:
        resize(MEMO_BYTES)
    assert len(calls) == computed
