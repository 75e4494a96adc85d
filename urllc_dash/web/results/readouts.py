"""A row of labelled numbers."""

from collections.abc import Mapping

from dash.development.base_component import Component

from urllc_dash.web.page.widgets import div, element


def readouts(labels: Mapping[str, str], extras: Mapping[str, Component] | None = None) -> Component:
    """For each id: its label `<id>-label`, its value `<id>` and a remark `<id>-remark`."""
    tiles = [
        div(
            "readout",
            element("dt", label, id=f"{id}-label"),
            element("dd", id=id, className="value", data_live=""),
            element("dd", id=f"{id}-remark", className="remark", data_live=""),
            *([element("dd", extras[id])] if extras and id in extras else []),
        )
        for id, label in labels.items()
    ]
    return element("dl", *tiles, className="readouts")
