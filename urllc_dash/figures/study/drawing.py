"""A study as a chart: curves, or a map."""

import dataclasses
import math
from collections import Counter
from typing import Any

import numpy as np

from urllc_dash.analysis.evaluate import resolution
from urllc_dash.analysis.results import RESULTS
from urllc_dash.figures.chart import Axis, Chart, Look, Series
from urllc_dash.figures.drawing import Drawing, covered, nature, scheme_name
from urllc_dash.figures.pins import setting_text
from urllc_dash.figures.study.cells import NOT_MET, Cell
from urllc_dash.figures.study.definition import FIELDS, QUANTITIES, Study
from urllc_dash.figures.theme import pen_of
from urllc_dash.scenario.fields import CHOICES, NUMBERS

_MARGIN = 0.04  # of an axis's span, on each side
_DEEPEST = 1e-12
_OWN_PENS = ("scheme", "policy")
_ESTIMATES = ("saddlepoint", "network_calculus", "network_calculus_throughput")
_CAREFUL_RECIPE = """def value(**fields):
    try:
        return float(np.nan_to_num({one}, nan=np.nan, posinf=np.nan))
    except (ValueError, AttributeError):  # not covered, or it does not apply
        return np.nan
"""


def study_chart(draw: Drawing, study: Study, rows: list[list[Cell | None]]) -> Chart:
    series = [_series(draw, study, place, row) for place, row in enumerate(rows)]
    values = _value_axis(draw, study, np.concatenate([one.resolved for one in series]))
    title = f"{QUANTITIES[study.quantity]} against {_noun(study.x)}"
    chart = Chart(title, "", _field_axis(draw, study.x, study.xs, study.as_map), values, series)
    is_violation = study.quantity.endswith("_violation") and "target" not in (study.x, study.by)
    if study.as_map and study.by:
        chart.title = f"{QUANTITIES[study.quantity]} over {_noun(study.x)} and {_noun(study.by)}"
        chart.y, chart.z = _field_axis(draw, study.by, study.bys, is_map=True), values
        natures = dict.fromkeys(one.detail or one.kind for one in series)
        chart.subtitle = f"Kind of result: {', '.join(natures)}."
        if is_violation:
            chart.passing = draw.scenario.target
            chart.subtitle += " Blue meets the target."
    elif is_violation:
        chart.rules.append(draw.target())
    cells = [cell for row in rows for cell in row]
    gaps = Counter(cell.gap for cell in cells if cell and cell.gap)
    if gaps and gaps.total() == len(cells):
        chart.note = f"There is nothing to draw: {gaps.most_common(1)[0][0]}."
    elif gaps:
        gap, count = gaps.most_common(1)[0]
        where = f"At {gaps.total():,} of {len(cells):,} points there is no value"
        chart.caveat = f"{where}{': ' if count == gaps.total() else ', as where '}{gap}."
    elif all(cells) and all(np.isnan(one.resolved).all() for one in series):
        chart.note = f"Every value is below {series[0].floor:g}, the least that is resolved."
    return chart


def _noun(field: str) -> str:
    return (NUMBERS.get(field) or CHOICES[field]).noun


def _positions(field: str, values: tuple[Any, ...]) -> list[float]:
    return list(range(len(values)) if field in CHOICES else values)


def _field_axis(draw: Drawing, field: str, values: tuple[Any, ...], is_map: bool) -> Axis:
    if field in CHOICES:
        ticks = tuple(CHOICES[field].options[value] for value in values)
        return Axis(field, FIELDS[field], "", -0.5, len(values) - 0.5, ticks=ticks)
    log = NUMBERS[field].log and min(values) > 0
    # A map's outer cells are as wide as the others.
    margin = 0.5 / max(len(values) - 1, 1) if is_map else 0
    low, high = _widened(min(values), max(values), log, margin)
    return dataclasses.replace(draw.axis(field, (low, high)), low=low, log=log)


def _widened(low: float, high: float, log: bool, margin: float) -> tuple[float, float]:
    if log:
        factor = (high / low) ** margin if high > low else 2
        return low / factor, high * factor
    more = (high - low) * margin if high > low else max(abs(low) / 10, 0.5)
    return low - more, high + more


def _value_axis(draw: Drawing, study: Study, values: Any) -> Axis:
    values, name = values[np.isfinite(values)], study.solved or study.quantity
    label = QUANTITIES[study.quantity]
    if study.solved:
        scale, log = draw.units.of(NUMBERS[name]), NUMBERS[name].log
    elif RESULTS[name].dimension == "probability":
        deepest = 10.0 ** math.floor(math.log10(max(values.min(initial=0.1), _DEEPEST)))
        below_target = 10.0 ** (math.floor(math.log10(draw.scenario.target)) - 1)
        return Axis(name, label, "", min(deepest, below_target), 2, log=True)
    else:
        scale, log = draw.units.scale(RESULTS[name].dimension, RESULTS[name].unit), False
    low, high = (values.min(), values.max()) if len(values) else (0.1, 1)
    low, high = _widened(float(low), float(high), log, _MARGIN)
    return Axis(name, label, scale.unit, low, high, log, scale.factor)


def _series(draw: Drawing, study: Study, place: int, row: list[Cell | None]) -> Series:
    level = {study.by: study.bys[place]} if study.by else {}
    changes = [
        cell.changes if cell else {study.x: x} | level
        for cell, x in zip(row, study.xs, strict=True)
    ]
    asked = (covered(draw.scenario, **{study.x: x} | level) for x in study.xs)
    scenario = next(filter(None, asked), draw.scenario)
    fields = dict.fromkeys(name for one in changes for name in one)
    varied = {f: tuple(one.get(f, getattr(scenario, f)) for one in changes) for f in fields}
    kind, detail, _ = nature(scenario)
    if study.code:
        kind, detail = "exact", ""
    if study.quantity in _ESTIMATES:
        kind, detail = "approximation", ""
    elif study.x in ("bound", "scheme") and not study.code:
        natures = {nature(one).kind for x in study.xs if (one := covered(scenario, **{study.x: x}))}
        detail = " or ".join(sorted(natures))
    name = study.code.name if study.code else scheme_name(scenario)
    concept = f"curve-{1 if study.as_map else place + 1}"
    if study.by:
        name = setting_text(study.by, study.bys[place], draw.units)
        concept = study.bys[place] if study.by in _OWN_PENS else concept
    look: Look = "heat" if study.as_map else "strong"
    if not study.as_map and (study.x in CHOICES or len(study.xs) == 1):
        look = "points"
    is_chance = not study.solved and RESULTS[study.quantity].dimension == "probability"
    floors = [resolution(scenario)]
    if study.x in CHOICES:
        floors = [resolution(one) for x in study.xs if (one := covered(scenario, **{study.x: x}))]
    setup, recipe = _recipe(study, level, row)
    return Series(
        name=name,
        kind=kind,
        concept=concept,
        x=np.array(_positions(study.x, study.xs), dtype=float),
        y=np.array([cell.value if cell else np.nan for cell in row], dtype=float),
        scenario=scenario,
        recipe=recipe,
        varied=varied,
        look=look,
        detail=detail,
        dash=pen_of(concept).dash,
        floor=max(floors, default=0) if is_chance else -np.inf,
        setup=setup,
        level=_positions(study.by, study.bys)[place] if study.as_map and study.by else 0,
    )


def _recipe(study: Study, level: dict[str, Any], row: list[Cell | None]) -> tuple[str, str]:
    """One `grid` where every cell is covered, and otherwise one for each cell."""
    xs, setup, code = repr(list(study.xs)) if study.x in CHOICES else "x", "", ""
    if study.code:
        fields = {k: v for k, v in study.code.to_dict().items() if k != "notes"}
        setup, code = f"code = CodeCurve(**{fields!a})\n", ", code=code"
    reading = study.quantity
    if study.solved:
        reading = f"design({study.solved!r}, meet={study.meet!r}, joint={study.joint})"
    if all(cell and cell.gap in ("", NOT_MET) for cell in row):
        return setup, f"grid(link{code}, {study.x}={xs}).{reading}"
    one = f"grid(link{code}, **{{k: [v] for k, v in fields.items()}}).{reading}.item()"
    others = "".join(f", {field}={value!r}" for field, value in level.items())
    setup += _CAREFUL_RECIPE.format(one=one)
    return setup, f"[value({study.x}=one{others}) for one in {xs}]"
