"""The floor: a bare Dash app that returns ready-made figures, behind the same kind of gate.

Run as `python -m benchmarks.floor FIGURES.json PORT`.
"""

import json
import sys
from pathlib import Path
from typing import Any

from dash import Dash, Input, Output, dcc, html
from waitress import serve

from urllc_dash.web.page.plots import GRAPH_CONFIG

PLOTS = ("violation", "throughput", "threshold", "age")
_ASK = """value => {
    const gate = (window.gate ??= {busy: false});
    gate.wanted = value;
    if (gate.busy) return;
    gate.busy = true;
    dash_clientside.set_props("request", {data: (gate.sent = value)});
}"""
_ANSWERED = """() => {
    gate.busy = gate.wanted !== gate.sent;
    if (gate.busy) dash_clientside.set_props("request", {data: (gate.sent = gate.wanted)});
}"""


def create_floor(ready: dict[str, Any]) -> Dash:
    """`ready` holds sets of four figures, and the size in pixels at which to draw them."""
    app, sets, (width, height) = Dash(__name__, update_title=None), ready["sets"], ready["size"]
    size = {"width": width, "height": height, "display": "inline-block"}
    config: Any = GRAPH_CONFIG
    slider = dcc.Slider(
        -5, 10, 0.1, value=1, id="snr_db", marks=None, updatemode="drag", allow_direct_input=False
    )
    graphs = [
        dcc.Graph(id=f"{plot}-plot", figure=figure, style=size, config=config, responsive=True)
        for plot, figure in zip(PLOTS, sets[0], strict=True)
    ]
    stores = [dcc.Store(id="request"), dcc.Store(id="answered")]
    app.layout = html.Div([html.Div(slider, style={"width": 268}), *graphs, *stores])
    app.clientside_callback(_ASK, Input("snr_db", "value"), prevent_initial_call=True)
    app.clientside_callback(_ANSWERED, Input("answered", "data"), prevent_initial_call=True)
    outputs = [Output(f"{plot}-plot", "figure") for plot in PLOTS]

    @app.callback(
        *outputs, Output("answered", "data"), Input("request", "data"), prevent_initial_call=True
    )
    def figures(snr_db: float) -> list[Any]:
        return [*sets[round(10 * snr_db) % len(sets)], snr_db]

    return app


if __name__ == "__main__":
    floor = create_floor(json.loads(Path(sys.argv[1]).read_text()))
    serve(floor.server, host="127.0.0.1", port=int(sys.argv[2]))
