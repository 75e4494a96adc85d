import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from urllc_dash.web.state.options import VIEW_LABELS

FULL = "code=sample&snr_db=4&pin1=A&pin1_at=n%3D60&use_rate=1e6&packets=5000&k=bad"
VIOLATIONS = """async ([theme, rules]) => {
    document.documentElement.dataset.theme = theme;
    const context = rules.runOnly ? {exclude: [".main-svg"]} : document;  // plots keep their theme
    const options = {resultTypes: ["violations"], ...rules};
    const {violations} = await axe.run(context, options);
    return violations.map(({id, nodes}) => [id, nodes[0].html]);
}"""


def check(board):
    """All rules in the light theme, and contrast in the dark one too."""
    for theme, rules in (("dark", {"runOnly": ["color-contrast"]}), ("light", {})):
        assert board.page.evaluate(VIOLATIONS, [theme, rules]) == [], theme


def test_axe_finds_nothing_on_any_view_in_either_theme(visit):
    board = visit(FULL)
    board.page.evaluate(Axe().axe_script)
    board.click("link-part")["scheme-term"].focus()
    check(board)
    for dialog in ("share", "method:age", "export:age"):
        board.click(board.page.locator(f'[data-dialog="{dialog}"]'))
        if dialog.startswith("method"):
            expect(board["dialog"].locator("mjx-container").first).to_be_visible()
        check(board)
        board.press("Escape")
    board.click("design-tab").choose("mode", "nr")
    check(board)
    board.choose("mode", "uses")
    for view in list(VIEW_LABELS)[1:]:
        board.click(f"{view}-tab")
        check(board)
    board.click("lesson-entry-2").click("choice-1")
    check(board)
    board.click(board.page.locator("[data-plot]:visible").get_by_label("Present full screen"))
    check(board)


def tab_to(board, role, name):
    target = board.page.get_by_role(role, name=name, exact=True).first
    for _ in range(120):
        if target.evaluate("element => element === document.activeElement"):
            return board
        board.page.keyboard.press("Tab")
    pytest.fail(f"Tab never reaches the {role} {name}")


def test_the_main_flow_works_by_keyboard_alone(visit):
    board = visit()
    tab_to(board, "radio", "ARQ").press("ArrowRight")
    tab_to(board, "slider", "SNR").press("ArrowRight")
    expect(board["snr_db"].get_by_role("slider")).to_have_attribute("aria-valuetext", "1.1 dB")
    tab_to(board, "textbox", "Frame size n").page.keyboard.type("60")
    board.press("Enter")
    tab_to(board, "button", "Pin").press("Enter")
    assert board.query.items() >= {"scheme": "chase", "snr_db": "1.1", "n": "60"}.items()
    assert "pin1" in board.query
    tab_to(board, "button", "Export").press("Enter")
    with board.page.expect_download():
        tab_to(board, "button", "SVG Vector picture").press("Enter")
    tab_to(board.press("Escape"), "button", "Lessons").press("Enter")
    board["lesson-entry-1"].press("Enter")
    tab_to(board.settle(), "button", "Almost never").press("Enter")
    tab_to(board, "button", "Next step").press("Enter")
    expect(board["lesson-place"]).to_have_text("Step 2 of 3")
