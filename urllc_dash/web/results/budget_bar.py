"""The time budget of one packet, as a bar against its deadline."""

from dash.development.base_component import Component

from urllc_dash.analysis.planning.time_budget import Stretch, TimeBudget
from urllc_dash.support.notation import pretty_number
from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.page.widgets import div, element

_KINDS = {
    "wait": "Wait for a frame",
    "frame": "Frame",
    "feedback": "Feedback",
    "processing": "Processing",
}
_MOST_DRAWN = 41  # beyond twenty attempts the stripes would blur, so like parts are joined


def holder(id: str) -> Component:
    return div("budget", id=id, role="group", aria_label="Time budget of one packet")


def render(scene: Scene, id: str, budget: TimeBudget, deadline_ms: float, caption: str) -> None:
    totals = dict.fromkeys(_KINDS, 0.0)
    for kind, ms in budget.parts:
        totals[kind] += ms
    used = sum(totals.values())
    span = max(used, deadline_ms)
    drawn = budget.parts if len(budget.parts) <= _MOST_DRAWN else map(Stretch._make, totals.items())
    pieces = [
        element("i", className=kind, style={"width": f"{100 * ms / span:.3f}%"})
        for kind, ms in drawn
    ]
    mark = element("b", style={"left": f"{100 * deadline_ms / span:.3f}%"})
    keys = [
        element("li", f"{_KINDS[kind]} ", element("strong", pretty_number(ms)), className=kind)
        for kind, ms in totals.items()
        if ms
    ]
    rest = "Spare " if used <= deadline_ms else "Too late by "
    keys.append(
        element("li", rest, element("strong", f"{pretty_number(abs(deadline_ms - used))} ms"))
    )
    deadline = element("span", f"Deadline {pretty_number(deadline_ms, 4)} ms")
    head = div("row spread", element("span", caption, id=f"{id}-attempts"), deadline)
    scene.show(id, [head, div("bar", *pieces, mark, aria_hidden="true"), element("ul", keys)])
