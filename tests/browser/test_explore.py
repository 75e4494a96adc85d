import pytest
from playwright.sync_api import expect

from benchmarks.harness import WAITRESS, running
from urllc_dash import Scenario, evaluate, sweep
from urllc_dash.scenario.fields import PARAMETERS

PLOTS = ("violation", "throughput", "threshold", "age")


def scenario_of(board):
    return Scenario(
        **{k: PARAMETERS[k].parse(v) for k, v in board.query.items() if k in PARAMETERS}
    )


def check_against_the_library(board):
    scenario = scenario_of(board)
    vlsf, scheme = scenario.replace(scheme="vlsf"), scenario.scheme.upper()
    curves = [
        ("violation", f"{scheme} (", scenario, "n", "delay_violation"),
        ("violation", "VLSF (", vlsf, "n", "delay_violation"),
        ("violation", "Current", scenario, "n", "delay_violation"),
        ("throughput", scheme, scenario, "n", "max_throughput"),
        ("threshold", "Sum", vlsf, "threshold", "delay_violation"),
        ("threshold", "Current", vlsf, "threshold", "delay_violation"),
        ("age", scenario.policy.upper(), scenario, "arrival_rate", "age_violation"),
    ]
    for plot, name, scenario, field, output in curves:
        (trace,) = (one for label, one in board.traces(plot).items() if label.startswith(name))
        expected = getattr(sweep(scenario, field, trace["x"]), output)
        assert [y or 0 for y in trace["y"]] == pytest.approx(expected, rel=1e-7, abs=1e-12), name
    for output in ("delay_violation", "age_violation"):
        assert board.number(output) == pytest.approx(getattr(evaluate(scenario), output), rel=1e-9)


def test_each_main_control_moves_the_plots_to_the_librarys_numbers(visit):
    board = visit()
    expect(board["answer"]).to_have_text("About 1 packet in 15,000 misses the deadline: target met")
    for key in ("snr_db", "n", "k", "arrival_rate", "deadline", "threshold"):
        board[key].get_by_role("slider").press("ArrowRight")
        assert key in board.settle().query
        expect(board[f"{key}-input"]).to_have_value(board.query[key])
        check_against_the_library(board)
    for key, value in (("policy", "fcfs-2"), ("scheme", "vlsf")):
        assert board.choose(key, value).query[key] == value
        check_against_the_library(board)
    assert "threshold" not in board.click("threshold-unset").query
    assert board.click("reset").query == {}
    expect(board["n"].get_by_role("slider")).to_have_attribute("aria-valuenow", "91")
    check_against_the_library(board)


def test_plots_redraw_during_a_drag_and_settle_on_its_last_value(visit):
    board = visit()
    thumb, mouse = board["snr_db"].get_by_role("slider"), board.page.mouse
    box = thumb.bounding_box()
    mouse.move(x := box["x"] + 7, y := box["y"] + 7)
    mouse.down()
    seen = set()
    for step in range(1, 41):
        mouse.move(x + 2 * step, y)
        board.page.wait_for_timeout(50)
        seen.add(board.graph("violation").evaluate("plot => plot.data[0].y[60]"))
    mouse.move(x - 20, y)
    mouse.up()
    assert len(seen) >= 3
    assert float(board.settle().query["snr_db"]) == float(thumb.get_attribute("aria-valuenow")) < 1
    check_against_the_library(board)


def test_a_link_restores_the_state(visit):
    board = visit().type("snr_db", "−0,25").type("arrival_rate", "0,002").click("more")
    board.choose("timing", "async")["violation_x"].select_option("deadline")
    keys = {"snr_db": "-0.25", "arrival_rate": "2e-3", "timing": "async", "violation_x": "deadline"}
    assert board.settle().query == keys
    other = visit(board.page.url.partition("?")[2])
    assert other.query == keys and other.traces("violation") == board.traces("violation")
    expect(other["snr_db-input"]).to_have_value("-0.25")
    expect(other["violation_x"]).to_have_value("deadline")


def test_a_bad_value_gets_a_message_and_loses_nothing(visit):
    board = visit("n=60&k=lots&target=7&nonsense=1")
    expect(board["k-error"]).to_contain_text(
        "k must be a whole number from 1 to 2048 bits, not 'lots'"
    )
    expect(board["k-input"]).to_have_value("lots")
    expect(board["target-error"]).to_be_visible()
    expect(board["notice"]).to_contain_text("nonsense")
    before = board.traces("violation")
    board.type("snr_db", "<b>99")
    expect(board["snr_db-error"]).to_contain_text("not '<b>99'")
    assert board.traces("violation") == before and board.query == {"n": "60"}
    board.type("snr_db", "2")
    expect(board["snr_db-error"]).to_be_empty()
    expect(board["k-input"]).to_have_value("lots")
    board["k"].get_by_role("slider").press("ArrowLeft")
    expect(board["k-input"]).to_have_value("29")
    expect(board["k-error"]).to_be_empty()


def test_a_refused_choice_springs_back(visit):
    board = visit("channel=rayleigh&pilots=2")
    board["scheme"].locator('input[value="vlsf"]').click()
    expect(board["scheme-error"]).to_contain_text("pilots=2 is not covered")
    expect(board["scheme"].locator('input[value="arq"]')).to_be_checked()


def test_a_click_on_a_curve_moves_the_slider_and_a_zoom_survives(visit):
    board = visit()
    area, mouse = board.graph("violation").locator(".nsewdrag").bounding_box(), board.page.mouse
    mouse.move(x := area["x"] + 0.8 * area["width"], y := area["y"] + 0.13 * area["height"])
    board.page.wait_for_timeout(200)
    mouse.click(x, y)
    assert 190 < int(board.settle().query["n"]) < 210
    mouse.move(area["x"] + 60, area["y"] + 20)
    mouse.down()
    mouse.move(area["x"] + 250, area["y"] + 120, steps=5)
    mouse.up()
    ranges = "plot => [plot.layout.xaxis.range, plot.layout.yaxis.range]"
    zoomed = board.settle().graph("violation").evaluate(ranges)
    assert zoomed[0][1] < 200
    assert board.type("snr_db", "2").graph("violation").evaluate(ranges) == zoomed
    check_against_the_library(board)
    assert board.click("reset").graph("violation").evaluate(ranges)[0] == [0, 250]


def test_a_double_click_undoes_a_zoom_to_todays_axes_and_moves_nothing(visit):
    board = visit().type("n", "600")
    ranges = "plot => [...plot.layout.xaxis.range, ...plot.layout.yaxis.range]"
    whole = board.graph("violation").evaluate(ranges)
    area, mouse = board.graph("violation").locator(".nsewdrag").bounding_box(), board.page.mouse
    mouse.move(area["x"] + 20, area["y"] + 3)
    mouse.down()
    mouse.move(area["x"] + 250, area["y"] + 80, steps=5)
    mouse.up()
    assert board.settle().graph("violation").evaluate(ranges)[1] < 700
    board.page.wait_for_timeout(400)
    mouse.move(x := area["x"] + 300, y := area["y"] + 15)
    board.page.wait_for_timeout(200)
    mouse.dblclick(x, y)
    board.page.wait_for_timeout(600)
    assert board.settle().graph("violation").evaluate(ranges) == pytest.approx(whole)
    assert board.query == {"n": "600"}
    assert board.type("n", "91").graph("violation").evaluate(ranges)[:2] == [0, 250]


def test_edits_and_buttons_keep_their_order_behind_a_slow_reply(visit):
    board, held = visit(), []
    board.page.route("**/_dash-update-component", lambda route: held.append(route), times=1)
    for key, text in (("snr_db", "4"), ("reset", ""), ("k", "40"), ("pin", ""), ("k", "50")):
        if text:
            board[f"{key}-input"].fill(text)
        board[f"{key}-input" if text else key].press("Enter")
    held[0].continue_()
    query = board.settle().query
    assert (query["k"], query["pin1_at"], "snr_db" in query) == ("50", "k=40", False)


def test_back_returns_from_a_lesson_to_the_scenario_left_behind(visit):
    board = visit("snr_db=5&n=50").click("lessons-tab").click("lesson-entry-1")
    for view in ("lesson-index", "explore-panel"):
        board.page.go_back()
        expect(board[view]).to_be_visible()
    assert board.settle().query == {"snr_db": "5", "n": "50"}
    check_against_the_library(board)


def test_on_a_phone_a_swipe_over_a_plot_scrolls(visit):
    board = visit(size=(390, 844), has_touch=True, is_mobile=True)
    session = board.page.context.new_cdp_session(board.page)
    moves = [("touchMove", [{"x": 200, "y": y}]) for y in range(465, 350, -15)]
    for kind, points in [("touchStart", [{"x": 200, "y": 480}]), *moves, ("touchEnd", [])]:
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        board.page.wait_for_timeout(20)
    assert board.settle().page.evaluate("scrollY") > 50 and board.query == {}
    expect(board.click("sheet")["snr_db"]).to_be_hidden()


def test_the_page_recovers_when_the_server_was_away(visit):
    board = visit()
    board.page.route("**/_dash-update-component", lambda route: route.abort())
    board["n-input"].fill("60")
    board["n-input"].press("Enter")
    expect(board["notice"]).to_contain_text("does not answer")
    board.page.unroute("**/_dash-update-component")
    assert board.settle().query == {"n": "60"}
    expect(board["notice"]).to_be_hidden()
    assert all("ERR_FAILED" in problem for problem in board.problems)
    board.problems.clear()


def test_a_laptop_shows_the_main_controls_and_all_plots_without_scrolling(visit):
    board = visit()
    for id in (
        "snr_db",
        "n",
        "k",
        "arrival_rate",
        "threshold",
        "policy",
        *(f"{p}-plot" for p in PLOTS),
    ):
        expect(board[id]).to_be_in_viewport(ratio=0.99)
    assert board.page.locator(".control:visible").count() == 8


def test_the_page_works_under_a_prefix(visit):
    with running([*WAITRESS, "--url-prefix", "/urllc/"]) as server:
        board = visit(url=f"{server.url}urllc/").type("n", "60")
        assert board.page.url == f"{server.url}urllc/?n=60"
