"""`python -m scripts.record_release FOLDER` writes down what this version offers and computes.

`tests/released/` holds one such folder for each release, and every later version must honour it.
"""

import contextlib
import importlib
import inspect
import io
import json
import math
import random
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import urllc_dash
from urllc_dash import Scenario, design, evaluate, max_throughput, simulate
from urllc_dash.cli import main as urllc_dash_command

# Modules whose `__all__` is public, and the names that the docs import from elsewhere.
_EXPORTING = ("urllc_dash", "urllc_dash.codes", "urllc_dash.simulation")
_DOCUMENTED = (
    "urllc_dash.channel.frame_error:frame_errors",
    "urllc_dash.channel.model:Channel",
    "urllc_dash.cli:main",
    "urllc_dash.parameters:ParameterError",
    "urllc_dash.scenario:Scenario",
    "urllc_dash.web.app:create_app",
)
_COMMANDS = ("", "serve", "evaluate", "sweep", "simulate", "design", "reproduce")
_COMMAND_LINES = (
    "evaluate --snr-db 0 --n 100 --json",
    "evaluate --scheme vlsf --n 20 --max-frames 6 --json",
    "evaluate --snr-db 4 --code-curve examples/bch_63_30.csv --json",
    "evaluate --use-rate 2688000 --k 32B --deadline 1ms --n 640 --arrival-rate 200/s --json",
    "evaluate --preset automation --json",
    "evaluate --preset 3gpp --channel rayleigh --antennas 2 --json",
    "design --preset 3gpp --json",
    "design --preset 3gpp --joint --json",
    "design --solve-for deadline --meet both --age-limit 9000 --joint --json",
    "simulate --n 60 --packets 2e4 --seed 1 --json",
    "sweep n 60:100:20 --deadline 500",
    "sweep arrival_rate 1e-5:1e-2:log4 --columns delay_violation,age_violation",
)
_SCENARIOS, _THROUGHPUTS, _SIMULATIONS, _DESIGNS = 300, 100, 24, 12


def signature(function: Any) -> list[list[str]] | None:
    """(name, kind, default) of each argument; None for what cannot be called or inspected."""
    try:
        arguments = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [a.name, a.kind.name, "" if a.default is a.empty else repr(a.default)] for a in arguments
    ]


def find(path: str) -> Any:
    """The object at "module:name" or "module:name.attribute"."""
    module, _, names = path.partition(":")
    found = importlib.import_module(module)
    for name in names.split("."):
        found = getattr(found, name)
    return found


def output_of(line: str) -> str:
    """What the command prints."""
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
        urllc_dash_command(line.split())
    return printed.getvalue()


def flags_of(command: str) -> list[str]:
    return sorted(set(re.findall(r"(?<=\[)--?[a-z][a-z-]*", output_of(f"{command} --help"))))


def _public_paths() -> Iterator[str]:
    for module in _EXPORTING:
        yield from (f"{module}:{name}" for name in importlib.import_module(module).__all__)
    yield from _DOCUMENTED
    for name in ("Scenario", "Result", "CodeCurve"):
        members = vars(getattr(urllc_dash, name))
        yield from (f"urllc_dash:{name}.{member}" for member in members if member[0] != "_")


def _scenario(rng: random.Random) -> dict[str, Any]:
    """Fields around the useful region, so that most tails are neither 0 nor 1."""

    def between(low: float, high: float) -> float:
        return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")

    k, vlsf = round(between(4, 200)), rng.random() < 0.4
    n = max(round(k * (between(0.2, 2) if vlsf else between(1.5, 5))), 1)
    service = max(n, 2 * k)
    fields: dict[str, Any] = {
        "snr_db": round(rng.uniform(-2, 6), 1),
        "n": n,
        "k": k,
        "arrival_rate": float(f"{between(0.005, 0.9) / service:.3g}"),
        "deadline": round(service * between(1.5, 12)),
        "age_limit": round(service * between(4, 30)),
        "target": between(1e-6, 1e-1),
        "scheme": "vlsf" if vlsf else "arq",
        "max_frames": rng.choice([None, None, None, 1, 3, 10]),
        "timing": rng.choice(["sync", "sync", "async"]),
        "delay_of": rng.choice(["bulk", "packet"]),
        "policy": rng.choice(["fcfs-1", "fcfs-2", "lcfs-q", "lcfs-s"]),
    }
    if vlsf and rng.random() < 0.5:
        fields["threshold"] = round(k * math.log(2) + rng.uniform(0, 20), 2)
    if rng.random() < 0.25 and n >= 16:
        fading = {"branches": rng.randint(1, 4), "antennas": rng.randint(1, 2)}
        fields |= fading | {"channel": "rayleigh", "pilots": 0 if vlsf else rng.choice([0, 2])}
    elif not vlsf and rng.random() < 0.25:
        fields["frame_error"] = between(1e-6, 0.9)
    elif not vlsf:
        fields["bound"] = rng.choice(["rcus", "rcus", "normal", "metaconverse"])
    return fields


def simulated(scenario: Scenario) -> dict[str, float]:
    run = simulate(scenario, packets=3000, seed=7)
    names = ("load", "delay_violation", "age_violation", "undetected_error", "erasure")
    return {name: getattr(run, name).value for name in names}


def lowest_snr(scenario: Scenario) -> float | None:
    try:
        return design(scenario.replace(frame_error=None)).snr_db
    except urllc_dash.Infeasible:
        return None


def _results() -> Iterator[dict[str, Any]]:
    rng = random.Random(1)
    for number in range(_SCENARIOS):
        scenario = Scenario(**(fields := _scenario(rng)))
        row: dict[str, Any] = {"scenario": fields, "results": evaluate(scenario).to_dict()}
        if number < _THROUGHPUTS:
            row["max_throughput"] = max_throughput(scenario)
        if number < _SIMULATIONS:
            row["simulated"] = simulated(scenario)
        if number < _DESIGNS:
            row["lowest_snr"] = lowest_snr(scenario)
        yield row


def _url_keys() -> dict[str, dict[str, Any]]:
    """Each key's default, and the values at the edges of what it accepts."""
    from urllc_dash.web.state.options import KEYS

    return {
        name: {
            "default": key.text(key.default),
            "accepts": [key.text(v) for v in getattr(key, "options", getattr(key, "limits", ()))],
        }
        for name, key in KEYS.items()
    }


def _exports() -> dict[str, str]:
    from urllc_dash.exports.snippet import python_snippet
    from urllc_dash.exports.table import chart_csv
    from urllc_dash.figures.drawing import Drawing
    from urllc_dash.figures.plots.violation import violation_chart

    chart = violation_chart(Drawing(Scenario(n=60)), "deadline")
    return {"export.py.txt": python_snippet(chart), "export.csv": chart_csv(chart)}


def record(folder: Path) -> None:
    interface = {
        "names": {path: signature(find(path)) for path in _public_paths()},
        "flags": {command: flags_of(command) for command in _COMMANDS},
        "outputs": {line: output_of(line) for line in _COMMAND_LINES},
        "url_keys": _url_keys(),
    }
    sections = (
        f"{json.dumps(title)}: {{\n"
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for title, entries in interface.items()
        if isinstance(entries, dict)
    )
    files = _exports() | {
        "interface.json": "{\n" + ",\n".join(sections) + "\n}\n",
        "results.json": "[\n" + ",\n".join(map(json.dumps, _results())) + "\n]\n",
    }
    for lesson in Path(urllc_dash.__file__).with_name("lessons").glob("builtin/*.toml"):
        files[f"lessons/{lesson.name}"] = lesson.read_text(encoding="utf-8")
    (folder / "lessons").mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
