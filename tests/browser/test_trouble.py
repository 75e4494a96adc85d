"""Slow answers, and things that go wrong between the page and its server."""

from playwright.sync_api import expect

from urllc_dash import Scenario, design

SLOW = "view=study&scheme=vlsf&study_y=design_snr_db&study_x=k&study_xs=100:299&study_by=none"
LOGIN = {"content_type": "text/html", "body": "<h1>Please sign in</h1>"}


def test_an_outdated_answer_is_dimmed_and_cannot_be_applied(visit):
    board = visit("view=design")
    with board.replies_held():
        board["k-input"].fill("60")
        board["k-input"].press("Enter")
        expect(board["design-apply"]).to_be_disabled()
        board["design-apply"].click(force=True)
        expect(board["design-answer"]).to_have_css("opacity", "0.3")
        expect(board["map-card"].locator("> .layers")).to_have_css("opacity", "0.3")
    assert board.query == {"view": "design", "k": "60"}
    expect(board["design-answer"]).to_have_css("opacity", "1")
    assert float(board.click("design-apply").query["snr_db"]) == design(Scenario(k=60)).snr_db


def test_a_preview_is_dimmed_once_the_next_ones_fail(visit):
    board = visit()
    board.slider("n").press("ArrowRight")
    board.settle().page.route("**/preview*", lambda route: route.fulfill(**LOGIN))
    with board.replies_held():
        board.slider("n").press("End")
        expect(board["delay_violation"]).to_have_css("opacity", "0.3")
    assert board.query == {"n": "250"}
    expect(board["delay_violation"]).to_have_css("opacity", "1")


def test_a_crowded_server_is_spared_previews_and_the_plots_still_follow(visit):
    board, asked = visit(), []

    def turn_down(route):
        asked.append(route.request.url)
        route.fulfill(json={"props": {}, "plots": {}, "pause_ms": 600_000})

    board.slider("n").press("ArrowRight")
    board.settle().page.route("**/preview", turn_down)
    for key in ("End", "ArrowLeft", "ArrowLeft"):
        board.slider("n").press(key)
        board.settle()
    assert len(asked) == 1 and board.query == {"n": "248"}


def test_a_slow_link_opens_at_once_with_its_progress_and_can_be_stopped(visit):
    board = visit(SLOW, settle=False)
    expect(board["work-text"]).to_contain_text("Computing")
    for id in ("work-progress", "study_xs-input", "n"):
        expect(board[id]).to_be_visible()
    expect(board.click("work-button")["work-text"]).to_have_text("Stopped before the end.")
    board["work-button"].click()
    expect(board["work-text"]).to_contain_text("Computing")
    expect(board.click("lessons-tab")["work"]).to_be_hidden()


def test_the_page_tells_an_absent_server_from_a_login_page_and_recovers(visit):
    board = visit("view=simulate")
    board.page.route("**/*", lambda route: route.abort())
    board["n-input"].fill("60")
    board["n-input"].press("Enter")
    expect(board["notice"]).to_contain_text("does not answer")
    board.page.route("**/*", lambda route: route.fulfill(**LOGIN))
    expect(board["notice"]).to_contain_text("login page")
    expect(board["reload"]).to_be_visible()
    expect(board["delay-tail-card"]).to_have_attribute("data-stale", "")
    board.page.unroute_all(behavior="ignoreErrors")
    assert board.settle().query == {"view": "simulate", "n": "60"}
    expect(board["notice"]).to_be_hidden()
    board.problems.clear()  # the browser logs each failed request


def test_a_script_that_did_not_load_gets_a_message_and_a_reload(visit):
    board = visit("view=lessons&n=60")
    for script, failure in (
        ("**/assets/controls.js*", lambda route: route.abort()),
        ("**/dash_renderer*", lambda route: route.fulfill(**LOGIN)),
    ):
        board.page.route(script, failure, times=1)
        board.page.reload()
        expect(board["broken"]).to_be_visible()
        with board.page.expect_navigation():
            board["broken"].get_by_role("link").click()
        expect(board.settle()["broken"]).to_be_hidden()
        assert board.query == {"view": "lessons", "n": "60"}
    board.problems.clear()
