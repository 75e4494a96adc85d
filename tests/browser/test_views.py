import re

import pytest
from playwright.sync_api import expect

from urllc_dash import Scenario, design, evaluate
from urllc_dash.codes import sample_csv, sample_curve
from urllc_dash.lessons.files import load_lessons
from urllc_dash.paper.figures import FIGURES
from urllc_dash.scenario.presets import PRESETS


def test_from_the_3gpp_preset_to_a_design(visit):
    board = visit("view=design")
    board.click(board["design-panel"].get_by_role("button", name="3GPP URLLC"))
    for key, text, unit in (("k", "32", "bytes"), ("deadline", "1", "ms")):
        expect(board[f"{key}-input"]).to_have_value(text)
        expect(board[f"{key}-unit"]).to_have_text(unit)
    solved = design(PRESETS["3gpp"].scenario, joint=True)
    assert board.choose("joint", "on").number("design-answer") == solved.snr_db
    board.click("design-apply").click("explore-tab")
    assert board.number("delay_violation") == pytest.approx(evaluate(solved).delay_violation)
    expect(board["answer"]).to_contain_text("target met")


def test_the_designer_says_what_binds_and_a_click_on_the_map_applies_a_point(visit):
    board = visit("view=design&arrival_rate=0.02")
    expect(board["design-detail"]).to_contain_text("the queue is unstable")
    area = board.graph("map").locator(".nsewdrag").bounding_box()
    board.page.mouse.move(
        x := area["x"] + 0.16 * area["width"], y := area["y"] + 0.2 * area["height"]
    )
    board.page.wait_for_timeout(200)
    board.page.mouse.click(x, y)
    query = board.settle().query
    assert abs(int(query["n"]) - 40) <= 1 and query["snr_db"] == "7"


def upload(board, name, data):
    file = {"name": name, "mimeType": "text/csv", "buffer": data}
    board["code-upload"].locator("input").set_input_files(file)
    board.page.wait_for_timeout(200)
    return board.settle()


def test_from_an_upload_to_a_plotted_code(visit):
    board = upload(visit("view=code&snr_db=4"), "mine <b>.csv", sample_csv().encode())
    expect(board["code-answer"]).to_have_text("mine <b> needs 1.98 dB more than the RCUs bound")
    expect(board["code-notes"]).to_contain_text("Points read: 61")
    trace = next(iter(board.traces("code-delay").values()))
    links = [sample_curve().apply(Scenario(snr_db=snr)) for snr in trace["x"]]
    assert trace["y"] == pytest.approx([evaluate(scenario).delay_violation for scenario in links])

    for data, cause in ((b"snr_db,ber\n1,0.1\n", "BER"), (b"x" * 1_200_000, "limit is 1 MB")):
        expect(upload(board, "bad.csv", data)["code-problem"]).to_contain_text(cause)
        assert next(iter(board.traces("code-delay").values())) == trace
    board.page.reload()
    expect(board.settle()["code-answer"]).to_contain_text("mine <b> needs")
    expect(visit("view=code")["code-delay-card"]).to_be_hidden()


def test_a_pasted_curve_asks_for_its_size_which_does_not_carry_over(visit):
    board = visit("view=code&snr_db=3")
    board["code-paste"].locator("summary").click()
    board["code-text"].fill("Eb/N0\tBLER\n1\t0,2\n5\t1e-4")
    expect(board.click("code-read")["code-problem"]).to_contain_text("n and k")
    board.type("code_n", "128").type("code_k", "64")
    expect(board["code-basis"]).to_contain_text("n = 128, k = 64")
    upload(board, "next.csv", sample_csv().encode())
    expect(board["code-basis"]).to_contain_text("n = 63, k = 30")


def test_the_timeline_plays_pauses_and_steps(visit):
    board = visit("view=simulate")
    board.click(board.page.get_by_role("button", name="Busy VLSF"))
    timeline = board["timeline"]
    for part in (".arrival", ".queue", ".ack", ".nack", ".density", ".age"):
        assert timeline.locator(part).count(), part
    board["play"].click()
    expect(board["clock"]).to_contain_text(re.compile(r"Frame [2-9]:"))
    paused = int(board.click("play")["timeline"].get_attribute("data-now"))
    expect(board.settle()["timeline"]).to_have_attribute("data-now", str(paused))
    expect(board.click("step-on")["timeline"]).to_have_attribute(
        "data-now", str(paused // 30 * 30 + 30)
    )
    expect(board.click("step-back")["timeline"]).to_have_attribute(
        "data-now", str(paused // 30 * 30)
    )
    expect(board.choose("lanes", "all")["timeline"].locator(".age")).to_have_count(4)


def test_the_timeline_opens_well_filled_and_can_be_presented(visit):
    board = visit("view=simulate", size=(1280, 720))
    assert board["timeline"].locator(".arrival").count() >= 12
    heading = board["timeline"].locator(".heading").first
    small = heading.bounding_box()["height"]
    board.click(board.page.get_by_label("Present the timeline full screen"))
    assert board.query["present"] == "timeline" and heading.bounding_box()["height"] > 1.4 * small
    expect(board["timeline"]).to_be_in_viewport(ratio=1)
    expect(board.page.locator("[data-plot]:visible")).to_have_count(0)
    end = int(board["timeline"].get_attribute("data-now"))
    expect(board.press("ArrowLeft")["timeline"]).to_have_attribute("data-now", str(end - 91))
    assert board.press("ArrowDown").query["present"] == "delay-tail"
    expect(board.press("Escape")["run"]).to_be_visible()


def test_a_simulation_runs_to_its_end_and_can_be_cancelled(visit):
    board = visit("view=simulate&n=60&packets=2e5").click("run")
    expect(board["run-status"]).to_have_text("Finished: 200,000 of 200,000 packets.")
    observed = board.traces("delay-tail")["Observed (simulation)"]
    assert observed["y"][observed["x"].index(300)] == pytest.approx(0.0193, rel=0.1)

    board.choose("scheme", "vlsf").type("packets", "2e7")["run"].click()
    expect(board["run-status"]).to_contain_text("Running")
    assert visit("n=61").number("delay_violation") == pytest.approx(0.0138, rel=0.01)
    expect(board.click("cancel")["run-status"]).to_contain_text("Cancelled")
    assert 0 < float(board["progress"].get_attribute("value")) < 1
    assert "Observed (simulation)" in board.traces("age-tail")


def test_each_preset_of_the_paper_opens(visit):
    board = visit("view=paper")
    for name, preset in FIGURES.items():
        expect(board.click(f"figure-{name}")[f"paper-{name}-title"]).to_have_text(preset.title)
        assert len(board.traces(f"paper-{name}")) >= 3
        expect(board["paper-settings"]).to_contain_text("Stated in the paper")
    expect(board["paper-settings"]).to_contain_text("Inferred")
    expect(board["paper-numbers"]).to_contain_text("Disagrees")
    assert board.click("paper-explore").query.items() >= {"n": "50", "k": "25"}.items()


def curves(board, plot):
    return [name for name, trace in board.traces(plot).items() if trace.get("mode") == "lines"]


def test_a_lesson_can_be_walked_to_its_end(visit):
    board = visit("view=lessons")
    for number, lesson in list(enumerate(load_lessons().values(), start=1))[1::6]:
        board.click(f"lesson-entry-{number}")
        for step in lesson.steps:
            shown = board["sidebar"].locator(".control:visible")
            assert set(shown.evaluate_all("all => all.map(c => c.dataset.key)")) == set(
                step.controls
            )
            expect(board.page.locator("[data-plot]:visible")).to_have_count(1)
            expect(board["lesson-reveal"]).to_be_empty()
            assert not curves(board, step.plot)
            expect(board.click(f"choice-{step.answer}")["lesson-reveal"]).to_contain_text("Right")
            assert curves(board, step.plot)
            expect(board["lesson-step"]).not_to_contain_text("{")
            board.click("lesson-next")
        expect(board["lesson-index"]).to_be_visible()
