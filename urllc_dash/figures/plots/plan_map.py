"""An `NrLink` over resource blocks and SNR: where it passes and where it fails."""

import math
from functools import partial

import numpy as np

from urllc_dash.analysis.planning.outage import outages
from urllc_dash.analysis.planning.solver import built
from urllc_dash.figures.chart import Axis, Chart, Series
from urllc_dash.figures.curve_cache import CurveCache
from urllc_dash.figures.drawing import Drawing, nature, scheme_name
from urllc_dash.figures.plots.design_map import add_contour, place
from urllc_dash.figures.sampling import first_at_least
from urllc_dash.scenario.fields import NUMBERS, PARAMETERS
from urllc_dash.scenario.nr import NrLink
from urllc_dash.scenario.nr.fields import NR_DEFAULTS
from urllc_dash.scheme import scheme_of
from urllc_dash.scheme.base import is_costly

_BLOCK_TOPS = (24, 48, 96, 192, 273)
_COLUMNS = 24
_OWN_FIELDS = NR_DEFAULTS.keys() - {"resource_blocks", *PARAMETERS}
_SNR_SPAN, _SNR_EDGE = 20, 5  # dB: the least height of the map, whose ends are round


def plan_map(cache: CurveCache, asked: NrLink, answer: NrLink | None = None) -> Chart:
    """With an `answer`, all but the blocks and the SNR are the answer's, which is marked."""
    link = answer or asked
    scenario, points = link.scenario, (asked, link)
    top = first_at_least(_BLOCK_TOPS, 1.25 * max(one.resource_blocks for one in points))
    step = math.ceil(top / _COLUMNS)
    blocks = sorted({*range(step, int(top) + 1, step), link.resource_blocks})
    blocks = [count for count in blocks if built(link, resource_blocks=count)]
    x = Axis("resource_blocks", "Resource blocks", "", blocks[0] - step / 2, blocks[-1] + step / 2)
    draw = Drawing(scenario)
    y = draw.axis("snr_db", _snr_span([one.snr_db for one in points]))
    words = "Outage" if link.losses_to_fail > 1 else "Delay violation"
    chart = Chart(
        f"{words} by allocation and SNR",
        f"{scheme_name(scenario)} ({nature(scenario).detail}). Blue meets the target. "
        "Click a point to apply it.",
        x,
        y,
        z=draw.probability_axis("outage", words),
        passing=link.target,
    )
    for snr in np.arange(y.low, y.high + 0.1, 1 if is_costly(scenario) else 0.5).tolist():
        chart.series.append(_row(cache, link.replace(snr_db=snr), blocks))
    add_contour(chart, is_answered=answer is not None)
    if answer:
        chart.series.append(place(answer.resource_blocks, scenario, name="design", look="best"))
    here = place(asked.resource_blocks, asked.scenario, name="Current point", look="current")
    chart.series.append(here)
    return chart


def _snr_span(snrs: list[float]) -> tuple[float, float]:
    least, most = NUMBERS["snr_db"].limits
    low = max(_SNR_EDGE * math.floor(min(snrs) / _SNR_EDGE - 1), least)
    high = min(max(_SNR_EDGE * math.ceil(max(snrs) / _SNR_EDGE + 0.5), low + _SNR_SPAN), most)
    return min(low, high - _SNR_SPAN), high


def _row(cache: CurveCache, link: NrLink, blocks: list[int]) -> Series:
    links = [link.replace(resource_blocks=count) for count in blocks]
    key = "outage", tuple(vars(links[0]).items()), tuple(blocks)
    scenario, derived = links[0].scenario, [vars(one.scenario) for one in links]
    changing = [name for name, value in derived[0].items() if derived[-1][name] != value]
    own = {name: value for name, value in vars(link).items() if value != NR_DEFAULTS[name]}
    kind, detail, _ = nature(scenario)
    return Series(
        name=f"{link.snr_db:g} dB",
        kind=kind,
        concept=scenario.scheme,
        x=np.array(blocks, dtype=float),
        y=cache.remember(key, partial(outages, links)),
        scenario=scenario,
        recipe="grid(plan, resource_blocks=x).outage",
        varied={name: tuple(one[name] for one in derived) for name in changing},
        look="heat",
        detail=detail,
        floor=scheme_of(scenario).resolution(scenario),
        setup=f"plan = NrLink({', '.join(f'{name}={value!r}' for name, value in own.items())})",
        level=link.snr_db,
        link={name: value for name, value in vars(link).items() if name in _OWN_FIELDS},
    )
