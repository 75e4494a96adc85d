"""A study's numbers, in pieces that are computed and cached one by one."""

import math
from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any, NamedTuple

from urllc_dash.analysis.curves import Curves
from urllc_dash.analysis.design import Infeasible, design
from urllc_dash.codes import CodeCurveError
from urllc_dash.figures.study.definition import Study
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.fields import in_labels
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.scheme.base import is_costly
from urllc_dash.support.work_meter import TooMuchWork

# Gives what `compute` would, or None if that is not known yet.
Fetch = Callable[[Hashable, Callable[[], Any]], Any]

NOT_MET = "nothing meets the target"
_CHEAP_PIECE, _DEAR_PIECE = 125, 5


class Cell(NamedTuple):
    """`changes` turn the study's scenario into this cell's. A NaN has its reason in `gap`."""

    value: float
    changes: Mapping[str, Any]
    gap: str = ""


def study_rows(scenario: Scenario, study: Study, fetch: Fetch) -> list[list[Cell | None]]:
    """One row for each value of `by`, with None for a cell that is still to come."""
    code = study.code.to_text() if study.code else ""
    question = study.quantity, study.solved and (study.meet, study.joint), code
    varied = study.x, study.by
    base = tuple(item for item in vars(scenario).items() if item[0] not in varied)
    rows: list[list[Cell | None]] = []
    for level in study.bys:
        points = [{study.x: x} | ({study.by: level} if study.by else {}) for x in study.xs]
        size = 1 if study.solved else _piece_size(scenario, study, points[-1])
        rows.append([])
        for start in range(0, len(points), size):
            piece = points[start : start + size]
            key = "study", question, base, varied, level, study.xs[start : start + size]
            try:
                rows[-1] += fetch(key, partial(_cells, scenario, study, piece)) or [None] * len(
                    piece
                )
            except TooMuchWork:
                rows[-1] += [Cell(math.nan, point, "too much work for the page") for point in piece]
    return rows


def _piece_size(scenario: Scenario, study: Study, point: dict[str, Any]) -> int:
    try:
        is_dear = is_costly(scenario.replace(**point)) or study.x == "snr_db"
    except ParameterError:
        is_dear = True
    return _DEAR_PIECE if is_dear else _CHEAP_PIECE


def _cells(scenario: Scenario, study: Study, points: list[dict[str, Any]]) -> list[Cell]:
    cells, links = [], {}
    for place, point in enumerate(points):
        try:
            links[place] = _link(scenario.replace(**point), study)
            changes = {k: v for k, v in vars(links[place]).items() if v != getattr(scenario, k)}
            cells.append(Cell(math.nan, point | changes, "it does not apply"))
        except Infeasible:
            cells.append(Cell(math.nan, point, NOT_MET))
        except (ParameterError, CodeCurveError) as error:
            cells.append(Cell(math.nan, point, in_labels(error)))
    values = _values(list(links.values()), study) if links else []
    for place, value in zip(links, values, strict=True):
        if not math.isnan(value):
            gap = "the queue is unstable" if math.isinf(value) else ""
            cells[place] = Cell(math.nan if gap else value, cells[place].changes, gap)
    return cells


def _link(scenario: Scenario, study: Study) -> Scenario:
    if study.solved:
        return design(scenario, study.solved, meet=study.meet, joint=study.joint, code=study.code)
    return study.code.apply(scenario) if study.code else scenario


def _values(links: list[Scenario], study: Study) -> list[float]:
    if study.solved:
        return [getattr(link, study.solved) for link in links]
    values = getattr(Curves(links), study.quantity)
    return [math.nan] * len(links) if values is None else values.tolist()
