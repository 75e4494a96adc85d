import pytest
from playwright.sync_api import expect

from urllc_dash import Scenario, evaluate
from urllc_dash.scenario.fields import PARAMETERS

SYSTEM = ("source", "queue", "link", "receiver", "feedback", "requirement")
CUT_SHORT = """() => [...document.querySelectorAll(".diagram [data-live]:not(.split)")]
    .filter(one => one.scrollWidth > one.clientWidth).map(one => one.textContent)"""


def shown_controls(board):
    rows = board["sidebar"].locator(".control:visible")
    return rows.evaluate_all("rows => rows.map(row => row.dataset.key)")


def changed_parts(board):
    return [part for part in SYSTEM if board[f"{part}-part"].get_attribute("data-changed") == ""]


def test_each_part_has_its_numbers_opens_its_settings_and_shows_a_change(visit):
    board = visit()
    main = shown_controls(board)
    expect(board["age_violation-verdict"]).to_have_text("age target missed")
    assert changed_parts(board) == []
    for part in SYSTEM:
        keys = shown_controls(board.click(f"{part}-part"))
        assert keys and {PARAMETERS[key].section.lower() for key in keys} == {part}
    board.type("age_limit", "9000").type("feedback_delay", "20").type("missed_nack", "0.01")
    assert changed_parts(board) == ["feedback", "requirement"]
    expect(board["requirement-part"]).to_have_accessible_name(
        "Requirement settings; changed: Age limit"
    )
    expect(board["age_violation-verdict"]).to_have_text("age target met")
    expect(board["feedback-words"]).to_have_text("after 20 channel uses, erasure 3.63 × 10⁻⁵")
    result = evaluate(Scenario(age_limit=9000, feedback_delay=20, missed_nack=0.01))
    for id in ("load", "mean_delay", "delay_violation", "age_violation"):
        assert board.number(id) == pytest.approx(getattr(result, id), rel=1e-9)
    assert board.number("error") == result.frame_error
    assert shown_controls(board.click("feedback-part")) == main
    assert changed_parts(board.click("reset")) == []


def test_the_diagram_works_by_keyboard_and_its_terms_explain_themselves(visit):
    board = visit()
    tip, keyboard = board["tip"], board.page.keyboard
    board["queue-part"].focus()
    for words in ("Last come, first served", "share of time", None, "Automatic repeat request"):
        keyboard.press("Tab")
        expect(tip).to_contain_text(words) if words else expect(tip).to_be_hidden()
    keyboard.press("Escape")
    expect(tip).to_be_hidden()
    for key in ("Shift+Tab", "Enter"):
        keyboard.press(key)
    expect(board["link-opener"]).to_be_focused()
    expect(board["channel-control"]).to_be_visible()
    keyboard.press("Escape")
    expect(board["link-part"]).to_be_focused()
    expect(board["channel-control"]).to_be_hidden()

    board["error-label"].hover()
    expect(tip).to_contain_text("random-coding union bound")
    board["scheme"].locator('input[value="vlsf"]').hover()
    expect(tip).to_contain_text("Variable-length stop feedback")
    expect(tip).to_be_in_viewport(ratio=1)


def test_long_answers_are_not_cut_short_and_move_no_plot(visit):
    board = visit()
    place = board["violation-card"].bounding_box()
    for keys in (
        {"arrival_rate": "0.02", "retransmit": "parallel", "feedback_delay": "10"},
        {"processing_time": "250", "bound": "metaconverse"},
        {"deadline": "100", "target": "1e-2", "k": "1", "max_frames": "2"},
        {"retransmit": "parallel", "feedback_delay": "10"},
        {"scheme": "vlsf", "target": "1e-12", "snr_db": "9", "n": "10", "threshold": "56"},
    ):
        board.page.evaluate("keys => urllc.restore(keys, 'history')", keys)
        assert board.settle().query.keys() == keys.keys()
        assert board.page.evaluate(CUT_SHORT) == [], keys
        assert board["violation-card"].bounding_box()["y"] == place["y"], keys
