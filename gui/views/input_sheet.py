"""One of a workbook's tables as a grid shows it: the planner's row numbers, and its problems."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from gui import formats
from gui.widgets.grid_model import Sheet, fields_of
from solvers.core.problems import Problem, Severity

if TYPE_CHECKING:
    from solvers.core.book import Book


def input_sheet(book: Book, name: str, problems: Sequence[Problem]) -> Sheet:
    table = book.schema.table(name)
    frame = book.frames[name] if name in book.frames else book.table(name)
    kinds = {column.name: column.kind for column in table.columns}
    fields = fields_of(frame, kinds, {column.name: column.help for column in table.columns})
    headers = [field.header for field in fields]
    if name in book.extras:
        extras = book.extras[name]
        fields += fields_of(extras, {}, dict.fromkeys(extras, "Your own column. It is not used."))
    marked = {}
    # Errors come last, so that a warning on the same cell does not hide one.
    for problem in sorted(problems, key=lambda each: each.severity is Severity.ERROR):
        place = problem.place
        if place.table == name and place.row is not None and problem.severity != Severity.NOTE:
            marked[place.row, headers.index(place.column) if place.column in headers else 0] = (
                problem
            )

    @cache
    def row_title(row: int) -> str:
        digits = re.search(r"\d+", book.place(name, row, headers[0]).cell or "")
        return digits[0] if digits else str(row + 1)

    fields = [replace(field, show=formats.in_full) for field in fields]
    return Sheet(fields, problems=marked, row_title=row_title)
