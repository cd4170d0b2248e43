"""A table while it is being checked: typed columns, each row's cell, and what is wrong so far."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from io_excel.reading.findings import Origin
from solvers.core.book import typed_frame
from solvers.core.problems import Place, Problem, Severity
from solvers.core.schema import SETTINGS, Table


class Remark(NamedTuple):
    """A problem in a row. It waits, since it is void if the row is left out after all."""

    row: int
    column: str | None
    message: str
    group: str
    severity: Severity = Severity.ERROR


@dataclass(frozen=True)
class Spots:
    origins: Sequence[Origin]
    rows: np.ndarray
    """[row, 3]: the origin, the row in its sheet, and the column of a grid or else -1."""

    def place(self, row: int | None, column: str | None) -> Place:
        if row is not None and 0 <= row < len(self.rows):
            origin, number, across = self.rows[row].tolist()
            return self.origins[origin].place(number, across, column, row)
        first = self.origins[0]
        if column in first.columns:
            return first.place(first.header_row, -1, column, None)
        return replace(first.at(), column=column)


@dataclass(frozen=True)
class Locator:
    tables: Mapping[str, Spots]
    settings: Mapping[str | None, Place]
    """Under None, the place of a setting that has no row."""

    def __call__(self, table: str, row: int | None, column: str | None) -> Place:
        if table == SETTINGS:
            return self.settings.get(column) or replace(self.settings[None], column=column)
        if table in self.tables:
            return self.tables[table].place(row, column)
        return Place(sheet=table, table=table, row=row, column=column)


@dataclass
class Rows:
    table: Table
    spots: Spots
    values: dict[str, np.ndarray]
    """Objects, with None for a blank or a bad cell."""
    extras: dict[str, np.ndarray]
    kept: np.ndarray
    remarks: list[Remark] = field(default_factory=list)

    def column(self, name: str) -> np.ndarray:
        return self.values[name] if name in self.values else np.full(len(self.kept), None)

    def remark(
        self,
        rows: Iterable[int],
        column: str | None,
        message: str,
        group: str,
        severity: Severity = Severity.ERROR,
    ) -> None:
        self.remarks += [Remark(int(row), column, message, group, severity) for row in rows]

    def errors(self) -> list[Remark]:
        return [r for r in self.remarks if r.severity is Severity.ERROR and self.kept[r.row]]

    def faulty(self, columns: Iterable[str | None] | None = None) -> np.ndarray:
        """Marks the rows with an error, in any column or in one of these."""
        wanted = None if columns is None else set(columns)
        marks = np.zeros(len(self.kept), bool)
        marks[[r.row for r in self.errors() if wanted is None or r.column in wanted]] = True
        return marks

    def place(self, row: int, column: str | None = None) -> Place:
        """Of a row that may not be in the checked table."""
        return replace(self.spots.place(row, column), row=None)

    def kept_spots(self) -> Spots:
        return Spots(self.spots.origins, self.spots.rows[self.kept])

    def problems(self) -> list[Problem]:
        """In the order of the sheet. A cell that a grid repeats is named once."""
        spots, position = self.kept_spots(), np.cumsum(self.kept) - 1
        found: dict[object, Problem] = {}
        for remark in sorted(self.remarks, key=lambda remark: remark.row):
            if self.kept[remark.row]:
                place = spots.place(int(position[remark.row]), remark.column)
                problem = Problem(remark.severity, remark.message, place, remark.group)
                found.setdefault((place.file, place.sheet, place.cell, remark.message), problem)
        return list(found.values())

    def frame(self) -> pd.DataFrame:
        return typed_frame(self.table, self._kept(self.values))

    def extras_frame(self) -> pd.DataFrame:
        return self._kept(self.extras)

    def _kept(self, columns: Mapping[str, np.ndarray]) -> pd.DataFrame:
        return pd.DataFrame(
            {name: cells[self.kept] for name, cells in columns.items()}, dtype=object
        )


def distinct(cells: Iterable[object]) -> tuple[list, np.ndarray]:
    """The different values in order, and which of them each cell holds."""
    seen: dict[object, int] = {}
    which = np.array([seen.setdefault(cell, len(seen)) for cell in cells], dtype=np.intp)
    return list(seen), which


def objects(values: Sequence[object]) -> np.ndarray:
    return np.fromiter(values, dtype=object, count=len(values))
