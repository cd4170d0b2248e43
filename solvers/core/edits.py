"""Changes to a book that are made in the window, as plain data that JSON can hold."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from solvers.core.schema import SETTINGS, Column, Kind, Table

if TYPE_CHECKING:  # The window opens without pandas.
    import pandas as pd

    from solvers.core.book import Book

Plain = str | float | bool | None
"""A cell's value as an edit holds it. A date is its ISO text."""


class Cell(NamedTuple):
    """A new value for one cell of a table, or for a setting."""

    table: str
    row: int
    """Its position. The one after the last adds a row. 0 for a setting."""
    column: str
    value: Plain


@dataclass(frozen=True)
class Edit:
    """One step that can be undone. Tables are replaced, then cells set, then rows dropped."""

    title: str
    cells: tuple[Cell, ...] = ()
    dropped: Mapping[str, Sequence[int]] = field(default_factory=dict)
    replaced: Mapping[str, Mapping[str, Sequence[Plain]]] = field(default_factory=dict)
    """By table and column. A column that is not declared is the planner's own."""
    unlisted: str = ""
    """Where it replaces the plan: the new `Book.unlisted`."""
    _typed: dict[str, tuple[pd.DataFrame, pd.DataFrame]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @property
    def tables(self) -> set[str]:
        """The names of the tables in which it changes, drops or replaces anything."""
        return {*(cell.table for cell in self.cells), *self.dropped, *self.replaced}

    def replacement(self, table: Table) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A replaced table's declared columns, typed, and the planner's own.

        They are kept, so that the window applies at once what a thread has applied before.
        """
        import pandas as pd

        from solvers.core.book import typed_frame

        if table.name not in self._typed:
            columns = self.replaced[table.name]
            declared = [each.name for each in table.columns if each.name in columns]
            frame = pd.DataFrame({n: pd.Series(c, dtype=object) for n, c in columns.items()})
            self._typed[table.name] = (
                typed_frame(table, frame[declared]),
                frame.drop(columns=declared),
            )
        return self._typed[table.name]


def to_plain(value: Any) -> Plain:
    """A cell's value as JSON holds it: None for a blank, a float, a bool, or text."""
    if value is None or value != value:
        return None
    if isinstance(value, datetime.date | np.datetime64):
        return str(value)[:10]
    if isinstance(value, bool | np.bool_):
        return bool(value)
    return float(value) if isinstance(value, int | float | np.number) else str(value)


def plain_columns(frame: pd.DataFrame) -> dict[str, list[Plain]]:
    """A frame as lists of JSON values, by column name."""
    return {str(name): _plain_cells(cells.to_numpy()) for name, cells in frame.items()}


def _plain_cells(cells: np.ndarray) -> list[Plain]:
    """A column as JSON values. Equal numbers and dates share one object, which saves memory."""
    if cells.dtype.kind == "O":
        listed = cells.tolist()
        is_plain = set(map(type, listed)) <= {str, bool, type(None)}
        return list(listed if is_plain else map(to_plain, listed))
    distinct, codes = np.unique(cells, return_inverse=True)
    return list(np.array([to_plain(cell) for cell in distinct], object)[codes].tolist())


def apply_edit(book: Book, edit: Edit) -> Book:
    """A copy of the book with the edit made."""
    book = replace(book, unlisted=edit.unlisted or book.unlisted)
    for name in edit.replaced:
        frame, own = edit.replacement(book.schema.table(name))
        book = replace(book, frames={**book.frames, name: frame}, extras={**book.extras, name: own})
    settings = {
        cell.column: _setting_value(book.schema.setting(cell.column), cell.value)
        for cell in edit.cells
        if cell.table == SETTINGS
    }
    book = book.changed(settings)
    for name in {cell.table for cell in edit.cells} - {SETTINGS}:
        book = _with_cells(book, name, [cell for cell in edit.cells if cell.table == name])
    for name, rows in edit.dropped.items():
        book = _with_rows(book, name, np.delete(np.arange(len(book.frames[name])), list(rows)))
    return book


def _with_rows(book: Book, name: str, rows: np.ndarray) -> Book:
    """A copy whose table has the rows at these positions, with a blank row for each past its end.

    Unlike `Book.changed` it retypes nothing, which for a large plan would stall the window.
    """
    import pandas as pd

    def taken(frame: pd.DataFrame) -> pd.DataFrame:
        columns, at = {}, np.minimum(rows, len(frame))
        for column, cells in frame.items():
            values = np.append(cells.to_numpy(), np.array([None], cells.to_numpy().dtype))[at]
            columns[column] = pd.Series(values, dtype=values.dtype, copy=False)
        return pd.DataFrame(columns, index=range(len(rows)), copy=False)

    own = {name: taken(book.extras[name].astype(object))} if name in book.extras else {}
    frames = {**book.frames, name: taken(book.frames.get(name, pd.DataFrame()))}
    return replace(book, frames=frames, extras={**book.extras, **own})


def changed_cells(edits: Sequence[Edit], table: str) -> dict[tuple[int, str], Edit]:
    """The last of `edits` to set each cell of `table`, by its present row and its column."""
    found: dict[tuple[int, str], Edit] = {}
    for edit in edits:
        found |= {(cell.row, cell.column): edit for cell in edit.cells if cell.table == table}
        if gone := set(edit.dropped.get(table, ())):
            found = {
                (row - sum(each < row for each in gone), column): by
                for (row, column), by in found.items()
                if row not in gone
            }
    return found


def _with_cells(book: Book, name: str, cells: Sequence[Cell]) -> Book:
    """A copy of the book with these cells of table `name` set. Only they are retyped."""
    import pandas as pd

    from solvers.core.book import typed_frame

    frame = book.frames.get(name, pd.DataFrame())
    if (count := max(cell.row for cell in cells) + 1) > len(frame):
        book = _with_rows(book, name, np.arange(count))
        frame = book.frames[name]
    changes: dict[str, dict[int, Plain]] = {}
    for cell in cells:
        changes.setdefault(cell.column, {})[cell.row] = cell.value
    table, frame = book.schema.table(name), frame.copy(deep=False)

    def typed(column: str, values: Iterable[Plain]) -> np.ndarray:
        return typed_frame(table, pd.DataFrame({column: [*values]}, dtype=object))[
            column
        ].to_numpy()

    for column, by_row in changes.items():
        blanks = typed(column, [None]).repeat(len(frame))
        values = frame[column].to_numpy(copy=True) if column in frame else blanks
        values[list(by_row)] = typed(column, by_row.values())
        frame[column] = pd.Series(values, frame.index, values.dtype)
    in_order = frame[[each.name for each in table.columns if each.name in frame]]
    return replace(book, frames={**book.frames, name: in_order})


def _setting_value(setting: Column, value: Any) -> Any:
    """A setting's JSON value as the date or whole number that a book holds."""
    if value is not None and setting.kind is Kind.DATE:
        return datetime.date.fromisoformat(value)
    return int(value) if value is not None and setting.kind is Kind.WHOLE else value
