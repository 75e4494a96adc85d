import csv
import io
import re

import pytest
from playwright.sync_api import expect

from urllc_dash import Scenario, grid


def export(board, plot, kind):
    board.click(board[f"{plot}-card"].get_by_role("button", name="Export"))
    with board.page.expect_download() as download:
        board.page.locator(f'[data-export="{kind}:{plot}"]').click()
    board.click("close")
    return download.value.path().read_text(encoding="utf-8")


def select(board, key, value):
    board[key].select_option(value)
    return board.settle()


def test_required_snr_against_packet_size_for_three_schemes(visit):
    board = visit("view=study&n=60&deadline=400")
    select(board, "study_x", "k").type("study_xs", "8:24:8")
    select(board, "study_by", "scheme").type("study_bys", "arq, ir, vlsf")
    select(board, "study_y", "design_snr_db")
    lines = [trace["line"] for trace in board.traces("study").values()]
    assert len({line["color"] for line in lines}) == len({line["dash"] for line in lines}) == 3
    axes = {"scheme": ["arq", "ir", "vlsf"], "k": [8, 16, 24]}
    expected = grid(Scenario(n=60, deadline=400), **axes).design("snr_db").ravel().tolist()
    rows = list(csv.DictReader(io.StringIO(export(board, "study", "csv"))))
    assert [(row["scheme"], int(row["k"])) for row in rows] == [
        (scheme, k) for scheme in axes["scheme"] for k in axes["k"]
    ]
    assert [float(row["snr_db [dB]"]) for row in rows] == expected

    board["study-card"].locator(".legendtoggle").nth(1).click()
    expect(board["study-card"].locator(".scatterlayer .trace")).to_have_count(2)
    picture = export(board, "study", "svg-column")
    assert 'width="336"' in picture and "VLSF" in picture and "IR (" not in picture

    board.page.reload()
    assert [y for t in board.settle().traces("study").values() for y in t["y"]] == expected


def test_a_study_fills_in_and_can_be_stopped(visit):
    # A deadline of its own: designs that another test left in the server's cache would count too.
    link = "scheme=vlsf&deadline=310"
    board = visit(f"view=study&{link}&study_x=k&study_xs=1&study_by=none&study_y=design_snr_db")
    expect(board["study_xs-input"]).to_have_attribute("placeholder", re.compile("bits$"))
    board["study_xs-input"].fill("1:300")
    board["study_xs-input"].press("Enter")
    expect(board["study-status"]).to_contain_text(" of 300 designs")
    expect(board["study-status"]).not_to_have_attribute("data-value", re.compile("^[012]$"))
    board.click("work-button")
    done = board.number("study-status")
    (trace,) = board.traces("study").values()
    assert sum(y is not None for y in trace["y"]) == pytest.approx(done) and done < 300
    expect(board["work-button"]).to_have_text("Resume")
    board.type("study_xs", "1:401")
    expect(board["study-problem"]).to_contain_text("at most 400 designs")
