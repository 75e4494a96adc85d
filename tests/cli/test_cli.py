import csv
import io
import json
import re
from pathlib import Path

import pytest

from urllc_dash import (
    NrLink,
    Scenario,
    design,
    evaluate,
    load_code_curve,
    max_throughput,
    simulate,
    sweep,
)
from urllc_dash.cli import main

SAMPLE = str(Path(__file__).parents[2] / "examples" / "bch_63_30.csv")


@pytest.fixture
def run(capsys):
    def run(line, *more, status=0):
        assert main([*line.split(), *more]) == status
        out, err = capsys.readouterr()
        return err if status else out

    return run


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_evaluate_prints_the_result_as_strict_json(run):
    found = strict(run("evaluate --snr-db -1e0 --n 20 --arrival-rate 0,5 --scheme VLSF --json"))
    assert found == evaluate(Scenario(snr_db=-1, n=20, arrival_rate=0.5, scheme="vlsf")).to_dict()
    assert found["mean_delay"] is None


def test_evaluate_shows_no_noise(run):
    assert re.search(r"frame_error +< 1e-20", run("evaluate --snr-db 6 --n 200"))
    floored = run("evaluate --snr-db 15 --channel rayleigh --branches 8 --antennas 4")
    assert re.search(r"frame_error +< 1e-9\nundetected_error +0\n", floored)


@pytest.mark.parametrize(
    ("flags", "deadline"), [("", 2688), ("--channel rayleigh", 1344), ("--use-rate 2e6", 2000)]
)
def test_a_preset_keeps_its_millisecond(run, flags, deadline):
    solved = strict(run(f"design --preset 3gpp --target 0.3 --json {flags}"))
    assert solved["deadline"] == deadline


def test_real_units_and_presets(run):
    typed = run("evaluate --use-rate 2688000 --k 32B --deadline 1ms --n 640 --json")
    assert strict(typed) == evaluate(Scenario(k=256, deadline=2688, n=640)).to_dict()
    assert re.search(r"mean_delay +0\.2\d+ ms", run("evaluate --preset 3gpp"))


@pytest.mark.parametrize(
    ("words", "field", "values"),
    [
        ("n 40:44:2 91", "n", [40, 42, 44, 91]),
        ("deadline 1ms:2ms:0.5ms --use-rate 1e6", "deadline", [1000, 1500, 2000]),
        ("snr-db -1:0:0.5", "snr_db", [-1, -0.5, 0]),
        ("arrival_rate 1e-5:1e-3:log3", "arrival_rate", [1e-5, 1e-4, 1e-3]),
    ],
)
def test_sweep_writes_csv(run, words, field, values):
    rows = list(csv.DictReader(io.StringIO(run(f"sweep {words}"))))
    assert [float(row[field]) for row in rows] == values
    expected = sweep(Scenario(), field, values).delay_violation.tolist()
    assert [float(row["delay_violation"]) for row in rows] == expected
    assert {row["threshold"] for row in rows} == {""}


def test_sweep_to_a_file_with_chosen_columns(run, tmp_path):
    run("sweep n 91 --columns max_throughput -o", str(tmp_path / "out.csv"))
    assert (
        tmp_path / "out.csv"
    ).read_text() == f"n,max_throughput\n91,{max_throughput(Scenario())}\n"


def test_simulate(run):
    found = strict(run("simulate --n 60 --packets 2e4 --seed 3 --json"))
    assert found["delay_violation"] == vars(simulate(Scenario(n=60), 20_000, 3).delay_violation)
    assert "no steady state" in run("simulate --arrival-rate 0.5 --packets 5,000")


def test_design(run):
    solved = Scenario(**strict(run("design --solve-for arrival-rate --joint --json")))
    assert solved == design(Scenario(), "arrival_rate", joint=True)
    assert run("design --preset 3gpp").startswith("snr_db")
    assert "unstable" in run("design --arrival-rate 0.5", status=1)


def test_a_code_curve(run):
    found = strict(run("evaluate --snr-db 4 --json --code-curve", SAMPLE))
    scenario = load_code_curve(SAMPLE).apply(Scenario(snr_db=4))
    assert found == evaluate(scenario).to_dict() | {"gap_db": pytest.approx(1.98, abs=0.01)}
    assert "observed from -5 to 10 dB" in run("evaluate --snr-db 12 --code-curve", SAMPLE, status=2)


def test_a_design_with_a_real_code_finds_its_lowest_snr(run):
    solved = Scenario(**strict(run("design --json --code-curve", SAMPLE)))
    further = load_code_curve(SAMPLE).apply(Scenario(snr_db=solved.snr_db - 0.01))
    assert evaluate(solved).delay_violation <= 1e-3 < evaluate(further).delay_violation


def test_reproduce_writes_figures_that_open_offline(run, tmp_path):
    printed = run("reproduce -o", str(tmp_path))
    assert "Disagrees" in printed
    for name in ("deadline", "throughput", "threshold", "schemes", "age"):
        page = (tmp_path / f"{name}.html").read_text(encoding="utf-8")
        assert re.findall(r'<script[^>]* src="([^"]+)"', page) == ["plotly.min.js"]
        assert len((tmp_path / f"{name}.csv").read_text(encoding="utf-8").splitlines()) > 100
    assert (tmp_path / "plotly.min.js").exists() and (tmp_path / "numbers.csv").exists()


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("evaluate --n 0", "n must be"),
        ("evaluate --snr-db nan", "snr_db must be"),
        ("evaluate --snr-db -99", "not '-99'"),
        ("evaluate --snr 1", "--snr"),
        ("evaluate --deadline 1ms", "use_rate"),
        ("evaluate --channel rayleigh --scheme vlsf --pilots 2", "pilots=2"),
        ("evaluate --code-curve nowhere.csv", "nowhere.csv"),
        ("sweep size 1", "field must be"),
        ("sweep n 9:1", "rising"),
        ("sweep snr_db 0:1:1e-9", "points"),
        ("sweep n 1 --columns delay", "columns"),
        ("sweep n 91 -o no/such/folder.csv", "folder.csv"),
        ("simulate --packets many", "packets"),
        ("simulate --seed -1", "seed must be"),
        ("design --solve-for policy", "solve_for"),
        ("--port 99999", "port"),
        ("--port -1", "port must be"),
        ("--url-prefix a?b", "url_prefix"),
        ("--port 0 --lessons nowhere", "nowhere"),
        ("sweep threshold 20:22", "--scheme"),
        ("--snr-db 1", "after a command"),
        ("dance", "dance"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(run, line, named):
    message = run(line, status=2)
    assert named in message and message.count("\n") == 1


def test_a_study_writes_the_librarys_grid_and_shows_progress(capsys):
    assert (
        main(
            [
                "study",
                "--vary",
                "k",
                "16",
                "32",
                "--vary",
                "scheme",
                "arq",
                "ir",
                "--solve-for",
                "snr-db",
                "--jobs",
                "2",
            ]
        )
        == 0
    )
    out, err = capsys.readouterr()
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [float(row["snr_db"]) for row in rows] == [
        design(Scenario(k=int(row["k"]), scheme=row["scheme"])).snr_db for row in rows
    ]
    assert len(rows) == 4 and "4 of 4 cells" in err


def test_a_study_of_results_has_a_row_for_each_cell(run):
    rows = list(csv.DictReader(io.StringIO(run("study --vary snr_db -1:1 --vary n 60 91"))))
    assert (len(rows), rows[-1]["snr_db"], rows[-1]["n"]) == (6, "1.0", "91")
    assert float(rows[-1]["delay_violation"]) == pytest.approx(evaluate(Scenario()).delay_violation)
    assert "does nothing" in run("study --vary threshold 20 30", status=2)
    assert "jobs must be" in run("study --vary n 20 --jobs 0", status=2)


def test_a_plan_is_the_librarys_and_says_what_to_change(run):
    found = strict(run("plan --preset 3gpp --snr-db 3 --solve-for resource-blocks --json"))
    assert found["link"] == vars(design(NrLink(snr_db=3), "resource_blocks"))
    assert found["ideal_answer"] < found["link"]["resource_blocks"]
    assert "target is missed" in run("plan --resource-blocks 4")
    refusal = run("plan --deadline-ms 0.3 --solve-for snr_db", status=1)
    assert "Not even one attempt" in refusal and "With " in refusal
    assert "spacing must be" in run("plan --spacing 240", status=2)


@pytest.mark.parametrize(
    "line",
    [
        *("evaluate", "evaluate --json", "design --json", "simulate --packets 1000 --json"),
        *("sweep deadline 200", "study --vary deadline 200"),
    ],
)
def test_every_command_reports_what_it_read(line, capsys):
    assert main([*line.split(), "--code-curve", SAMPLE]) == 0
    out, err = capsys.readouterr()
    assert "n = 63, k = 30" in err and "Read" not in out


def test_one_of_several_curves_is_chosen_and_all_are_ranked(run, tmp_path):
    path = tmp_path / "two.csv"
    path.write_text("(64, 32) code\nsnr_db,FER slow,FER fast\n0,0.6,0.3\n3,0.03,0.003\n6,1e-4,1e-6")
    assert "choose by name" in run("evaluate --code-curve", str(path), status=2)
    found = strict(run("evaluate --snr-db 3 --json --curve fast --code-curve", str(path)))
    assert found["frame_error"] == pytest.approx(0.003)
    fast, slow = strict(run("rank --json", str(path)))
    assert (fast["name"], slow["name"]) == ("fast", "slow")
    assert slow["snr_db"] == design(Scenario(), code=load_code_curve(path, curve="slow")).snr_db


def test_real_units_do_not_serve_real_and_complex_uses_at_once(run):
    assert "cannot be mixed" in run("sweep channel biawgn awgn --preset 3gpp", status=2)
