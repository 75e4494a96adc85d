"""What each subcommand of `urllc-dash` does. Each docstring is its line of help."""

import dataclasses
from argparse import Namespace
from typing import Any

import urllc_dash
from urllc_dash.analysis.curves import Curves
from urllc_dash.analysis.design import MEET, SOLVE_FOR
from urllc_dash.analysis.results import check_results, result_text
from urllc_dash.analysis.solving.ranking import need_of, ranked
from urllc_dash.cli.flags import Flags, report
from urllc_dash.cli.printing import print_json, print_table, say, write_csv
from urllc_dash.codes import CodeCurve, MissingSizeError, load_code_curves
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import NUMBERS, PARAMETERS
from urllc_dash.scheme import SCHEMES
from urllc_dash.simulation import Estimate
from urllc_dash.support.notation import parse_number
from urllc_dash.support.tables import text_table


def serve(options: Namespace) -> None:
    """Serve the dashboard."""
    from urllc_dash.web.serving.server import serve
    from urllc_dash.web.settings import Settings, listed_sites, port_from_environment

    given = {name: value for name in ("url_prefix", "lessons") if (value := getattr(options, name))}
    if options.embed_in is not None:
        given["embed_in"] = listed_sites(options.embed_in)
    port = port_from_environment() if options.port is None else options.port
    serve(options.host, port, dataclasses.replace(Settings.from_environment(), **given))


def evaluate(options: Namespace) -> None:
    """Print the results of one scenario."""
    flags = Flags.read(options)
    scenario = flags.scenario()
    result = urllc_dash.evaluate(scenario)
    gap = {"gap_db": urllc_dash.gap_db(flags.code, scenario)} if flags.code else {}
    say(*result.caveats)
    if options.json:
        print_json(result.to_dict() | gap)
    else:
        gaps = {name: f"{value:.6g}" for name, value in gap.items() if value is not None}
        print_table(result.texts(flags.units) | gaps)


def sweep(options: Namespace) -> None:
    """Write results against one field, as CSV."""
    flags, field = Flags.read(options), options.field.replace("-", "_")
    values = flags.values(field, options.values)
    names = check_results(options.columns.replace(",", " ").split() if options.columns else ())
    curves = Curves((flags.scenario(**{field: value}) for value in values), {field: values})
    if field in SCHEMES.foreign_fields(scheme := curves.scenarios[0].scheme):
        raise ValueError(f"{field} does nothing under scheme={scheme}: change --scheme")
    write_csv(curves.to_dict(*names), options.output)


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
        print_json(estimates | {"packets": run.packets, "notes": run.notes})
    else:
        print(run)


def design(options: Namespace) -> None:
    """Push one field as far as the target allows, and print the scenario."""
    flags = Flags.read(options)
    field, meet = SOLVE_FOR.parse(options.solve_for.replace("-", "_")), MEET.parse(options.meet)
    scenario = Scenario(**flags.fields)
    free = {"joint": options.joint, "choose_modulation": options.choose_modulation}
    scenario = urllc_dash.design(scenario, field, meet=meet, code=flags.code, **free)
    result = urllc_dash.evaluate(scenario)
    say(*result.caveats)
    if options.json:
        print_json(vars(scenario))
        return
    rows = {name: PARAMETERS[name].text(value) for name, value in vars(scenario).items()}
    for name, parameter in NUMBERS.items():
        if parameter.dimension and flags.units.use_rate:
            rows[name] += (
                f" ({flags.units.pretty(getattr(scenario, name), parameter.dimension, '', 4)})"
            )
    for name in ("delay_violation", "age_violation"):
        rows[name] = result_text(name, getattr(result, name), scenario, flags.units)
    print_table({field: rows[field]} | rows)


def rank(options: Namespace) -> None:
    """Rank real codes by the SNR that each needs for the target."""
    flags = Flags.read(options)
    sizes = {size: flags.fields.get(size) if getattr(options, size) else None for size in "nk"}
    codes: list[CodeCurve] = []
    for path in options.files:
        try:
            found = load_code_curves(path, **sizes if len(options.files) == 1 else {})
        except MissingSizeError as lacking:  # among several files, --n and --k only fill gaps
            found = load_code_curves(path, **{size: sizes[size] for size in lacking.missing})
        codes += map(report, found)
    scenario, meet = Scenario(**flags.fields), MEET.parse(options.meet)
    needs = ranked(need_of(code, scenario, meet) for code in codes)
    if options.json:
        listed = [
            {"name": code.name, "n": code.n, "k": code.k, "snr_db": snr, "at_most": at_most}
            for code, snr, at_most in needs
        ]
        print_json(listed)
    else:
        rows = ([one.code.name, str(one.code.n), str(one.code.k), one.text] for one in needs)
        print(text_table([["code", "n", "k", "SNR needed"], *rows]))


def reproduce(options: Namespace) -> None:
    """Redraw the paper's figures, and set its numbers beside ours."""
    from urllc_dash.paper.numbers import markdown_table
    from urllc_dash.paper.report import write_reproduction

    write_reproduction(options.output)
    print(f"{markdown_table()}\nThe figures and their data are in {options.output}")
