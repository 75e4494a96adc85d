import pytest

from benchmarks.harness import ROOT
from urllc_dash.paper.figures import FIGURES
from urllc_dash.paper.numbers import comparisons, markdown_table


def test_our_numbers_against_the_papers():
    rows = {row.quantity: row for row in comparisons()}
    assert rows.pop("Delay violation, n = 60").ours == pytest.approx(1.93e-2, rel=5e-3)
    assert rows.pop("Network calculus low by (%), n = 99").ours == pytest.approx(27, abs=0.5)
    assert len(rows) == 8
    for row in rows.values():
        assert row.ours == pytest.approx(row.printed, rel=0.08)


def test_the_docs_hold_todays_table():
    assert markdown_table() in (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")


def test_a_preset_takes_the_stated_value_where_there_is_one():
    assert FIGURES["throughput"].scenario.snr_db == 0
    assert (FIGURES["age"].scenario.k, FIGURES["age"].scenario.n) == (25, 50)
