"""Where a curve may miss its stated accuracy, as its scheme reports it."""

import numpy as np

from urllc_dash.figures.chart import Chart, Series
from urllc_dash.figures.curve_cache import scenario_key
from urllc_dash.figures.drawing import Drawing
from urllc_dash.scheme import scheme_of


def mark_unassured(draw: Drawing, chart: Chart, curve: Series, chosen: str = "threshold") -> None:
    """Shade the points of `curve` that have a caveat, and quote the caveats.

    `chosen` is the output that holds each point's threshold; if empty, only a given one counts.
    """
    scenario, scheme = curve.scenario, scheme_of(curve.scenario)
    if not scheme.may_have_caveats(scenario):
        return
    points = [
        scenario.replace(**dict(zip(curve.varied, values, strict=True)))
        for values in zip(*curve.varied.values(), strict=True)
    ]
    found = draw.cache.curve(scenario, curve.varied, chosen) if chosen else None
    thresholds = [point.threshold for point in points] if found is None else found.tolist()
    key = scenario_key(scenario, *curve.varied), tuple(curve.varied.items()), tuple(thresholds)
    caveats = draw.cache.remember(
        ("caveats", *key), lambda: list(map(scheme.caveat, points, thresholds))
    )
    if not all(caveats):
        chart.shade(curve.x, np.array(caveats) != "", f"{scheme.label} not assured")
    for caveat in dict.fromkeys(filter(None, caveats)):
        chart.caveat += f" {scheme.label}: {caveat[0].lower()}{caveat[1:]}"
