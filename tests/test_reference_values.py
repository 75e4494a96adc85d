"""Values from a separate implementation, itself spot-checked against simulation."""

import json
from pathlib import Path

import pytest

from urllc_dash import Scenario, evaluate, max_throughput

ROWS = [
    row
    for path in sorted(Path(__file__).parent.glob("*_values.json"))
    for row in json.loads(path.read_text())
]


@pytest.mark.parametrize("row", ROWS, ids=[f"{row['group']}-{i}" for i, row in enumerate(ROWS)])
def test_row(row):
    scenario = Scenario(**row["scenario"])
    result = evaluate(scenario)
    for name, expected in row["expect"].items():
        value = max_throughput(scenario) if name == "max_throughput" else getattr(result, name)
        assert value == pytest.approx(expected, rel=row["rtol"], abs=0), name
