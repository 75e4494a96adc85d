"""What each subcommand of `urllc-dash` does. Each docstring is its line of help."""

import dataclasses
import json
import sys
from argparse import Namespace
from typing import Any

import urllc_dash
from urllc_dash.analysis.curves import Curves
from urllc_dash.analysis.design import MEET, SOLVE_FOR
from urllc_dash.analysis.evaluate import RESULT_FIELDS, resolution
from urllc_dash.cli.flags import Flags, sweep_values
from urllc_dash.exports.table import csv_text
from urllc_dash.protocol.feedback import can_erase
from urllc_dash.queueing.delay import DelayParts
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS, PARAMETERS
from urllc_dash.scenario.units import Units
from urllc_dash.scheme import SCHEMES, scheme_of
from urllc_dash.simulation import Estimate
from urllc_dash.support.notation import for_json, parse_number, plain_number, quoted

_TIMES = (
    "mean_delay",
    "mean_peak_age",
    "update_period",
    *(f"mean_{p}" for p in DelayParts._fields),
)
_COUNTS = ("threshold", "age_threshold", "load", "gap_db", "mean_frames", "losses_in_a_row")
# A column keeps its place from release to release, so later results follow the throughputs.
_FIRST_LATER = list(RESULT_FIELDS).index("given_up")
_COLUMNS = (
    *list(RESULT_FIELDS)[:_FIRST_LATER],
    *("max_throughput", "network_calculus_throughput"),
    *list(RESULT_FIELDS)[_FIRST_LATER:],
)


def serve(options: Namespace) -> None:
    """Serve the dashboard."""
    from urllc_dash.web.serving.server import serve
    from urllc_dash.web.settings import Settings

    given = {name: value for name in ("url_prefix", "lessons") if (value := getattr(options, name))}
    serve(options.host, options.port, dataclasses.replace(Settings.from_environment(), **given))


def evaluate(options: Namespace) -> None:
    """Print the results of one scenario."""
    flags = Flags.read(options)
    scenario = flags.scenario()
    result = urllc_dash.evaluate(scenario)
    values = {name: getattr(result, name) for name in RESULT_FIELDS}
    if flags.code:
        values["gap_db"] = urllc_dash.gap_db(flags.code, scenario)
    if options.json:
        _print_json(values)
    else:
        shown = {name: value for name, value in values.items() if value is not None}
        _print_table(
            {name: _result_text(name, v, scenario, flags.units) for name, v in shown.items()}
        )
        _print_notes(flags.code.notes if flags.code else ())


def sweep(options: Namespace) -> None:
    """Write results against one field, as CSV."""
    flags, field = Flags.read(options), options.field.replace("-", "_")
    values = sweep_values(field, options.values, flags.units)
    names = [name.strip() for name in options.columns.split(",")] if options.columns else _COLUMNS
    if unknown := set(names) - set(_COLUMNS):
        raise ValueError(f"columns must be among {', '.join(_COLUMNS)}, not {quoted(min(unknown))}")
    curves = Curves(flags.scenario(**{field: value}) for value in values)
    if field in SCHEMES.foreign_fields(scheme := curves.scenarios[0].scheme):
        raise ValueError(f"{field} does nothing under scheme={scheme}: change --scheme")
    columns = {field: values}
    for name in names:
        column = getattr(curves, name)
        heading = f"{name}_used" if name == field else name
        columns[heading] = [None] * len(values) if column is None else column.tolist()
    text = csv_text([columns, *zip(*columns.values(), strict=True)])
    if options.output:
        options.output.write_text(text, encoding="utf-8")
    else:
        sys.stdout.write(text)


def simulate(options: Namespace) -> None:
    """Simulate one scenario, with 95 percent confidence intervals."""
    try:
        packets: Any = parse_number(options.packets, grouping=True)
    except ValueError as error:
        raise ValueError(f"packets: {error}") from None
    run = urllc_dash.simulate(Flags.read(options).scenario(), packets=packets, seed=options.seed)
    found = {name: value for name, value in vars(run).items() if isinstance(value, Estimate)}
    if options.json:
        estimates = {name: vars(estimate) for name, estimate in found.items()}
        _print_json(estimates | {"packets": run.packets, "notes": run.notes})
    else:
        _print_table(
            {k: f"{v.value:<10.4g} ({v.low:.4g} to {v.high:.4g})" for k, v in found.items()}
        )
        _print_notes(run.notes)


def design(options: Namespace) -> None:
    """Push one field as far as the target allows, and print the scenario."""
    flags = Flags.read(options)
    field, meet = SOLVE_FOR.parse(options.solve_for.replace("-", "_")), MEET.parse(options.meet)
    scenario = Scenario(**flags.fields)
    scenario = urllc_dash.design(scenario, field, meet=meet, joint=options.joint, code=flags.code)
    if options.json:
        _print_json(vars(scenario))
        return
    rows = {name: PARAMETERS[name].text(value) for name, value in vars(scenario).items()}
    for name, parameter in NUMBERS.items():
        if parameter.dimension and flags.units.use_rate:
            rows[name] += (
                f" ({flags.units.pretty(getattr(scenario, name), parameter.dimension, '', 4)})"
            )
    result = urllc_dash.evaluate(scenario)
    for name in ("delay_violation", "age_violation"):
        rows[name] = _result_text(name, getattr(result, name), scenario, flags.units)
    _print_table({field: rows[field]} | rows)
    _print_notes(flags.code.notes if flags.code else ())


def reproduce(options: Namespace) -> None:
    """Redraw the paper's figures, and set its numbers beside ours."""
    from urllc_dash.paper.numbers import markdown_table
    from urllc_dash.paper.report import write_reproduction

    write_reproduction(options.output)
    print(f"{markdown_table()}\nThe figures and their data are in {options.output}")


def _result_text(name: str, value: float, scenario: Scenario, units: Units) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if name in _TIMES:
        factor, unit = units.scale("time", "channel uses")
        return f"{value * factor:.6g} {unit}"
    impossible = {
        "undetected_error": not scheme_of(scenario).can_be_wrong,
        "erasure": not can_erase(scenario),
        "given_up": scenario.max_frames is None,
        "lost_to_feedback": not scenario.missed_nack,
        "frame_error": scenario.frame_error == 0,
    }.get(name)
    if name not in _COUNTS and value < resolution(scenario) and not impossible:
        return f"< {plain_number(resolution(scenario))}"
    return f"{value:.6g}"


def _print_table(rows: dict[str, str]) -> None:
    width = max(map(len, rows))
    sys.stdout.writelines(f"{name:<{width}}  {text}\n" for name, text in rows.items())


def _print_notes(notes: tuple[str, ...]) -> None:
    sys.stdout.writelines(f"{note}\n" for note in notes)


def _print_json(values: dict[str, Any]) -> None:
    print(json.dumps(for_json(values), indent=2, allow_nan=False))
