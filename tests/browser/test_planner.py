"""Planning a 5G link, in real units over channel uses and in its own terms."""

import pytest
from playwright.sync_api import expect

from urllc_dash import NrLink, design, evaluate

PRESET = '#design-panel [data-action="preset:3gpp"]'


def with_preset(visit):
    board = visit("view=design")
    return board.click(board.page.locator(PRESET))


def requirement(board):
    return [board[f"{key}-input"].input_value() for key in ("k", "deadline", "arrival_rate")]


def test_a_complex_channel_keeps_the_milliseconds(visit):
    board = with_preset(visit)
    assert board.number("design-answer") == -0.36
    board.choose("channel", "rayleigh").type("antennas", "2").type("pilots", "8")
    assert requirement(board) == ["32", "1", "200"]
    assert board.number("design-answer") == pytest.approx(5.6, abs=0.05)


def test_an_allocation_keeps_the_milliseconds_and_changes_the_answer(visit):
    board, answers = with_preset(visit), []
    for blocks in ("1", "8", "50", "4"):
        board.type("resource_blocks", blocks)
        assert requirement(board) == ["32", "1", "200"]
        answers.append(board["design-answer"].get_attribute("data-value"))
    assert answers[0] == ""  # a frame of one block cannot hold 32 bytes
    assert (
        float(answers[2]) < float(answers[1]) - 5 < float(answers[3]) - 8 and answers[3] == "-0.36"
    )


def test_a_shorter_frame_is_offered_where_no_snr_is_enough(visit):
    board = with_preset(visit).type("k", "20").type("deadline", "0.5").type("arrival_rate", "2000")
    expect(board["design-remedy0"]).to_have_text("With n = 268: 2.77 dB")
    board.click("design-remedy0")
    expect(board["design-answer"]).to_contain_text("The lowest SNR is 2.77 dB: target met")


def test_the_map_agrees_with_the_answer(visit):
    board = visit("view=design&solve_for=age_limit&meet=age")
    expect(board["design-answer"]).to_contain_text("target met")
    expect(board["map-note"]).to_be_empty()
    (heat,) = (trace for trace in board.traces("map").values() if trace["type"] == "heatmap")
    assert heat["z"][heat["y"].index(1)][heat["x"].index(91)] <= -3


def test_from_a_standard_to_an_allocation_and_on_to_explore(visit):
    board = visit("view=design").choose("mode", "nr").click("standard-3gpp")
    expect(board["nr_deadline_ms-control"]).to_have_attribute("data-origin", "required")
    expect(board["nr_spacing"].locator('input[value="120"]')).to_be_disabled()
    board["nr_solve_for"].select_option("resource_blocks")
    board.settle().type("nr_snr_db", "2").choose("nr_spacing", "60")
    link = design(NrLink(snr_db=2, spacing=60), "resource_blocks")
    assert board.number("nr-answer") == link.resource_blocks
    assert board.number("nr-outage") == pytest.approx(evaluate(link).outage)
    assert board.number("nr-ideal") < link.resource_blocks
    expect(board["nr-budget-attempts"]).to_contain_text(f"{evaluate(link).attempts} attempts fit")
    assert board["nr_deadline_ms-input"].input_value() == "1"
    board.click("nr-apply").page.reload()
    assert board.settle().query["nr_resource_blocks"] == str(link.resource_blocks)
    board.click("nr-explore")
    assert board.number("delay_violation") == pytest.approx(evaluate(link).outage)


def test_a_plan_that_fails_says_why_and_offers_a_change(visit):
    board = visit("view=design&mode=nr").type("nr_deadline_ms", "0.3")
    expect(board["nr-detail"]).to_contain_text("Not even one attempt")
    expect(board["nr-apply"]).to_be_disabled()
    expect(board.click("nr-remedy0")["nr-answer"]).to_contain_text("target met")
    board.type("nr_resource_blocks", "275")
    expect(board["nr_resource_blocks-error"]).to_contain_text("from 1 to 273")
