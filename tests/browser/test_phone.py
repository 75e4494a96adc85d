import pytest
from playwright.sync_api import expect

from urllc_dash.web.state.options import VIEW_LABELS

LONG = (
    "code=sample&pin1=A&pin1_at=n%3D60&use_rate=1234567&time_unit=us&snr_db=9&n=12345&k=11999"
    "&deadline=123456&age_limit=123456&arrival_rate=1.23e-6&target=1.23e-9&missed_nack=1.23e-5"
    "&feedback_delay=1234&study_y=load"
)
OFF_SCREEN = """() => [...document.querySelectorAll("button, .value, .verdict")]
    .filter(one => one.checkVisibility() && !one.closest(".table, .parts"))
    .filter(one => one.getBoundingClientRect().right > 390 || one.scrollWidth > one.clientWidth + 1)
    .map(one => one.id || one.textContent)"""


@pytest.fixture
def phone(visit):
    return lambda query: visit(query, size=(390, 844), has_touch=True, is_mobile=True)


def swipe(board, x, y, right=0, down=0):
    session = board.page.context.new_cdp_session(board.page)
    path = [{"x": x + right * step / 8, "y": y + down * step / 8} for step in range(9)]
    moves = [("touchMove", [point]) for point in path[1:] if right or down]
    for kind, points in [("touchStart", path[:1]), *moves, ("touchEnd", [])]:
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        board.page.wait_for_timeout(20)
    return board.settle()


def test_a_swipe_scrolls_and_only_a_slide_or_a_tap_moves_a_slider(phone):
    board = phone("")
    for share in (0.4, 0.8):  # on the thumb, and on the track
        board["controls"].evaluate("controls => controls.scrollTo(0, 0)")
        box = board.slider("snr_db").bounding_box()
        x, y = box["x"] + share * box["width"], box["y"] + box["height"] / 2
        swipe(board, x, y, right=5, down=-60)
        assert board["controls"].evaluate("controls => controls.scrollTop") > 20
        assert board.query == {} and board.slider("snr_db").input_value() == "1"
        board.page.wait_for_timeout(400)
    board["controls"].evaluate("controls => controls.scrollTo(0, 0)")
    tapped = float(swipe(board, x, y).query["snr_db"])
    assert tapped == pytest.approx(7, abs=0.5)
    assert float(swipe(board, x, y, right=-80).query["snr_db"]) < tapped - 2

    before = board.query
    assert swipe(board, 200, 400, down=-120).page.evaluate("scrollY") > 50
    assert board.query == before
    expect(board.click("sheet")["snr_db"]).to_be_hidden()
    board["scheme-term"].tap()
    expect(board["tip"]).to_contain_text("Automatic repeat request")


def test_long_numbers_push_nothing_off_the_screen(phone):
    board = phone(LONG)
    expect(board["notice"]).to_be_hidden()
    for view in VIEW_LABELS:
        expect(board.click(f"{view}-tab")[f"{view}-tab"]).to_be_in_viewport(ratio=0.99)
        assert board.page.evaluate("document.documentElement.scrollWidth") <= 390, view
        assert board.page.evaluate(OFF_SCREEN) == [], view


def test_the_controls_never_hide_a_lessons_plot(phone):
    board = phone("view=lessons").click("lesson-entry-1")
    for button in ("choice-1", "lesson-next", "choice-2", "lesson-next"):
        plot = board.click(button).page.locator("[data-plot]:visible").bounding_box()
        assert plot["y"] >= 0 and plot["y"] + plot["height"] <= board["sidebar"].bounding_box()["y"]
