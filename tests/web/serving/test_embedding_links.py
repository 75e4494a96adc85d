"""The link keys that show one plot, and the setting that lets other sites frame it."""

import json
import re
from urllib.parse import parse_qsl, urlsplit

import pytest

from urllc_dash.web.app import create_app
from urllc_dash.web.settings import Settings


def shown_controls(reply):
    places = {id: props.get("data-place") for id, props in reply["props"].items()}
    return {id[:-8] for id, place in places.items() if id.endswith("-control") and place == "main"}


def test_only_the_embedded_plot_and_its_controls_are_sent(ask, http):
    keys = {"embed": "age", "controls": "n, feedback_delay"}
    reply = ask(set=keys)
    assert reply["shown"] == list(reply["plots"]) == ["age"] and not reply["errors"]
    assert shown_controls(reply) == {"n", "feedback_delay"}
    sketch = http.post("/preview", json={"state": keys, "set": {"n": "61"}}).json
    assert list(sketch["plots"]) == ["age"]
    assert not shown_controls(ask(set=keys | {"controls": "none"}))


def test_a_wrong_plot_or_control_is_named(ask):
    errors = ask(set={"embed": "map", "controls": "n,snr"})["errors"]
    assert "violation" in errors["embed"] and "not map" in errors["embed"]
    assert "'snr'" in errors["controls"]


def test_the_share_dialog_links_to_each_plot_alone(ask):
    before = ask(set={"n": "60", "hide": "k"}, dialog="share", page="https://example.org/")
    links = re.findall(r'"(https://[^"]*embed=[^"]*)"', json.dumps(before["props"]["dialog-body"]))
    for link, plot in zip(links, before["shown"], strict=True):
        after = ask(set=dict(parse_qsl(urlsplit(link).query)))
        assert after["shown"] == [plot] and after["state"]["n"] == "60" and not after["errors"]
        assert shown_controls(after) == shown_controls(before)


@pytest.mark.parametrize(
    ("text", "ancestors"),
    [
        ("", ["'self'"]),
        (
            "https://Moodle.example.org/, https://*.example.org:8443",
            ["'self' https://moodle.example.org https://*.example.org:8443"],
        ),
        ("*", []),
    ],
)
def test_only_the_listed_sites_may_frame_the_page(text, ancestors, monkeypatch):
    monkeypatch.setenv("URLLC_DASH_EMBED_IN", text)
    policy = create_app().server.test_client().get("/").headers["Content-Security-Policy"]
    assert re.findall("frame-ancestors ([^;]*)", policy) == ancestors


@pytest.mark.parametrize("site", ["example.org", "https://example.org/course", "https://a;b", "'"])
def test_what_is_no_site_is_refused(site):
    with pytest.raises(ValueError, match="embed_in must list sites"):
        Settings(embed_in=(site,))
