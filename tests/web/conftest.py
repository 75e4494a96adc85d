import pytest

from benchmarks.harness import call_body
from urllc_dash.web.app import create_app
from urllc_dash.web.settings import Settings


@pytest.fixture(scope="module")
def http():
    return create_app(Settings()).server.test_client()


@pytest.fixture
def ask(http):
    def ask(**request):
        response = http.post("/_dash-update-component", json=call_body(request))
        assert response.status_code == 200, response.text
        return response.json["response"]["reply"]["data"]

    return ask
