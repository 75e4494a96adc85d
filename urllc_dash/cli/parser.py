"""The `urllc-dash` command: its flags, and how bad input is reported."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from urllc_dash.analysis.design import MEET, SOLVE_FOR, Infeasible
from urllc_dash.cli import commands
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.parameters import Parameter
from urllc_dash.scenario.presets import PRESETS
from urllc_dash.scenario.units import USE_RATE
from urllc_dash.version import __version__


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
        return 1 if isinstance(error, Infeasible) else 2
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="urllc-dash",
        description="Delay and peak age of short packets. With no command, serves the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"urllc-dash {__version__}")
    parser.set_defaults(
        run=commands.serve, host="127.0.0.1", port=8050, url_prefix=None, lessons=None
    )
    _add_server_flags(parser)
    group = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, *, fields: bool = True) -> argparse.ArgumentParser:
        run = getattr(commands, name)
        sub = group.add_parser(name, help=run.__doc__, description=run.__doc__)
        sub.set_defaults(run=run)
        if fields:
            _add_scenario_flags(sub)
        if fields and name != "sweep":
            sub.add_argument("--json", action="store_true", help="print strict JSON")
        return sub

    _add_server_flags(command("serve", fields=False))
    command("evaluate")
    sweep = command("sweep")
    sweep.add_argument("field", help="the field to vary, such as n")
    sweep.add_argument(
        "values", nargs="+", help="values, or ranges FIRST:LAST[:STEP] and FIRST:LAST:logCOUNT"
    )
    sweep.add_argument("--columns", help="results to write, separated by commas (default: all)")
    sweep.add_argument("-o", "--output", type=Path, help="the CSV file (default: standard output)")
    simulate = command("simulate")
    simulate.add_argument("--packets", default="100000", help="default: 100000")
    simulate.add_argument("--seed", type=int, default=0, help="default: 0")
    design = command("design")
    for choice in (SOLVE_FOR, MEET):
        _add_flag(design, choice, default=choice.default)
    design.add_argument("--joint", action="store_true", help="also choose frame size and threshold")
    command("reproduce", fields=False).add_argument(
        "-o", "--output", type=Path, default=Path("reproduction"), help="default: ./reproduction"
    )
    return parser


def _add_server_flags(parser: argparse.ArgumentParser) -> None:
    unset = argparse.SUPPRESS
    parser.add_argument("--host", default=unset, help="default: 127.0.0.1, this computer only")
    parser.add_argument("--port", default=unset, type=int, help="default: 8050")
    parser.add_argument("--url-prefix", default=unset, help="the path behind a proxy, as /urllc/")
    parser.add_argument("--lessons", default=unset, type=Path, metavar="DIR", help="more lessons")


def _add_scenario_flags(parser: argparse.ArgumentParser) -> None:
    for parameter in (*PARAMETERS.values(), USE_RATE):
        _add_flag(parser, parameter)
    parser.add_argument("--preset", choices=PRESETS, help="start from a standard's requirement")
    parser.add_argument(
        "--code-curve", type=Path, metavar="FILE", help="a real code's frame error against SNR"
    )


def _add_flag(
    parser: argparse.ArgumentParser, parameter: Parameter, default: str | None = None
) -> None:
    text = (
        f"{parameter.help} Takes {parameter.allowed}; default {parameter.text(parameter.default)}."
    )
    flag = "--" + parameter.name.replace("_", "-")
    parser.add_argument(flag, default=default, metavar="X", help=text.replace("%", "%%"))
