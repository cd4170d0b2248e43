"""A workbook's tables once their cells are read: typed, with a way back to each cell."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from solvers.core.problems import Place
from solvers.core.schema import SETTINGS, Column, Kind, Schema, Table

Locator = Callable[[str, int | None, str | None], Place]
Rows: TypeAlias = pd.DataFrame | list[dict[str, Any]]


@dataclass(frozen=True, eq=False)
class Book:
    """A workbook's settings and tables, typed by its schema.

    Frames hold only the columns that the sheet had, and count rows from 0. Numbers are float64 with
    NaN for a blank, dates datetime64[s] with NaT, and the rest objects with None. A list of codes
    is one text, joined by ", ".
    """

    schema: Schema
    settings: Mapping[str, Any]
    """Only those that were given. A date is a `datetime.date` and a whole number an `int`."""
    frames: Mapping[str, pd.DataFrame]
    """Only the tables that were found."""
    extras: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """The planner's own columns, row for row beside `frames`."""
    locator: Locator | None = None
    unlisted: str = ""
    """What `Model.unlisted` wrote for the plan in its tables. It may be stale or damaged."""
    _tables: dict[str, tuple[Any, Table, pd.DataFrame]] = field(default_factory=dict, repr=False)
    """What `table` last made of each frame. Copies share it, so an edit refills only one."""

    @classmethod
    def from_rows(
        cls, schema: Schema, settings: Mapping[str, Any], tables: Mapping[str, Rows]
    ) -> Book:
        """A book made in memory, from values that are already clean."""
        frames = {name: typed_frame(schema.table(name), rows) for name, rows in tables.items()}
        return cls(schema, dict(settings), frames)

    def setting(self, name: str) -> Any:
        """The value in force: the planner's, or else the default."""
        value = self.settings.get(name)
        return self.schema.setting(name).default if value is None else value

    def table(self, name: str) -> pd.DataFrame:
        """Every declared column, with defaults in the blanks. Empty where there is no sheet."""
        frame, table, known = self.frames.get(name), self.schema.table(name), self._tables.get(name)
        if known is None or known[0] is not frame or known[1] is not table:
            given = pd.DataFrame() if frame is None else frame
            filled = {column.name: _with_default(column, given) for column in table.columns}
            for column in (each for each in table.columns if each.filled_by):
                filled[column.name] = filled[column.name].fillna(filled[column.filled_by])
            self._tables[name] = known = (frame, table, pd.DataFrame(filled))
        return known[2].copy()

    def inherited(self, table: str, column: str) -> pd.Series:
        """For each row, the value that its column's `inherits_from` table has for it, or NaN."""
        master = self.schema.table(self.schema.table(table).column(column).inherits_from)
        (key,) = master.key
        values = self.table(master.name).drop_duplicates(key).set_index(key)[column]
        return self.table(table)[key].map(values).astype(float).rename(column)

    def has_column(self, table: str, column: str) -> bool:
        """Whether the planner's sheet has the column, as opposed to its being filled by default."""
        return table in self.frames and column in self.frames[table]

    def place(self, table: str, row: int | None = None, column: str | None = None) -> Place:
        """Where a table, or a row or cell of it, is in the planner's file."""
        if self.locator is not None:
            return self.locator(table, row, column)
        return Place(sheet=table, table=table, row=row, column=column)

    def setting_place(self, name: str) -> Place:
        return self.place(SETTINGS, None, name)

    def changed(
        self, settings: Mapping[str, Any] | None = None, tables: Mapping[str, Rows] | None = None
    ) -> Book:
        """A copy with other settings or tables.

        A new row keeps the planner's extra columns of the old row whose index label it carries,
        so a row that is really new needs a label that the old frame lacks, such as -1. A list of
        rows is all new.
        """
        frames, extras = dict(self.frames), dict(self.extras)
        for name, rows in (tables or {}).items():
            frames[name] = typed_frame(self.schema.table(name), rows)
            if name in extras:
                labels = rows.index if isinstance(rows, pd.DataFrame) else [-1] * len(rows)
                kept = extras[name].astype(object).reindex(labels).reset_index(drop=True)
                extras[name] = kept.where(kept.notna(), None)
        merged = {**self.settings, **(settings or {})}
        return replace(self, settings=merged, frames=frames, extras=extras, locator=None)


def typed_frame(table: Table, rows: Rows) -> pd.DataFrame:
    """The rows as a frame of the declared types, in the declared order of columns."""
    frame = pd.DataFrame(rows).reset_index(drop=True)
    unknown = set(frame.columns) - {column.name for column in table.columns}
    if unknown:
        raise KeyError(f"{table.name} declares no column {sorted(unknown)}")
    present = [column for column in table.columns if column.name in frame]
    return pd.DataFrame({each.name: _as_kind(each.kind, frame[each.name]) for each in present})


def _as_kind(kind: Kind, values: pd.Series) -> pd.Series:
    """Convert a column to the dtype in which a book holds that kind."""
    if kind.is_numeric:
        return values.astype(np.float64)
    if kind is Kind.DATE:
        return values.astype("datetime64[s]")
    return values.astype(object).where(values.notna(), None)


def _with_default(column: Column, given: pd.DataFrame) -> pd.Series:
    """One declared column of `given`, with its default in the blanks. It may be all blanks."""
    if column.name in given:
        return _filled(column.kind, column.default, given[column.name])
    return _absent_column(column.kind, column.default, len(given))


@lru_cache(64)
def _absent_column(kind: Kind, default: Any, rows: int) -> pd.Series:
    """A column that the sheet lacks. Most are, so making each anew would take most of the time."""
    return _filled(kind, default, _as_kind(kind, pd.Series(np.full(rows, np.nan))))


def _filled(kind: Kind, default: Any, values: pd.Series) -> pd.Series:
    """The values with any default in their blanks."""
    if default is None:
        return values
    values = values.where(values.notna(), default)
    return values.astype(bool) if kind is Kind.YES_NO else values
