"""`urllc-dash plan`."""

from argparse import Namespace
from typing import Any

from urllc_dash.analysis.design import design
from urllc_dash.analysis.evaluate import evaluate
from urllc_dash.analysis.planning.solver import NR_SOLVE_FOR
from urllc_dash.analysis.planning.words import answer_text, budget_text, ideal_answer, ideal_text
from urllc_dash.cli.printing import print_json, print_table, say
from urllc_dash.scenario.nr import NrLink
from urllc_dash.scenario.nr.fields import NR_PARAMETERS
from urllc_dash.scenario.nr.presets import NR_PRESETS


def plan(options: Namespace) -> None:
    """Plan a 5G NR link in bytes, milliseconds and resource blocks."""
    texts = {name: getattr(options, name) for name in NR_PARAMETERS}
    given = {name: NR_PARAMETERS[name].parse(t) for name, t in texts.items() if t is not None}
    link = (NR_PRESETS[options.preset].link if options.preset else NrLink()).replace(**given)
    lines: list[str] = []
    ideal: dict[str, Any] = {}
    if options.solve_for:
        field, asked = NR_SOLVE_FOR.parse(options.solve_for.replace("-", "_")), link
        link = design(
            asked, field, joint=options.joint, choose_modulation=options.choose_modulation
        )
        claimed = ideal_answer(link, field)
        lines = [f"{answer_text(link, field, asked)}.", ideal_text(claimed, field)]
        ideal = {"ideal_answer": claimed and getattr(claimed, field)}
    elif options.joint or options.choose_modulation:
        raise ValueError("--joint and --choose-modulation need --solve-for")
    result = evaluate(link)
    say(*result.caveats)
    if options.json:
        print_json({"link": vars(link), "result": result.to_dict(), **ideal})
        return
    verdict = f"The target is {'met' if result.outage <= link.target else 'missed'}."
    print(*lines or [verdict], budget_text(link), "", sep="\n")
    fields = {name: NR_PARAMETERS[name].text(value) for name, value in vars(link).items()}
    print_table(fields | {name: text for name, text in result.texts().items() if name in _SHOWN})


_SHOWN = (
    *("outage", "attempts", "bandwidth_mhz", "spectral_efficiency"),
    *("frame_error", "delay_violation", "mean_delay", "mean_frames", "load"),
)
