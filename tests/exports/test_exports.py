"""Exports of every plot on the page, against the figure that the page draws."""

import csv
import html
import io
import shutil
import subprocess

import numpy as np
import pytest
from flask import Flask

from benchmarks.harness import until_complete
from urllc_dash import Scenario, __version__, evaluate
from urllc_dash.exports.table import csv_text
from urllc_dash.lessons.files import load_lessons
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.nr.fields import NR_PARAMETERS
from urllc_dash.web.exchange.reply import respond
from urllc_dash.web.page.plots import METHODS
from urllc_dash.web.serving.store import Store
from urllc_dash.web.settings import Settings

NAME = r"=1+1 <b> 50% \x"
PIN = {"pin1": NAME, "pin1_at": "n=60&snr_db=2"}
MAPS = ("map", "plan")
WITHOUT_PINS = ("plan", "study", "mean-delay")
VIEWS = {
    "violation": {"band": "on"},
    "throughput": {"use_rate": "2e6"},
    "threshold": {"overlay": "on", "n": "20"},
    "age": {"use_rate": "2e6", "age_x": "age_limit"},
    "mean-delay": {"lesson": "same-mean", "guess": "1"},
    "frame-error": {"lesson": "capacity", "guess": "1"},
    "map": {"view": "design"},
    "plan": {"view": "design", "mode": "nr"},
    "study": {"view": "study"},
    **{plot: {"view": "code", "code": "sample"} for plot in METHODS if plot.startswith("code")},
    **{plot: {"view": "simulate", "packets": "5000"} for plot in METHODS if plot.endswith("tail")},
    **{plot: {"view": "paper", "figure": plot[6:]} for plot in METHODS if plot.startswith("paper")},
}


@pytest.fixture(scope="module")
def export():
    store, lessons = Store(Flask(__name__), Settings()), load_lessons()

    def export(plot, kind):
        request = {"set": PIN | VIEWS[plot], "export": f"{kind}:{plot}", "data": {"running": True}}
        reply = until_complete(lambda **asked: respond(asked, lessons, store), **request)
        traces = reply["plots"][plot]["figure"]["data"]
        return reply["download"]["text"], [one for one in traces if one["type"] == "scatter"]

    return export


def points(traces):
    return [
        (html.unescape(t["name"]), x, y)
        for t in traces
        for x, y in zip(t["x"], t["y"], strict=True)
    ]


def test_every_plot_is_covered():
    assert VIEWS.keys() == METHODS.keys()


@pytest.mark.parametrize("plot", METHODS)
def test_csv_equals_the_plotted_data(export, plot):
    text, traces = export(plot, "csv")
    header, *rows = csv.reader(io.StringIO(text))
    rows = [row for row in rows if plot not in MAPS or " dB (" not in row[0]]
    assert [(r[0], float(r[2]), float(r[3]) if r[3] else None) for r in rows] == points(traces)
    own = {*NR_PARAMETERS} - {"resource_blocks"} if plot == "plan" else set()
    fields = {*PARAMETERS, "version", *own}
    assert set(header[-len(fields) :]) == fields
    assert rows[0][header.index("version")] == __version__
    assert all(heading.endswith("]") for heading in header[2:4])
    assert any(row[0].startswith(f"Pin 1: {NAME}") for row in rows) == (plot not in WITHOUT_PINS)


def test_a_csv_row_holds_the_whole_scenario_of_its_point(export):
    for row in list(csv.DictReader(io.StringIO(export("violation", "csv")[0])))[60::45]:
        scenario = Scenario(
            **{name: parameter.parse(row[name]) for name, parameter in PARAMETERS.items()}
        )
        assert float(row["delay_violation [probability]"]) == pytest.approx(
            evaluate(scenario).delay_violation
        )


def test_no_csv_cell_starts_a_formula():
    assert csv_text([["=1+1", "@x", -1.5, None]]) == "'=1+1,'@x,-1.5,\n"


@pytest.mark.parametrize("plot", METHODS)
def test_the_snippet_recomputes_and_draws_the_plotted_data(
    export, plot, capsys, monkeypatch, tmp_path
):
    monkeypatch.chdir(tmp_path)
    (text, traces), names = export(plot, "py"), {}
    exec(text, names)
    curves = [curve for curve in names["curves"] if plot not in MAPS or " dB (" not in curve[0]]
    assert [label for label, _, _ in curves] == [html.unescape(trace["name"]) for trace in traces]
    for (_, x, y), trace in zip(curves, traces, strict=True):
        np.testing.assert_allclose(
            [x, y], np.array([trace["x"], trace["y"]], dtype=float), rtol=1e-7
        )
    assert capsys.readouterr().out.count("\n") >= len(points(traces))
    drawn = [trace for trace in names["figure"].data if trace.type == "scatter"]
    assert [(one.line.color, list(one.x)) for one in drawn] == [
        (trace.get("line", {}).get("color"), pytest.approx(trace["x"])) for trace in traces
    ]
    assert [path.suffix for path in tmp_path.iterdir()] == [".html"]


def test_a_pins_name_stays_text_in_tex_and_in_the_legend(export):
    text, traces = export("violation", "tex")
    assert r"{=1+1 \textless{}b\textgreater{} 50\% \textbackslash{}x" in text
    assert r"Pin 1: =1+1 &lt;b&gt; 50% \x (RCUs bound)" in [trace["name"] for trace in traces]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("plot", ["violation", "throughput", "threshold", "map", "delay-tail"])
def test_pgfplots_compiles(export, plot, tmp_path):
    (tmp_path / "plot.tex").write_text(export(plot, "tex")[0], encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "plot.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-1500:]
