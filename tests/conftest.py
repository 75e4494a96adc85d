import os

import pytest


@pytest.fixture(scope="session")
def missing():
    """Skip for want of a program; under CI, where everything must run, fail."""

    def report(message):
        (pytest.fail if os.getenv("CI") else pytest.skip)(message)

    return report
