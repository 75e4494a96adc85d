import csv

import segno
from playwright.sync_api import expect

NAME = r"=1+1 <b> 50% \x"
NO_CLIPBOARD = """delete Navigator.prototype.clipboard;"""


def test_a_copied_link_restores_pins_hidden_controls_and_a_lesson_step(visit):
    board = visit("n=60", script=NO_CLIPBOARD).click("pin").type("pin1", NAME)
    board.click("lessons-tab").click("lesson-entry-3").click("lesson-next").click("lesson-next")
    board.click("lesson-next").click("lesson-next").click("choice-1").type("n", "98")
    board.click("share").click("hide-deadline").click("copy")
    expect(board["copied"]).to_have_text("Copied")
    picture = board["qr"].get_attribute("src")
    board.click("close")["n-input"].fill("")
    board.page.keyboard.press("ControlOrMeta+v")
    scenario = board["n-input"].input_value()
    assert scenario == board.page.url and board.page.evaluate("navigator.clipboard") is None
    assert picture == segno.make(scenario, error="l").svg_data_uri(light="#fff", omitsize=True)

    other = visit(scenario.partition("?")[2])
    expect(other["lesson-place"]).to_have_text("Step 3 of 3")
    expect(other["n-input"]).to_have_value("98")
    expect(other["deadline-control"]).to_be_hidden()
    expect(other["pin1-input"]).to_have_value(NAME)
    expect(other["comparison"].locator("thead")).to_contain_text(NAME)
    expect(other.graph("throughput").locator(".legend")).to_contain_text(f"Pin 1: {NAME}")
    assert other.page.locator("b").count() == 0


def test_pins_are_ghosts_on_every_plot_with_a_table_of_what_differs(visit):
    board = visit("n=60").click("pin").type("n", "91")
    names = {"violation": "ARQ", "throughput": "ARQ", "threshold": "VLSF, n = 60"}
    for plot, name in (names | {"age": "LCFS-Q, n = 60"}).items():
        assert any(label.startswith(f"Pin 1: {name} (") for label in board.traces(plot))
    expect(board["comparison"].locator("tbody tr").nth(0)).to_contain_text("Frame size")
    expect(board["comparison"].locator("tbody tr").nth(1)).to_contain_text("× 295")
    expect(board.click(board.page.get_by_label("Remove pin 1"))["compare"]).to_be_hidden()


def test_neither_long_names_nor_a_note_hide_a_pin(visit):
    board = visit("snr_db=-3&k=50&arrival_rate=2e-3&pin1=Before&pin1_at=snr_db%3D3.3")
    entries = board.graph("age").locator(".legend .legendtext")
    expect(entries).to_have_count(5)
    assert len({round(entry.bounding_box()["y"]) for entry in entries.all()}) <= 3
    expect(board["age-subtitle"]).to_be_visible()
    expect(board["age-subtitle"]).to_contain_text("meets the target nowhere")
    expect(board["age-note"]).to_be_hidden()
    board.click(board.page.get_by_label("Remove pin 1"))
    expect(board["age-note"]).to_contain_text("meets the target nowhere")


def test_every_format_downloads(visit):
    board = visit()
    board.click(board["age-card"].get_by_label("Export"))
    files = {}
    for kind in ("svg", "png", "csv", "tex", "py"):
        with board.page.expect_download() as download:
            board.page.locator(f'[data-export="{kind}:age"]').click()
        assert download.value.suggested_filename == f"urllc_age.{kind}"
        files[kind] = download.value.path().read_bytes()
    assert files["png"].startswith(b"\x89PNG") and b"LCFS-Q (bound)" in files["svg"]
    assert b"\\begin{axis}" in files["tex"] and b"sweep(link" in files["py"]
    rows = [
        row for row in csv.reader(files["csv"].decode().splitlines()) if row[0] == "LCFS-Q (bound)"
    ]
    assert [float(row[3]) if row[3] else None for row in rows] == board.traces("age")[
        "LCFS-Q (bound)"
    ]["y"]


def test_the_method_is_typeset(visit):
    board = visit()
    for plot in ("violation", "threshold"):
        board.click(board[f"{plot}-card"].get_by_label("How is this computed?"))
        expect(board["dialog"].locator("mjx-container").first).to_be_visible()
        expect(board["dialog"]).to_contain_text("Assumptions")
        expect(board["dialog"]).not_to_contain_text("$")
        expect(board.press("Escape")["dialog"]).to_be_hidden()


def test_presenter_mode_is_large_and_steps_from_the_keyboard(visit):
    board = visit()
    width = board.traces("violation")["ARQ (RCUs bound)"]["line"]["width"]
    board.click(board["violation-card"].get_by_label("Present full screen"))
    assert board["violation-card"].bounding_box()["width"] > 1200
    assert board.traces("violation")["ARQ (RCUs bound)"]["line"]["width"] >= 2 * width
    assert board.press("ArrowRight", "ArrowRight").query == {"n": "93", "present": "violation"}
    assert board.press("ArrowDown").query["present"] == "throughput"
    assert board.press("Escape").query == {"n": "93"}
    expect(board.page.locator("[data-plot]:visible")).to_have_count(4)

    lesson = visit("lesson=same-mean&present=frame-error").press("3", "PageDown")
    assert (lesson.query["step"], lesson.query["present"]) == ("2", "violation")


def test_the_theme_follows_the_system_until_it_is_switched(visit):
    board = visit(color_scheme="dark")
    dark = board.traces("violation")["ARQ (RCUs bound)"]["line"]["color"]
    expect(board.page.locator("html")).to_have_attribute("data-theme", "dark")
    assert board.click("theme").query == {"theme": "light"}
    assert board.traces("violation")["ARQ (RCUs bound)"]["line"]["color"] != dark
