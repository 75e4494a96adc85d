"""What a release offered keeps working. Each folder here is one release's record."""

import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.harness import ROOT
from scripts.record_release import find, flags_of, lowest_snr, output_of, signature, simulated
from urllc_dash import Scenario, evaluate, max_throughput
from urllc_dash.analysis.evaluate import resolution
from urllc_dash.exports.table import chart_csv
from urllc_dash.figures.drawing import Drawing
from urllc_dash.figures.plots.violation import violation_chart
from urllc_dash.lessons.files import read_lesson
from urllc_dash.web.state.options import KEYS

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
BY_NAME = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")


def recorded(section):
    return [
        pytest.param(key, value, id=f"{release.name} {key}")
        for release in RELEASES
        for key, value in json.loads((release / "interface.json").read_text())[section].items()
    ]


def assert_holds(old, new, floor=1e-20):
    """Every key of `old` is in `new` with the same value; `new` may have more."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_holds(value, new[key], floor)
    elif isinstance(old, float):
        assert new == pytest.approx(old, rel=1e-6, abs=1e-6 * floor)
    else:
        assert new == old


def assert_same_table(old, new):
    """New columns may only follow the old ones, since a reader may count them."""
    before, after = (list(csv.reader(io.StringIO(text))) for text in (old, new))
    assert after[0][: len(before[0])] == before[0]
    for old_row, new_row in zip(before[1:], after[1:], strict=True):
        for heading, old_cell, new_cell in zip(before[0], old_row, new_row, strict=False):
            if heading != "version" and old_cell != new_cell:
                assert_holds(float(old_cell), float(new_cell))


@pytest.mark.parametrize(("path", "old"), recorded("names"))
def test_a_public_name_takes_its_arguments(path, old):
    new = signature(find(path))
    if old is None:
        return
    positional = [argument for argument in old if argument[1].startswith("POSITIONAL")]
    assert [a[0] for a in new[: len(positional)]] == [a[0] for a in positional]
    now = {name: (kind, default) for name, kind, default in new}
    for name, kind, default in old:
        assert now[name][0] == kind or now[name][0] == "POSITIONAL_OR_KEYWORD"
        assert now[name][1] == default or not default
    added = [argument for argument in new if argument[0] not in {a[0] for a in old}]
    assert all(default or kind not in BY_NAME for _, kind, default in added)


@pytest.mark.parametrize(("command", "flags"), recorded("flags"))
def test_a_command_keeps_its_flags(command, flags):
    assert flags and set(flags) <= set(flags_of(command))


@pytest.mark.parametrize(("line", "old"), recorded("outputs"))
def test_a_command_line_prints_the_same_keys_and_columns(line, old, monkeypatch):
    monkeypatch.chdir(ROOT)
    if "--json" in line:
        assert_holds(json.loads(old), json.loads(output_of(line)))
    else:
        assert_same_table(old, output_of(line))


@pytest.mark.parametrize(("key", "old"), recorded("url_keys"))
def test_a_url_key_keeps_its_default_and_its_values(key, old):
    assert KEYS[key].text(KEYS[key].default) == old["default"]
    assert [KEYS[key].text(KEYS[key].parse(text)) for text in old["accepts"]] == old["accepts"]


@pytest.mark.parametrize("part", range(6))
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_results_are_unchanged(release, part):
    later = {"max_throughput": max_throughput, "simulated": simulated, "lowest_snr": lowest_snr}
    for row in json.loads((release / "results.json").read_text())[part::6]:
        scenario = Scenario(**row["scenario"])
        assert_holds(row["results"], evaluate(scenario).to_dict(), resolution(scenario))
        for name in later.keys() & row.keys():
            assert_holds(row[name], later[name](scenario))


@pytest.mark.parametrize(
    "path",
    [path for release in RELEASES for path in sorted(release.glob("lessons/*"))],
    ids=lambda path: path.name,
)
def test_a_stored_lesson_opens_and_its_claims_hold(path):
    assert all(step.claim for step in read_lesson(path, check=True).steps)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_an_exported_script_recomputes_the_exported_table(release):
    printed = subprocess.check_output(
        [sys.executable, release / "export.py.txt"],
        text=True,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
    )
    stored = (release / "export.csv").read_text(encoding="utf-8")
    rows = list(csv.reader(io.StringIO(stored)))[1:]
    for line, row in zip(printed.splitlines(), rows, strict=True):
        point = [float(cell or "nan") for cell in row[2:4]]
        assert list(map(float, line.split("\t")[1:])) == pytest.approx(point, 1e-6, 0, nan_ok=True)
    assert_same_table(stored, chart_csv(violation_chart(Drawing(Scenario(n=60)), "deadline")))


def test_the_wsgi_application_is_app_server():
    program = "from app import server; print(server.test_client().get('/healthz').status_code)"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT).strip() == b"200"
