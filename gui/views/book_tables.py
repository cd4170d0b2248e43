"""A book's tables as grids show them: read-only as they were read, or ready to edit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from gui import formats
from gui.widgets.edit_grid import EditorSpec
from gui.widgets.grid_model import GridColumn, GridData, frame_columns, list_columns
from gui.widgets.parameter_form import delocalise
from io_excel.jobs.cell_checks import known_codes, read_cell
from solvers.core.edits import Cell, Edit, changed_cells, to_plain
from solvers.core.problems import Problem, Severity
from solvers.core.row_match import RowMatch
from solvers.core.schema import SETTINGS, Column, Kind

if TYPE_CHECKING:
    from solvers.core.book import Book

DESCRIPTION = "Description"
OWN_COLUMN = "Your own column. It does not change the plan."
VALUE = 1
"""The one column of the settings' grid that can be edited."""


class EditableTable:
    """One table of an edited book, or its settings. It turns what is typed into `Edit`s."""

    def __init__(self, book: Book, name: str) -> None:
        """Take the book's settings, or that table with every column that can be typed in."""
        self.book, self.name = book, name
        if name == SETTINGS:
            self.columns = list(book.schema.settings)
            return
        # A column that the workbook lacks is there too, so that it can be filled in.
        self.columns = [each for each in book.schema.table(name).columns if not each.derived]
        given = book.frames[name] if name in book.frames else book.table(name)
        self.frame = given.reindex(columns=[each.name for each in self.columns])

    def cell_marks(
        self, edits: Sequence[Edit], problems: Sequence[Problem]
    ) -> dict[tuple[int, int], Problem]:
        """Return what to mark in each (row, column) of the grid: its problem, or else its edit."""
        marks = {
            cell: Problem(Severity.NOTE, f"Changed: {edit.title}")
            for cell, edit in changed_cells(edits, self.name).items()
        }
        for problem in _problems_to_mark(problems, self.name):
            if problem.place.row is not None or self.name == SETTINGS:
                marks[problem.place.row or 0, problem.place.column or ""] = problem
        return {self.grid_position(*cell): problem for cell, problem in marks.items()}

    def grid_content(self, edits: Sequence[Edit], problems: Sequence[Problem]) -> GridData:
        """Return the table or the settings as a grid's content, with edits and problems marked."""
        marked = self.cell_marks(edits, problems)
        if self.name == SETTINGS:
            return GridData(self._settings_columns(), problems=marked)
        columns = frame_columns(self.frame, self.columns, formatter=formats.exact_text)
        columns += self._description_columns()
        optional = tuple(each.name for each in self.columns if not each.required)
        is_plan = self.book.schema.table(self.name).is_plan
        return GridData(
            columns,
            problems=marked,
            row_title=lambda row: str(row + 1),
            stands_for=RowMatch(self.name, ignored=optional) if is_plan else None,
        )

    def grid_position(self, row: int | None, column: str | None) -> tuple[int, int]:
        """Return the grid's (row, column) for a cell of the book, or for a setting's value."""
        place = next((at for at, each in enumerate(self.columns) if each.name == column), 0)
        return (place, VALUE) if self.name == SETTINGS else (row or 0, place)

    def editor_spec(self, row: int, place: int) -> EditorSpec | None:
        """Describe the editor for a cell of the grid. None where the cell cannot be edited."""
        if not self._is_editable(place):
            return None
        column, value = self._column_and_value(row, place)
        closed = ("yes", "no") if column.kind is Kind.YES_NO else column.choices
        offered = closed or [formats.cell_text(code) for code in known_codes(self.book, column)]
        is_number = formats.is_number(value) and not formats.is_blank(value)
        if is_number and column.kind is Kind.SHARE:
            return formats.editable_text(value * 100) + "%", (), False
        return formats.clipboard_text(value), offered, bool(closed)

    def make_text_edit(self, positions: Sequence[tuple[int, int]], text: str) -> Edit | None:
        """Make the edit that puts `text` in those cells, if any changes. May raise `Refusal`."""
        cells, title = [], ""
        for row, place in (spot for spot in positions if self._is_editable(spot[1])):
            column, old = self._column_and_value(row, place)
            new = read_cell(self.book, self.name, column, delocalise(column, text))
            if new != to_plain(old):
                cells.append(Cell(self.name, row * (self.name != SETTINGS), column.name, new))
                before = formats.exact_text(old, column.kind) or "blank"
                where = "" if self.name == SETTINGS else f" of {self._row_name(row)}"
                title = f"{column.name}{where}: {before} → {text.strip() or 'blank'}"
        if len(cells) > 1:
            title = f"{formats.counted(len(cells), 'cell')} of {self.name} changed"
        return Edit(title, tuple(cells)) if cells else None

    def make_append_edit(self, like: int | None) -> Edit:
        """Make the edit that appends a row: a copy of the row `like`, or else a blank one."""
        cells = (
            Cell(self.name, len(self.frame), name, None if like is None else to_plain(values[like]))
            for name, values in self.frame.items()
            if self.book.has_column(self.name, name) or self.name not in self.book.frames
        )
        return Edit(f"A row added to {self.name}", tuple(cells))

    def make_delete_edit(self, rows: Sequence[int]) -> Edit:
        what = self._row_name(rows[0]) if len(rows) == 1 else formats.counted(len(rows), "row")
        return Edit(f"{what} deleted from {self.name}", dropped={self.name: list(rows)})

    def _is_editable(self, place: int) -> bool:
        """Return whether the grid's column at `place` can be typed in."""
        return place == VALUE if self.name == SETTINGS else place < len(self.columns)

    def _description_columns(self) -> list[GridColumn]:
        """Return a column that describes the first code with descriptions, to search rows by."""
        for column in self.columns:
            for master, key in column.refers_to[:1]:
                if master != self.name and self.book.has_column(master, DESCRIPTION):
                    rows = self.book.frames[master]
                    words = dict(zip(rows[key], rows[DESCRIPTION], strict=True))
                    return list_columns(
                        {DESCRIPTION: list(map(words.get, self.frame[column.name]))}
                    )
        return []

    def _row_name(self, row: int) -> str:
        """Name a row by its first two codes, or else by its number."""
        codes = [self.frame[each.name][row] for each in self.columns if each.kind is Kind.CODE]
        return ", ".join(filter(None, map(formats.cell_text, codes[:2]))) or f"row {row + 1}"

    def _column_and_value(self, row: int, place: int) -> tuple[Column, Any]:
        """Return the schema's column, or the setting, behind a cell of the grid, and its value."""
        if self.name == SETTINGS:
            return self.columns[row], self.book.settings.get(self.columns[row].name)
        return self.columns[place], self.frame.iloc[:, place].to_numpy()[row]

    def _settings_columns(self) -> list[GridColumn]:
        """Return the grid's columns for the settings: Setting, Value, If blank and Meaning."""
        settings, given = self.columns, self.book.settings
        values = [formats.exact_text(given.get(each.name), each.kind) for each in settings]
        return [
            *list_columns({"Setting": [formats.column_title(each) for each in settings]}),
            GridColumn("Value".ljust(24), np.array(values, object)),
            *list_columns({"If blank": [formats.blank_meaning(each) for each in settings]}),
            *list_columns({"Meaning": [each.help for each in settings]}),
        ]


def input_table(book: Book, name: str, problems: Sequence[Problem]) -> GridData:
    """Tabulate one input table with the workbook's own row numbers, and its problems marked."""
    frame = book.frames[name] if name in book.frames else book.table(name)
    columns = frame_columns(frame, book.schema.table(name).columns, formatter=formats.exact_text)
    headers = [each.header for each in columns]
    if name in book.extras:
        extras = frame_columns(book.extras[name], formatter=formats.exact_text)
        columns += [replace(each, help=OWN_COLUMN) for each in extras]
    marked = {
        (each.place.row, headers.index(column) if column in headers else 0): each
        for each in _problems_to_mark(problems, name)
        for column in [each.place.column]
        if each.place.row is not None
    }

    @cache
    def row_title(row: int) -> str:
        """Return the row's number in its sheet, or else its position counted from 1."""
        digits = re.search(r"\d+", book.place(name, row, headers[0]).cell or "")
        return digits[0] if digits else str(row + 1)

    return GridData(columns, problems=marked, row_title=row_title)


def _problems_to_mark(problems: Sequence[Problem], table: str) -> list[Problem]:
    """Return a table's warnings and then its errors, so that an error wins a cell with both."""
    own = [each for each in problems if each.place.table == table]
    return [p for level in (Severity.WARNING, Severity.ERROR) for p in own if p.severity is level]
