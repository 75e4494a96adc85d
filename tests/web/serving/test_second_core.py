"""A real second process: it gives the server's own numbers, and is never needed."""

import subprocess
import sys

import pytest
from flask import Flask

from benchmarks.harness import eventually, until_complete
from urllc_dash import Scenario, evaluate
from urllc_dash.web.exchange.reply import respond
from urllc_dash.web.serving import second_core
from urllc_dash.web.serving.admission import Admission
from urllc_dash.web.serving.store import Store
from urllc_dash.web.settings import Settings

OUTPUT = ("delay_violation",)


def answer(store, **keys):
    texts = {key: str(value) for key, value in keys.items()}
    return until_complete(lambda **request: respond(request, {}, store), set=texts)


def new_store(**settings):
    return Store(Flask(__name__), Settings(**settings))


def test_a_second_core_serves_a_class_and_its_end_is_no_loss(monkeypatch, caplog):
    store, keys = new_store(second_core=True), {"scheme": "vlsf", "n": 50}
    core = store.second_core
    answer(store, snr_db=0.1, **keys)
    assert core.answered == 0 and not core.process  # a lone user needs none

    monkeypatch.setattr(Admission, "has_class", True)
    eventually(core.is_ready)
    try:
        assert answer(store, **keys)["plots"] == answer(new_store(), **keys)["plots"]
        assert core.answered > 0
        assert core.ask(Scenario(scheme="vlsf", snr_db=2), {}, OUTPUT, 1e-9).outputs is None
        assert core.ask(Scenario(), {"n": (0,)}, OUTPUT, 60) is None  # the server meets the error

        core.process.kill()
        shown = answer(store, snr_db=0.2, **keys)["props"]["delay_violation"]["data-value"]
        assert float(shown) == pytest.approx(evaluate(Scenario(snr_db=0.2, **keys)).delay_violation)
        assert "going on with one core" in caplog.text and not core.is_ready()
    finally:
        core.close()


def test_the_process_ends_with_its_input_as_when_the_server_is_killed():
    command = [sys.executable, "-m", second_core.__name__]
    ended = subprocess.run(command, input=b"", capture_output=True, timeout=90, check=True)
    assert not ended.stderr
