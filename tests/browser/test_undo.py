from playwright.sync_api import expect


def test_every_kind_of_change_is_undone_and_redone_by_button_and_by_key(visit):
    board = visit("view=simulate")
    expect(board["undo"]).to_be_disabled()
    states = [board.query]
    for change in (
        lambda: board.type("n", "60"),
        lambda: board.slider("k").press("ArrowRight"),
        lambda: board.choose("policy", "fcfs-1"),
        lambda: board.click("pin"),
        lambda: board.click("reset"),
    ):
        change()
        states.append(board.settle().query)
        assert states[-1] != states[-2]
    assert board.click("undo").query == states[-2]
    for _ in range(4):  # faster than the server answers
        board.page.keyboard.press("Control+z")
    assert board.settle().query == states[0]
    expect(board["n-input"]).to_have_value("91")
    expect(board.slider("k")).to_have_value("30")
    expect(board["undo"]).to_be_disabled()
    assert board.click("redo").query == states[1]
    assert board.press("Control+y", "Control+Shift+z").query == states[3]
    expect(board.type("n", "70")["redo"]).to_be_disabled()


def test_a_lesson_gives_the_users_scenario_back_however_it_is_left(visit):
    own = {"snr_db": "5", "n": "50", "view": "lessons"}
    board = visit("snr_db=5&n=50&view=lessons").click("lesson-entry-1")
    assert "snr_db" not in board.query
    assert board.click("lesson-back").query == own
    board.click("lesson-entry-2").page.go_back()
    expect(board["lesson-index"]).to_be_visible()
    assert board.settle().query == own
    assert board.click("lesson-entry-3").click("undo").query == own
    board.click("redo").page.reload()
    assert board.settle().click("simulate-tab").query == own | {"view": "simulate"}
