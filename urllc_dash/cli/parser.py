"""The `urllc-dash` command: its flags, and how bad input is reported."""

import argparse
import contextlib
import io
import os
import re
import sys
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NoReturn

from urllc_dash.analysis.design import MEET, SOLVE_FOR, Infeasible
from urllc_dash.analysis.planning.solver import NR_SOLVE_FOR
from urllc_dash.analysis.planning.words import remedy_text
from urllc_dash.analysis.results import HEADLINES
from urllc_dash.cli import commands
from urllc_dash.cli.plan import plan
from urllc_dash.cli.printing import say
from urllc_dash.cli.study import study
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.nr.fields import NR_PARAMETERS
from urllc_dash.scenario.nr.presets import NR_PRESETS
from urllc_dash.scenario.parameters import Parameter
from urllc_dash.scenario.presets import PRESETS
from urllc_dash.scenario.units import USE_RATE
from urllc_dash.version import __version__

_VALUES = "values, or ranges FIRST:LAST[:STEP] and FIRST:LAST:logCOUNT"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings, allow_abbrev=False)
        # Otherwise "-1e0", "-2,5" and "-5:5" would be taken for flags.
        self._negative_number_matcher = re.compile(r"-[\d.,]")

    def error(self, message: str) -> NoReturn:
        if message.startswith("argument COMMAND"):
            message += "; the flags of a scenario go after a command"
        raise ValueError(message)


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status 2 is for bad input, and 1 for a design that nothing meets."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        options = _parser().parse_args(arguments)
        options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, OSError) as error:
        print(f"urllc-dash: {' '.join(str(error).split())}", file=sys.stderr)
        if isinstance(error, Infeasible):
            _offer_remedy(error)
        return 1 if isinstance(error, Infeasible) else 2
    except KeyboardInterrupt:
        return 130
    return 0


def _offer_remedy(error: Infeasible) -> None:
    with contextlib.suppress(KeyboardInterrupt, ValueError):
        for remedy in islice(error.remedies(), 1):
            say(f"{remedy_text(remedy, error.field)}.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="urllc-dash",
        description="Delay and peak age of short packets. With no command, serves the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"urllc-dash {__version__}")
    parser.set_defaults(
        run=commands.serve,
        host="127.0.0.1",
        port=None,
        url_prefix=None,
        lessons=None,
        embed_in=None,
    )
    _add_server_flags(parser)
    group = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(run: Callable[[Any], None], *flags: Callable[[Any], None]) -> Any:
        sub = group.add_parser(run.__name__, help=run.__doc__, description=run.__doc__)
        sub.set_defaults(run=run)
        for add in flags:
            add(sub)
        return sub

    of_scenario = _add_scenario_flags, _add_code_flags
    command(commands.serve, _add_server_flags)
    command(commands.evaluate, *of_scenario, _add_json)
    sweep = command(commands.sweep, *of_scenario, _add_output)
    sweep.add_argument("field", help="the field to vary, such as n")
    sweep.add_argument("values", nargs="+", help=_VALUES)
    sweep.add_argument("--columns", help="results to write, separated by commas (default: all)")
    _add_study_flags(command(study, *of_scenario, _add_output, _add_freedoms))
    simulate = command(commands.simulate, *of_scenario, _add_json)
    simulate.add_argument("--packets", default="100000", help="default: 100000")
    simulate.add_argument("--seed", type=int, default=0, help="default: 0")
    design = command(commands.design, *of_scenario, _add_json, _add_freedoms)
    for choice in (SOLVE_FOR, MEET):
        _add_flag(design, choice, default=choice.default)
    command(plan, _add_plan_flags, _add_json, _add_freedoms)
    rank = command(commands.rank, _add_scenario_flags, _add_json)
    rank.add_argument("files", nargs="+", type=Path, metavar="FILE", help="with one curve or many")
    rank.set_defaults(code_curve=None, curve=None)
    _add_flag(rank, MEET, default=MEET.default)
    command(commands.reproduce).add_argument(
        "-o", "--output", type=Path, default=Path("reproduction"), help="default: ./reproduction"
    )
    return parser


def _add_server_flags(parser: argparse.ArgumentParser) -> None:
    unset = argparse.SUPPRESS
    parser.add_argument("--host", default=unset, help="default: 127.0.0.1, this computer only")
    parser.add_argument("--port", default=unset, type=int, help="default: $PORT, or 8050")
    parser.add_argument("--url-prefix", default=unset, help="the path behind a proxy, as /urllc/")
    parser.add_argument("--lessons", default=unset, type=Path, metavar="DIR", help="more lessons")
    parser.add_argument(
        "--embed-in", default=unset, metavar="SITES", help="that may frame the page, with commas"
    )


def _add_scenario_flags(parser: argparse.ArgumentParser) -> None:
    for parameter in (*PARAMETERS.values(), USE_RATE):
        _add_flag(parser, parameter)
    parser.add_argument(
        "--preset",
        choices=PRESETS,
        help="start from a standard's requirement on the ideal link; `plan` has the real one",
    )


def _add_code_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--code-curve", type=Path, metavar="FILE", help="a real code's frame error against SNR"
    )
    parser.add_argument("--curve", help="which of the file's curves, by name or number")


def _add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print strict JSON")


def _add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, help="the CSV file (default: standard output)")


def _add_freedoms(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--joint",
        action="store_true",
        help="also choose frame size and threshold; in a plan, frame length and modulation",
    )
    parser.add_argument(
        "--choose-modulation", action=argparse.BooleanOptionalAction, help="whatever --joint says"
    )


def _add_study_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--vary",
        nargs="+",
        action="append",
        required=True,
        metavar=("FIELD", "VALUES"),
        help=f"a field and its {_VALUES}; once for each field",
    )
    parser.add_argument(
        "--columns", help=f"results to write, or all (default: {','.join(HEADLINES)})"
    )
    parser.add_argument("--solve-for", metavar="X", help=f"write a design: {SOLVE_FOR.allowed}")
    _add_flag(parser, MEET, default=MEET.default)
    parser.add_argument("--jobs", type=int, default=1, help="processes to use (default: 1)")
    parser.add_argument("--quiet", action="store_true", help="show no progress")


def _add_plan_flags(parser: argparse.ArgumentParser) -> None:
    for parameter in NR_PARAMETERS.values():
        _add_flag(parser, parameter)
    parser.add_argument("--preset", choices=NR_PRESETS, help="start from a standard's requirement")
    parser.add_argument(
        "--solve-for",
        metavar="X",
        help=f"{NR_SOLVE_FOR.allowed} (default: check the link as it is)",
    )


def _add_flag(
    parser: argparse.ArgumentParser, parameter: Parameter, default: str | None = None
) -> None:
    text = (
        f"{parameter.help} Takes {parameter.allowed}; default {parameter.text(parameter.default)}."
    )
    flag = "--" + parameter.name.replace("_", "-")
    parser.add_argument(flag, default=default, metavar="X", help=text.replace("%", "%%"))
