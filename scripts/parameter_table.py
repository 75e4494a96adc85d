"""`python -m scripts.parameter_table` rewrites the tables in the docs that derive from the code."""

import re
from collections.abc import Iterable
from pathlib import Path

from urllc_dash.analysis.evaluate import RESULT_FIELDS
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.nr.facts import ASSUMPTIONS
from urllc_dash.scenario.nr.fields import NR_PARAMETERS
from urllc_dash.scenario.parameters import Parameter
from urllc_dash.web.state.options import OPTIONS

DOCS = Path(__file__).parents[1] / "docs"
_BLOCK = re.compile(r"<!-- (?!end)(.+?) -->\n.*?<!-- end -->", re.DOTALL)
_LIKE_OTHERS = re.compile(r"(pin|code)[2-9]|nr_(?!solve|joint|choose|preset)")


def _table(heading: str, parameters: Iterable[Parameter]) -> list[str]:
    return [
        f"| {heading} | Default | Accepts | Meaning |",
        "|---|---|---|---|",
        *(
            f"| `{p.name}` | {p.text(p.default)} | {p.allowed} | {p.help or p.label + '.'} |"
            for p in parameters
        ),
    ]


def with_tables(page: str) -> str:
    """`page`, with today's lines between each `<!-- name -->` and its `<!-- end -->`."""
    keys = (option for name, option in OPTIONS.items() if not _LIKE_OTHERS.match(name))
    results = (f"| `{name}` | {meaning} |" for name, meaning in RESULT_FIELDS.items())
    blocks = {
        "fields": _table("Field", PARAMETERS.values()),
        "fields of NrLink": _table("Field", NR_PARAMETERS.values()),
        "keys": _table("Key", keys),
        "results": ["| Field | Meaning |", "|---|---|", *results],
        "assumptions": [f"- {sentence}" for sentence in ASSUMPTIONS],
    }
    return _BLOCK.sub(
        lambda block: "\n".join([f"<!-- {block[1]} -->", *blocks[block[1]], "<!-- end -->"]), page
    )


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        path.write_text(with_tables(path.read_text(encoding="utf-8")), encoding="utf-8")
