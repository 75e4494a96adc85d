"""A course page on another origin shows one plot in a frame."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from benchmarks.harness import running
from urllc_dash import Scenario

LINK = "?embed=violation&controls=snr_db,feedback_delay&n=60"


@pytest.fixture
def course(tmp_path):
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as site:
        threading.Thread(target=site.serve_forever).start()
        yield f"http://127.0.0.1:{site.server_port}"
        site.shutdown()


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 900, "height": 600})
    yield page
    page.context.close()


@pytest.fixture
def framed(page, course, tmp_path):
    def framed(url):
        (tmp_path / "index.html").write_text(f'<iframe src="{url}" width=700 height=480></iframe>')
        page.goto(course)

    return framed


def test_an_allowed_site_shows_one_plot_with_its_controls(framed, page, course):
    with running(environment={"URLLC_DASH_EMBED_IN": course}) as server:
        framed(server.url + LINK)
        frame = page.frame_locator("iframe")
        expect(frame.locator("#violation-card .main-svg").first).to_be_visible()
        expect(frame.locator("[data-plot]:visible")).to_have_count(1)
        expect(frame.locator("header")).to_be_hidden()
        controls = frame.locator(".control:visible")
        assert controls.evaluate_all("all => all.map(one => one.dataset.key)") == [
            "snr_db",
            "feedback_delay",
        ]
        root = frame.locator("html")
        assert root.evaluate("root => root.scrollHeight <= innerHeight")
        gap = "side => innerHeight - side.getBoundingClientRect().bottom"
        assert frame.locator("#sidebar").evaluate(gap) == pytest.approx(0, abs=1)
        curve = "plot => String(plot.data[0].y)"
        before = frame.locator(".js-plotly-plot").evaluate(curve)
        frame.locator("#snr_db-input").fill(str(Scenario().snr_db + 1))
        frame.locator("#snr_db-input").press("Enter")
        page.frames[1].wait_for_function(
            f"old => ({curve})(document.querySelector('.js-plotly-plot')) !== old", arg=before
        )


def test_by_default_no_other_site_may(framed, page, server):
    with page.expect_console_message(lambda line: "frame-ancestors" in line.text):
        framed(server.url + LINK)
