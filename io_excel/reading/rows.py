"""A table while it is being checked: typed columns, each row's cell, and what is wrong so far."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from io_excel.reading.read_log import TableOrigin
from solvers.core.problems import Place, Problem, Severity
from solvers.core.schema import SETTINGS, Table


class RowProblem(NamedTuple):
    """A problem in a row, held back since it is void if the row is left out after all."""

    row: int
    column: str | None
    message: str
    group: str
    severity: Severity = Severity.ERROR


@dataclass(frozen=True)
class CellAddresses:
    origins: Sequence[TableOrigin]
    rows: np.ndarray
    """[row, 3]: the origin, the row in its sheet, and the column of a grid or else -1."""

    def place(self, row: int | None, column: str | None) -> Place:
        """The cell of a table's row and column. With no row, its header or else its sheet."""
        if row is not None and 0 <= row < len(self.rows):
            origin, number, across = self.rows[row].tolist()
            return self.origins[origin].place(number, across, column, row)
        first = self.origins[0]
        if column in first.columns:
            return first.place(first.header_row, -1, column, None)
        return replace(first.at(), column=column)


@dataclass(frozen=True)
class Locator:
    """Gives the cell of any (table, row, column) of a book."""

    tables: Mapping[str, CellAddresses]
    settings: Mapping[str | None, Place]
    """Under None, the place of a setting that has no row."""

    def __call__(self, table: str, row: int | None, column: str | None) -> Place:
        """The place of a table's cell or of a setting. A table that was not read has no address."""
        if table == SETTINGS:
            return self.settings.get(column) or replace(self.settings[None], column=column)
        if table in self.tables:
            return self.tables[table].place(row, column)
        return Place(sheet=table, table=table, row=row, column=column)


@dataclass
class TypedRows:
    table: Table
    addresses: CellAddresses
    values: dict[str, np.ndarray]
    """Objects, with None for a blank or a bad cell."""
    extras: dict[str, np.ndarray]
    kept: np.ndarray
    pending: list[RowProblem] = field(default_factory=list)

    def column(self, name: str) -> np.ndarray:
        """A column's values in all rows, kept or not. All None where the sheet lacks it."""
        return self.values[name] if name in self.values else np.full(len(self.kept), None)

    def report(
        self,
        rows: Iterable[int],
        column: str | None,
        message: str,
        group: str,
        severity: Severity = Severity.ERROR,
    ) -> None:
        """Hold back one problem for each of these rows."""
        self.pending += [RowProblem(int(row), column, message, group, severity) for row in rows]

    def errors(self) -> list[RowProblem]:
        """The pending errors of the rows that are kept."""
        return [r for r in self.pending if r.severity is Severity.ERROR and self.kept[r.row]]

    def has_error(self, columns: Iterable[str | None] | None = None) -> np.ndarray:
        """A mask [row] of the kept rows with an error, in any column or in one of these."""
        wanted = None if columns is None else set(columns)
        marks = np.zeros(len(self.kept), bool)
        marks[[r.row for r in self.errors() if wanted is None or r.column in wanted]] = True
        return marks

    def leave_out_faulty(self) -> list[Problem]:
        """Drop the rows with errors, and give those as warnings."""
        errors = self.errors()
        self.kept &= ~self.has_error()
        return [
            Problem(
                Severity.WARNING,
                f"{each.message} Until then, the row is left out.",
                self.place(each.row, each.column),
                each.group,
            )
            for each in errors
        ]

    def place(self, row: int, column: str | None = None) -> Place:
        """The cell of a row, kept or not, without a row index into the final table."""
        return self.addresses.place(row, column).without_row()

    def kept_addresses(self) -> CellAddresses:
        """The cell addresses of the kept rows alone, numbered as in the final table."""
        return CellAddresses(self.addresses.origins, self.addresses.rows[self.kept])

    def problems(self) -> list[Problem]:
        """The problems of the kept rows, in sheet order. A cell that a grid repeats has one."""
        addresses, position = self.kept_addresses(), np.cumsum(self.kept) - 1
        found: dict[object, Problem] = {}
        for report in sorted(self.pending, key=lambda report: report.row):
            if self.kept[report.row]:
                place = addresses.place(int(position[report.row]), report.column)
                problem = Problem(report.severity, report.message, place, report.group)
                found.setdefault((place.file, place.sheet, place.cell, report.message), problem)
        return list(found.values())

    def kept_frame(self, columns: Mapping[str, np.ndarray]) -> pd.DataFrame:
        """The kept rows of `values` or of `extras`, as a frame of objects."""
        kept = {name: cells[self.kept] for name, cells in columns.items()}
        return pd.DataFrame(kept, dtype=object)


def factorise(cells: Collection[object] | np.ndarray) -> tuple[list, np.ndarray]:
    """The distinct values in order of appearance, and the index into them of each cell."""
    cells = cells.tolist() if isinstance(cells, np.ndarray) else cells
    seen = {cell: index for index, cell in enumerate(dict.fromkeys(cells))}
    return list(seen), np.fromiter(map(seen.__getitem__, cells), np.intp, len(cells))


def object_array(values: Sequence[object]) -> np.ndarray:
    """The values as a flat array of objects, in which NumPy converts and unpacks nothing."""
    return np.fromiter(values, dtype=object, count=len(values))
