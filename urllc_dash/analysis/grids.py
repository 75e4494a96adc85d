"""Results and designs over every combination of the values of some fields."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import groupby, product
from typing import Any, TypeVar

import numpy as np

from urllc_dash.analysis.columns import Columns
from urllc_dash.analysis.curves import Curves, headlines
from urllc_dash.analysis.design import Infeasible, design, question
from urllc_dash.analysis.planning.outage import outages
from urllc_dash.analysis.results import RESULTS, check_results
from urllc_dash.codes import CodeCurve
from urllc_dash.scenario.definition import Description, Scenario, changed, check_scenario
from urllc_dash.scenario.fields import PARAMETERS
from urllc_dash.scenario.nr import NrLink
from urllc_dash.scenario.parameters import ParameterError
from urllc_dash.support.arrays import Floats
from urllc_dash.support.notation import quoted

T = TypeVar("T")
Progress = Callable[[int, int], object]

MOST_CELLS = 10_000_000
FIXED_BY_CODE = {"n", "k", "frame_error", "chase_errors"}
# Cells go through the queueing code together, in tasks of bounded memory. Shared out among
# workers or reported on, there are at least so many tasks.
_CELLS_IN_TASK, _FEWEST_TASKS = 4000, 32
# Cells that agree in these fields share their channel's tables, so they go into the same task.
_DEAREST_FIRST = ("channel", "modulation", "snr_db")


@dataclass(frozen=True)
class _Cells:
    """`axes` lists the values of each field, with the one that changes slowest first."""

    link: Any
    axes: Mapping[str, tuple[Any, ...]]
    code: CodeCurve | None = None

    def scenarios(self, links: list[Any]) -> list[Scenario]:
        return list(map(self.code.apply if self.code else check_scenario, links))

    def links(self, cells: Iterable[int]) -> list[Any]:
        *outer, (name, values) = self.axes.items()
        shape, links = [len(axis) for _, axis in outer], []
        for row, group in groupby(cells, lambda cell: cell // len(values)):
            place = zip(outer, np.unravel_index(row, shape) if shape else (), strict=True)
            shared = {field: axis[at] for (field, axis), at in place}
            first, *others = (values[cell % len(values)] for cell in group)
            links.append(link := changed(self.link, shared | {name: first}))
            if type(link) is type(self.link):  # then one field is all there is to check
                links += [link.replace(**{name: value}) for value in others]
            else:
                links += [changed(self.link, shared | {name: value}) for value in others]
        return links


def _results(cells: _Cells, names: tuple[str, ...], part: range) -> dict[str, Floats]:
    links = cells.links(part)
    curves = Curves(cells.scenarios(links))
    found = {name: getattr(curves, name) for name in names if name != "outage"}
    found |= {name: getattr(curves, name) for name in curves.at_hand()}
    if "outage" in names:
        found["outage"] = outages(links)
    return {k: np.full(len(part), np.nan) if v is None else v for k, v in found.items()}


def _answers(cells: _Cells, solve_for: str, options: dict[str, Any], part: range) -> list[Any]:
    answers = []
    for link in cells.links(part):
        try:
            field, _ = question(link, solve_for, **options)
            answers.append(getattr(design(link, solve_for, **options), field))
        except Infeasible:
            answers.append(None)
    return answers


def _check_code(link: object, code: CodeCurve | None, axes: Mapping[str, Any]) -> None:
    if code and isinstance(link, NrLink):
        raise ParameterError("a code curve has its own frame and packet: use the link's .scenario")
    if code and (fixed := axes.keys() & FIXED_BY_CODE):
        raise ParameterError(f"a code curve fixes {min(fixed)}, so it cannot be varied")


class Grid(Columns):
    """Each field of `Result` as an array with one axis for each varied field, computed when it is
    first read. So are `max_throughput`, `network_calculus_throughput` and, for an `NrLink`,
    `outage`. A result that applies nowhere is None; elsewhere, NaN marks where it does not.

    Attributes:
        axes: the values of each field, in the order of the array's axes.
        shape: their lengths.
    """

    def __init__(
        self,
        link: Scenario | Description,
        axes: Mapping[str, tuple[Any, ...]],
        code: CodeCurve | None = None,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.axes, self.shape = dict(axes), tuple(map(len, axes.values()))
        self._executor, self._progress = executor, progress
        order = [name for name in dict.fromkeys((*_DEAREST_FIRST, *axes)) if name in axes]
        self._cells = _Cells(link, {name: axes[name] for name in order}, code)
        self._found: dict[str, Floats | None] = {}

    def __len__(self) -> int:
        return math.prod(self.shape)

    def __getstate__(self) -> dict[str, Any]:
        """A copy computes in its own process."""
        return vars(self) | {"_executor": None, "_progress": None}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._known:
            raise AttributeError(f"a grid has no result {quoted(name)}")
        return self._columns((name,))[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._known]

    def design(self, solve_for: str = "snr_db", **options: Any) -> Any:
        """The answer of `design` in each cell.

        Args:
            solve_for, options: as for `design`.

        Returns:
            The solved field as an array, with NaN where nothing meets the target. Modulations
            come as an array of their names, with None there.
        """
        options = {"code": self._cells.code} | options
        link, first = self._cells.link, self._cells.links([0])[0]
        if isinstance(link, NrLink) and not isinstance(first, NrLink):
            raise ParameterError(
                f"a design of an NrLink can vary only its own fields, not "
                f"{min(self.axes.keys() - link.parameters.keys())}: use its .scenario"
            )
        field, goal = question(first, solve_for, **options)
        chosen = {field, *("n", "symbols", "threshold") * goal.joint}
        if isinstance(link, NrLink):
            chosen.discard("threshold")
        chosen |= {"modulation"} if goal.choose_modulation else set()
        if clash := chosen & self.axes.keys():
            raise ParameterError(f"{min(clash)} is solved for, so it cannot be varied too", *clash)
        _check_code(link, options["code"], self.axes)
        task = partial(_answers, self._cells, solve_for, options)
        answers = [one for part in self._run(task, cells_in_task=16) for one in part]
        return self._arranged(np.array(answers, dtype=object if field == "modulation" else float))

    @property
    def _known(self) -> tuple[str, ...]:
        is_nr = isinstance(self._cells.links([0])[0], NrLink)
        return (*RESULTS, *["outage"] * is_nr)

    def _settings(self) -> dict[str, list[Any]]:
        columns = zip(*product(*self.axes.values()), strict=True)
        return dict(zip(self.axes, map(list, columns), strict=True))

    def _columns(self, names: tuple[str, ...]) -> dict[str, Floats | None]:
        if missing := tuple(n for n in check_results(names, self._known) if n not in self._found):
            parts = list(self._run(partial(_results, self._cells, missing), _CELLS_IN_TASK))
            for name in parts[0]:
                values = self._arranged(np.concatenate([part[name] for part in parts]))
                self._found.setdefault(name, None if np.isnan(values).all() else values)
        return {name: self._found[name] for name in names}

    def _sample(self, rows: list[int]) -> list[tuple[Scenario, list[Any]]]:
        links = _Cells(self._cells.link, self.axes).links(rows)
        return headlines(self._cells.scenarios(links))

    @property
    def _caption(self) -> str:
        return f"{' × '.join(map(str, self.shape))} scenarios; to_dict() has every result"

    def _run(self, task: Callable[[range], T], cells_in_task: int) -> Iterator[T]:
        """The result of each task, in order. An error cancels those that have not started."""
        size, count = cells_in_task, len(self)
        if self._executor or self._progress:
            size = min(size, math.ceil(count / _FEWEST_TASKS))
        if size > (row := len([*self._cells.axes.values()][-1])):
            size -= size % row
        parts = [range(start, min(start + size, count)) for start in range(0, count, size)]
        results = self._executor.map(task, parts) if self._executor else map(task, parts)
        for part, result in zip(parts, results, strict=True):
            if self._progress:
                self._progress(part.stop, count)
            yield result

    def _arranged(self, values: Any) -> Any:
        order = list(self._cells.axes)
        computed = values.reshape([len(self.axes[name]) for name in order])
        return np.ascontiguousarray(computed.transpose([order.index(name) for name in self.axes]))


def grid(
    scenario: Scenario | Description,
    *,
    code: CodeCurve | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **fields: Iterable[Any],
) -> Grid:
    """Results and designs over every combination of the values of `fields`.

    Args:
        scenario: a `Scenario` or an `NrLink`, for the fields that stay.
        code: a real code to use in place of the bound.
        executor: any `concurrent.futures` executor, to share out the work.
        progress: called with the cells done and the cells in all, as they finish.
        fields: the values of each: a list, a range, a NumPy array or a pandas series. Each value
            is checked at once, and each combination when it is computed.

    Returns:
        A `Grid`, whose results are arrays with one axis for each of `fields`, in their order.

    >>> study = grid(Scenario(), snr_db=[0, 1, 2], n=range(40, 200))
    >>> study.delay_violation.shape
    (3, 160)
    >>> grid(Scenario(), k=[16, 32, 91]).design("snr_db").tolist()
    [-2.65, 0.16, nan]
    """
    check_scenario(scenario)
    known = PARAMETERS | dict(getattr(scenario, "parameters", {}))
    if not fields:
        raise ParameterError("a grid needs a field to vary, such as snr_db=[0, 1, 2]")
    axes = {}
    for name, values in fields.items():
        if name not in known:
            raise ParameterError(
                f"{quoted(name)} is not a field; the fields are {', '.join(known)}"
            )
        is_list = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
        axes[name] = (
            tuple(map(known[name].check, values))
            if is_list and getattr(values, "ndim", 1) == 1
            else ()
        )
        if not axes[name]:
            raise ParameterError(f"{name} must be a list of values, not {quoted(values)}", name)
    if (count := math.prod(map(len, axes.values()))) > MOST_CELLS:
        raise ParameterError(f"a grid has at most {MOST_CELLS:,} cells, not {count:,}")
    _check_code(scenario, code, axes)
    study = Grid(scenario, axes, code, executor, progress)
    study._cells.links([0])
    return study
