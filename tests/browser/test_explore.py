import contextlib

import pytest
from playwright.sync_api import TimeoutError, expect

from benchmarks.harness import WAITRESS, running
from urllc_dash import Scenario, evaluate, sweep
from urllc_dash.scenario.fields import PARAMETERS

PLOTS = ("violation", "throughput", "threshold", "age")
RECORD_PREVIEWS = 'document.addEventListener("urllc:preview", (e) => (window.preview = e.detail))'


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
    expect(board["answer"]).to_have_text(
        "About 1 packet in 15,000 misses the deadline: delay target met"
    )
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


def test_a_drag_is_previewed_with_the_librarys_numbers_and_settles_on_its_last_value(visit):
    board = visit(script=RECORD_PREVIEWS)
    slider, mouse = board.slider("snr_db"), board.page.mouse
    box = slider.bounding_box()
    y = box["y"] + box["height"] / 2
    with board.replies_held():
        mouse.move(box["x"] + 0.4 * box["width"], y)
        mouse.down()
        checked = set()
        # A busy server skips a preview or some of its curves, and then the hand moves on.
        for move in range(1, 50):
            mouse.move(box["x"] + (0.4 - move / 140) * box["width"], y)
            if not (preview := previewed(board)):
                continue
            scenario = Scenario(snr_db=float(slider.input_value()))
            assert board.number("delay_violation") == evaluate(scenario).delay_violation
            expect(board["snr_db-input"]).to_have_value(slider.input_value())
            checked |= check_strokes(preview["plots"], scenario)
            if move >= 3 and checked == set(PLOTS):
                break
        assert checked == set(PLOTS)
        assert board.query == {}
        for outdated in (".scatterlayer", ".annotation"):
            expect(board.graph("violation").locator(outdated).last).to_have_css("opacity", "0.2")
        dot = centre(board["violation-card"].locator(".sketch .dot"))
        mouse.up()
    assert float(board.query["snr_db"]) == scenario.snr_db < 1
    check_against_the_library(board)
    expect(board.page.locator("[data-sketched], [data-stale]")).to_have_count(0)
    marker = board.graph("violation").locator(".scatterlayer .point").last
    assert dot == pytest.approx(centre(marker), abs=1)
    assert board.click("undo").query == {}


def previewed(board):
    with contextlib.suppress(TimeoutError):
        whole = "window.preview?.version === urllc.version && preview.plots.violation"
        board.page.wait_for_function(f"() => {whole}", timeout=2000)
        return board.page.evaluate("preview")
    return None


def check_strokes(plots, scenario):
    """Returns the plots that had a curve to check."""
    vlsf, checked = scenario.replace(scheme="vlsf"), set()
    for plot, name, link, field, output in (
        ("violation", "ARQ (", scenario, "n", "delay_violation"),
        ("throughput", "ARQ", scenario, "n", "max_throughput"),
        ("threshold", "Sum", vlsf, "threshold", "delay_violation"),
        ("age", "LCFS-Q", scenario, "arrival_rate", "age_violation"),
    ):
        for stroke in (one for one in plots.get(plot, ()) if one["name"].startswith(name)):
            expected = getattr(sweep(link, field, stroke["x"]), output)
            assert stroke["y"] == pytest.approx(expected, rel=1e-7, abs=1e-12), name
            checked |= {plot} if len(expected) > 10 else set()
    return checked


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_plot_that_comes_later_is_dimmed_until_then_and_drafts_are_kept(visit):
    board = visit()
    before = {plot: board.traces(plot) for plot in PLOTS}
    board["snr_db-input"].fill("0.377")
    with board.replies_held(after=1):
        board["snr_db-input"].press("Enter")
        board.page.wait_for_function("() => urllc.settled === urllc.version")
        expect(board["violation-card"]).to_have_attribute("data-stale", "")
        assert board.traces("violation") == before["violation"]
        board["snr_db-input"].fill("0.388")
        board["snr_db-input"].press("Enter")
        board["snr_db-input"].fill("0.39")
    expect(board["snr_db-input"]).to_have_value("0.39")
    expect(board.page.locator("[data-stale]")).to_have_count(0)
    assert all(board.traces(plot) != before[plot] for plot in PLOTS)
    check_against_the_library(board)


def hold_until_previewed(board, key):
    """Press the slider and move it until a preview has answered. The hand stays on it."""
    box, mouse = board.slider(key).bounding_box(), board.page.mouse
    mouse.move(box["x"] + 0.4 * box["width"], y := box["y"] + box["height"] / 2)
    mouse.down()
    for move in range(1, 50):
        mouse.move(box["x"] + (0.4 - move / 140) * box["width"], y)
        if previewed(board):
            return
    pytest.fail("no preview came")


def test_a_reply_that_a_drag_has_overtaken_still_fills_the_other_boxes(visit):
    board = visit(script=RECORD_PREVIEWS).reach("channel")
    board.page.evaluate("""urllc.onReply(() => {
        const text = key => document.getElementById(`${key}-input`).value;
        window.boxes ??= [text("branches"), text("snr_db")];
    })""")
    with board.replies_held():
        board["channel"].locator('input[value="rayleigh"]').click()
        hold_until_previewed(board, "snr_db")
        snr_db = board.slider("snr_db").input_value()
        board.page.mouse.up()
    assert board.page.evaluate("boxes") == [str(Scenario().branches), snr_db]


def test_a_sketch_stays_until_its_plot_comes_even_if_the_last_move_had_no_preview(visit):
    board = visit("k=37", script=RECORD_PREVIEWS)
    with board.replies_held(after=1):
        # Without a rest, so that the whole drag is one request.
        board.page.evaluate("() => { window.send = urllc.send; urllc.send = () => {}; }")
        hold_until_previewed(board, "snr_db")
        board.page.route("**/preview", lambda route: route.fulfill(json={"props": {}}))
        board.slider("snr_db").press("ArrowLeft")
        board.page.evaluate("() => { urllc.send = send; }")
        board.page.mouse.up()
        board.page.wait_for_function("() => urllc.settled === urllc.version")
        expect(board["violation-card"]).to_have_attribute("data-sketched", "")
    expect(board.page.locator("[data-sketched]")).to_have_count(0)


def test_a_link_restores_the_state(visit):
    board = visit().type("snr_db", "−0,25").type("arrival_rate", "0,002")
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
        "k must be a whole number from 1 to 12000 bits, not 'lots'"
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
    board.slider("k").press("ArrowLeft")
    expect(board["k-input"]).to_have_value("29")
    expect(board["k-error"]).to_be_empty()


def test_a_choice_that_cannot_be_is_disabled_with_its_reason_and_no_message_lingers(visit):
    board = visit("channel=rayleigh&pilots=2")
    vlsf = board["scheme"].locator('input[value="vlsf"]')
    expect(vlsf).to_be_disabled()
    expect(board["scheme-reason"]).to_contain_text("Pilots 2 is not covered")
    expect(board.type("n", "2")["n-error"]).not_to_be_empty()
    board.type("pilots", "0")
    expect(vlsf).to_be_enabled()
    for id in ("scheme-reason", "n-error", "notice"):
        expect(board[id]).to_be_empty()
    expect(board["n-input"]).to_have_value(board.query.get("n", "91"))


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
    board = visit()
    with board.replies_held():
        for key, text in (("snr_db", "4"), ("reset", ""), ("k", "40"), ("pin", ""), ("k", "50")):
            if text:
                board[f"{key}-input"].fill(text)
            board[f"{key}-input" if text else key].press("Enter")
    query = board.settle().query
    assert (query["k"], query["pin1_at"], "snr_db" in query) == ("50", "k=40", False)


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
    assert board.page.evaluate("document.documentElement.scrollHeight") == 768


def test_the_first_load_stays_within_two_megabytes(visit):
    board = visit(extra_http_headers={"Accept-Encoding": "gzip"})
    sizes = board.page.evaluate("performance.getEntries().map(entry => entry.transferSize ?? 0)")
    assert 1e6 < sum(sizes) <= 2e6


def test_the_browser_keeps_its_own_functions(visit):
    """If an upgrade of Dash fails this, see web/page/polyfill.py: the page works, but slower."""
    page = visit(script="window.own = [parseFloat, String.prototype.trim]").page
    assert page.evaluate("own[0] === parseFloat && own[1] === String.prototype.trim")


def test_the_page_works_under_a_prefix(visit):
    with running([*WAITRESS, "--url-prefix", "/urllc/"]) as server:
        board = visit(url=f"{server.url}urllc/").type("n", "60")
        assert board.page.url == f"{server.url}urllc/?n=60"
