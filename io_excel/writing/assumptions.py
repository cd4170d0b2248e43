"""What the plan takes for granted: what-if changes, defaults, and rows that were left out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import pandas as pd

from io_excel.writing.wording import blank_text
from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT, WHAT_IF
from solvers.core.problems import Problem
from solvers.core.report import ReportTable
from solvers.core.schema import SETTINGS, Kind

DEFAULT_USED = "Default used"

_Row = tuple[str, str | None, str | None, int | None, str]


def assumptions_table(book: Book, problems: Sequence[Problem]) -> ReportTable:
    changes = [(WHAT_IF, None, None, None, p.message) for p in problems if p.group == WHAT_IF]
    rows = [*changes, *_defaults_used(book), *_left_out(problems)]
    frame = pd.DataFrame(rows, columns=["Assumption", "Sheet", "Where", "Rows", "Detail"])
    return ReportTable(
        "Assumptions",
        f"{'The changes of the what-if, the' if changes else 'The'} defaults that stood in for a "
        "cost or a limit, and the rows that were left out.",
        frame,
        {"Rows": Kind.WHOLE},
        when_empty="No default stood in for a cost or a limit, and no row was left out.",
    )


def _defaults_used(book: Book) -> Iterator[_Row]:
    for setting in book.schema.settings:
        if setting.assumed and book.settings.get(setting.name) is None:
            detail = f"Not given, so taken as {blank_text(setting)}."
            yield DEFAULT_USED, SETTINGS, setting.name, None, detail
    for table in book.schema.tables:
        for column in table.columns:
            frame = book.frames.get(table.name, pd.DataFrame())
            if column.applies_where:
                other, value = column.applies_where
                frame = frame[book.table(table.name)[other] == value]
            given = int(frame[column.name].notna().sum()) if column.name in frame else 0
            if column.assumed and (blanks := len(frame) - given):
                detail = f"Blank in {blanks:,} of {len(frame):,}, so taken as {blank_text(column)}."
                yield DEFAULT_USED, table.name, column.name, blanks, detail


def _left_out(problems: Sequence[Problem]) -> Iterator[_Row]:
    for problem in problems:
        if problem.group == LEFT_OUT:
            place = problem.place
            # The cell is that of the input, whose rows may stand elsewhere in this workbook.
            where = f"Input {place}" if place.cell else None
            yield LEFT_OUT, place.table or place.sheet, where, None, problem.message
