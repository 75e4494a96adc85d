from playwright.sync_api import expect

from urllc_dash import Scenario, design
from urllc_dash.codes import read_code_curve

FILES = {
    "slow": "(64, 32) code\nsnr_db,FER\n0,0.7\n2,0.3\n4,0.03\n6,1e-3\n8,1e-5",
    "fast": "(64, 32) code\nsnr_db,FER\n0,0.5\n2,0.08\n4,2e-3\n6,1e-5",
}
LARGE = "(64, 32) code\nsnr_db,FER\n" + "\n".join(f"{i / 50},{0.97**i:.6g}" for i in range(1, 300))


def upload(board, **files):
    payload = [
        {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        for name, text in files.items()
    ]
    board.page.locator("#code-upload input").set_input_files(payload)
    expect(board["code-list"]).to_contain_text([*files][-1])
    return board.settle()


def test_two_codes_are_compared_and_one_is_designed_with(visit):
    board = upload(visit("view=code&snr_db=3"), broken="nothing here", **FILES)
    expect(board["code-problem"]).to_contain_text("broken.csv was not read")
    needed = {
        name: design(Scenario(), code=read_code_curve(text)).snr_db for name, text in FILES.items()
    }
    rows = board["code-list"].locator("tbody tr").all_inner_texts()
    assert [row.split()[0] for row in rows] == ["fast", "slow"]
    assert all(f"{needed[row.split()[0]]:g} dB" in row for row in rows)
    assert {"slow (exact)", "fast (exact)"} <= board.traces("code-delay").keys()

    board.click(board["code-list"].get_by_role("button", name="slow", exact=True)).click("pin")
    assert board.click("design-tab").number("design-answer") == needed["slow"]
    board.click(board["design-codes"].get_by_role("button", name="fast"))
    assert board.number("design-answer") == needed["fast"]
    traces = board.traces("code-delay")
    assert traces["Pin 1: slow, 3 dB (exact)"]["y"] == traces["slow (exact)"]["y"]

    other = visit(board.page.url.partition("?")[2])  # the link carries both curves
    assert other.number("design-answer") == needed["fast"]
    other.click(other["design-codes"].get_by_role("button", name="The bound"))
    assert other.number("design-answer") == design(Scenario()).snr_db


def test_a_large_curve_stays_in_its_tab_and_another_tab_says_so(visit):
    board = upload(visit("view=code&snr_db=3"), large=LARGE)
    assert len(board.page.url) < 200
    needed = design(Scenario(), code=read_code_curve(LARGE)).snr_db
    board.click("design-tab").page.reload()
    assert board.settle().number("design-answer") == needed
    other = visit(board.page.url.partition("?")[2])
    expect(other["design-detail"]).to_contain_text("upload its file again")
    assert other["design-answer"].get_attribute("data-value") == ""
