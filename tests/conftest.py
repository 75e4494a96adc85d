import os

import pytest
from threadpoolctl import threadpool_limits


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
