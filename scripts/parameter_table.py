"""`python -m scripts.parameter_table` prints the tables of fields and URL keys in the reference."""

from collections.abc import Iterable

from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.parameters import Parameter
from urllc_dash.web.exchange.options import OPTIONS


def _table(heading: str, parameters: Iterable[Parameter]) -> str:
    rows = [f"| {heading} | Default | Accepts | Meaning |", "|---|---|---|---|"]
    rows += [
        f"| `{p.name}` | {p.text(p.default)} | {p.allowed} | {p.help or p.label + '.'} |"
        for p in parameters
    ]
    return "\n".join(rows) + "\n"


def tables() -> tuple[str, str]:
    later_pins = ("pin2", "pin3", "pin4")
    options = (option for name, option in OPTIONS.items() if not name.startswith(later_pins))
    return _table("Field", PARAMETERS.values()), _table("Key", options)


if __name__ == "__main__":
    print(*tables(), sep="\n")
