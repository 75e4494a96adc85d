import os

import pytest
from hypothesis.internal.conjecture import providers
from threadpoolctl import threadpool_limits

# Hypothesis also draws the literals of whichever modules happen to be imported. Without them, a
# seeded test meets the same examples alone as in the whole suite, and after any edit.
providers._get_local_constants = lambda: providers._local_constants


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    """Tests run side by side, and their matrices are too small to share among threads."""
    threadpool_limits(1)


@pytest.fixture(scope="session")
def missing():
    """Skip for want of a program; under CI, where everything must run, fail."""

    def report(message):
        (pytest.fail if os.getenv("CI") else pytest.skip)(message)

    return report
