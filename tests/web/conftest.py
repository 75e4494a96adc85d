from functools import partial

import pytest

from benchmarks.harness import call_body, until_complete
from urllc_dash.web.app import create_app
from urllc_dash.web.settings import Settings


@pytest.fixture(scope="module")
def http():
    return create_app(Settings()).server.test_client()


@pytest.fixture
def post(http):
    """One request."""

    def post(**request):
        response = http.post("/_dash-update-component", json=call_body(request))
        assert response.status_code == 200, response.text
        return response.json["response"]["reply"]["data"]

    return post


@pytest.fixture
def ask(post):
    """A request, and those that follow until its work is done."""
    return partial(until_complete, post)
