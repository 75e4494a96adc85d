"""Two small bars: where the mean delay goes, and why packets fail.

A bar changes through its style alone, so that a step of a slider costs the page one render.
"""

import math

from dash.development.base_component import Component

from urllc_dash.web.exchange.scene import Scene
from urllc_dash.web.page.widgets import div, element
from urllc_dash.web.results.wording import output_text

SPLITS = {
    "delay_violation": {
        "delay_tail": "Late",
        "undetected_error": "Wrong",
        "given_up": "Given up",
        "lost_to_feedback": "Lost to feedback",
    },
    "mean_delay": {
        "mean_frame_wait": "Waiting for a frame",
        "mean_queueing": "Queueing",
        "mean_sending": "Sending",
        "mean_repeats": "Repeats",
        "mean_processing": "Processing",
    },
}


def split_bar(total: str) -> Component:
    """The bar of the readout `total`, with its key on hover, focus or tap."""
    key = div("split-key", *(element("p", label) for label in SPLITS[total].values()))
    named = {"role": "img", "tabIndex": "0", "aria_label": "Parts"}
    return div("split", key, id=f"{total}-split", **named)


def show_split(scene: Scene, total: str) -> None:
    scenario, units = scene.state.scenario, scene.state.units
    values = {output: scene.cache.value(scenario, output) for output in SPLITS[total]}
    texts = [
        output_text(o, value, scenario, units) if value else "0" for o, value in values.items()
    ]
    sizes = list(values.values())
    if math.inf in sizes:
        sizes = [float(size == math.inf) for size in sizes]
    style: dict[str, str] = {}
    end = 0.0
    for place, (size, text) in enumerate(zip(sizes, texts, strict=True), start=1):
        end += 100 * size / (sum(sizes) or 1)
        style |= {f"--end-{place}": f"{end:.1f}%", f"--text-{place}": f'"{text}"'}
    words = ", ".join(map(" ".join, zip(SPLITS[total].values(), texts, strict=True)))
    scene.props[f"{total}-split"] = {"style": style, "aria-label": words}
