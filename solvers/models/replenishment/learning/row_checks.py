"""Leaves out the rows of a sheet of history that cannot be learned from, and says so."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT
from solvers.core.problems import Problems
from solvers.core.wording import counted

MOST_NAMED = 200
"""Of one kind of fault. Where there are more, the cause is in the export and not in its rows."""


@dataclass
class RowChecks:
    book: Book
    table: str
    problems: Problems
    kept: np.ndarray
    """[row]: marks those that have passed so far."""

    def impossible(self, marks: np.ndarray, column: str, fault: str, group: str) -> None:
        """Leave out the marked rows, with a warning for each."""
        rows = np.flatnonzero(marks & self.kept).tolist()
        for row in rows[:MOST_NAMED]:
            message = f"{fault}, so this row is left out. Correct it, or delete it."
            self.problems.warn(self.book.place(self.table, row, column), message, group)
        if rest := rows[MOST_NAMED:]:
            self.problems.warn(
                self.book.place(self.table, rest[0], column),
                f"from here on, {fault} in {counted(len(rest), 'more row')}, also left out. Check "
                "that the right columns were read.",
            )
        self.kept &= ~marks

    def needless(self, marks: np.ndarray, column: str, why: str) -> None:
        """Leave out the marked rows, with one note for all. `why` goes on from "rows"."""
        if len(rows := np.flatnonzero(marks & self.kept)):
            self.problems.note(
                self.book.place(self.table, int(rows[0]), column),
                f"nothing is learned from {counted(len(rows), 'row')} {why}. This is the first.",
                LEFT_OUT,
            )
        self.kept &= ~marks
