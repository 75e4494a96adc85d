"""What a sweep and a grid have in common: long columns, and a table that shows the first rows."""

from abc import ABC, abstractmethod
from typing import Any

from urllc_dash.analysis.results import HEADLINES, RESULTS, check_results, result_text
from urllc_dash.scenario import Scenario
from urllc_dash.support.arrays import Floats
from urllc_dash.support.tables import GAP, MOST_ROWS, html_table, shown_rows, text_table


class Columns(ABC):
    """Results with one row for each combination of some settings."""

    @abstractmethod
    def __len__(self) -> int: ...

    @property
    def _known(self) -> tuple[str, ...]:
        return tuple(RESULTS)

    @abstractmethod
    def _settings(self) -> dict[str, list[Any]]:
        """The fields that vary, with their value in each row."""

    @abstractmethod
    def _columns(self, names: tuple[str, ...]) -> dict[str, Floats | None]: ...

    @abstractmethod
    def _sample(self, rows: list[int]) -> list[tuple[Scenario, list[Any]]]:
        """For each of a few `rows`, its scenario and its `HEADLINES`."""

    def to_dict(self, *names: str) -> dict[str, list[Any]]:
        """Long columns for pandas or polars: the fields that vary, then the results.

        Args:
            names: the results to compute; all of them if there are none.

        Returns:
            Lists of plain values, with None where a result does not apply. A result with the name
            of a varied field, such as `threshold`, gets the ending "_used".
        """
        settings = self._settings()
        columns = dict(settings)
        for name, column in self._columns(check_results(names, self._known)).items():
            values = [None] * len(self) if column is None else column.ravel().tolist()
            heading = f"{name}_used" if name in settings else name
            columns[heading] = [None if value != value else value for value in values]
        return columns

    def _table(self) -> list[list[str]]:
        rows, settings = shown_rows(len(self)), self._settings()
        table = [[*settings, *HEADLINES]]
        for row, (scenario, values) in zip(rows, self._sample(rows), strict=True):
            cells = [
                f"{c[row]:.6g}" if isinstance(c[row], float) else str(c[row])
                for c in settings.values()
            ]
            texts = (result_text(*one, scenario) for one in zip(HEADLINES, values, strict=True))
            table.append([*cells, *(text.removesuffix(" channel uses") for text in texts)])
        if len(self) > MOST_ROWS:
            table.insert(1 + MOST_ROWS // 2, [GAP] * len(table[0]))
        return table

    @property
    def _caption(self) -> str:
        return f"{len(self):,} scenarios; to_dict() has every result"

    def __repr__(self) -> str:
        return f"{text_table(self._table())}\n[{self._caption}]"

    def _repr_html_(self) -> str:
        return html_table(self._caption, self._table(), has_head=True)
