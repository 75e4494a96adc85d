"""Words that explain themselves. The page's script shows a `data-tip` on hover, focus or tap."""

from typing import Any

from dash.development.base_component import Component

from urllc_dash.scenario.parts import REGISTRIES
from urllc_dash.web.page.widgets import element

OUTPUT_MEANINGS = {
    "max_throughput": "The most information that the source could send and still meet the delay "
    "target.",
    "load": "The share of time that the link is taken. From 1 on, the queue grows without end.",
    "frame_error": "The chance that the first frame of a packet is not decoded.",
    "undetected_error": "The chance that the receiver stops on a wrong message.",
    "mean_delay": "The mean time that a packet needs until it is delivered.",
    "delay_violation": "The chance that a packet is late, wrong or lost.",
    "age_violation": "The chance that the receiver's newest data has reached the age limit when "
    "the next update arrives, or that this update is wrong or lost.",
}


def meaning(field: str, name: Any) -> str:
    """What the part `name` among those of `field` is, if it says so."""
    return getattr(REGISTRIES[field][name], "summary", "") if field in REGISTRIES else ""


def term(id: str, css: str = "term") -> Component:
    """For a `packed` part. Its text and its `data-tip` come with each reply."""
    return element("span", id=id, className=css, tabIndex="0")
