"""What an export holds, and the tables derived from it: front, assumptions and plan."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import pandas as pd

from io_excel.writing.fields import SheetField
from io_excel.writing.input_sheets import extra_header, input_fields, is_read_as_declared
from io_excel.writing.table_sheet import with_all_decimals
from io_excel.writing.wording import blank_text
from solvers.core.book import Book, typed_frame
from solvers.core.front import Front
from solvers.core.items import Items
from solvers.core.objective import Limit, Objective, inside, statement_order
from solvers.core.plan import Plan, round_significant
from solvers.core.problem_groups import LEFT_OUT, WHAT_IF
from solvers.core.problems import ASSUMED, Problem
from solvers.core.report import Chart, ChartKind, Report, ReportTable
from solvers.core.schema import SETTINGS, Kind, Table

FRONT = "Front"
CHOSEN = "Chosen"
"""The header of the front's second column, which marks the exported plan."""
DEFAULT_USED = "Default used"

_Row = tuple[str, str | None, str | None, int | None, str]
NEW_ROW = -1


@dataclass(frozen=True, eq=False)
class ExportData:
    book: Book
    objectives: tuple[Objective, ...]
    plan: Plan
    plan_tables: Mapping[str, pd.DataFrame]
    """Only the columns that define the plan."""
    report: Report
    front: Front | None
    limits: tuple[Limit, ...]
    named_plans: tuple[Plan, ...]
    """The planner's own plan and the baselines."""
    problems: tuple[Problem, ...]
    input_name: str
    digest: str
    unlisted: str = ""
    """The decisions that `plan_tables` leave out."""
    origin: dict[str, object] = field(default_factory=dict)
    """More rows of the run record: the last plan, and when the sources were read."""

    @cached_property
    def items(self) -> Items | None:
        """With the own columns under the headers that they get in this workbook."""
        book, extras = self.book, dict(self.book.extras)
        for table in book.schema.tables:
            if table.is_item_master and table.name in extras:
                header = partial(extra_header, table=table, frame=book.frames[table.name])
                extras[table.name] = extras[table.name].rename(columns=header)
        return Items.of(replace(book, extras=extras))


def front_table(exported: ExportData) -> ReportTable:
    """The objectives of every plan, with the exported one marked, and first if not on the front."""
    plans = list(exported.front.plans) if exported.front else []
    if exported.plan not in plans:
        plans.insert(0, exported.plan)
    objectives = exported.objectives
    frame = pd.DataFrame([plan.values for plan in plans], columns=[o.name for o in objectives])
    if exported.limits:
        frame["Inside the limits"] = inside(objectives, frame.to_numpy(), exported.limits)
    order = statement_order(objectives)
    frame = frame.iloc[:, [*order, *range(len(order), frame.shape[1])]]
    frame.insert(0, "Plan", pd.Series([plan.name or plan.number for plan in plans], dtype=object))
    frame.insert(1, CHOSEN, ["yes" if plan is exported.plan else None for plan in plans])
    kinds = {objective.name: objective.kind for objective in objectives}
    if any(plan.gap is not None for plan in plans):
        frame["Gap of its solve"] = pd.Series([plan.gap for plan in plans], dtype=float)
        kinds["Gap of its solve"] = Kind.SHARE
    help = "The objectives of every plan that was found. The exported one is marked."
    return ReportTable(FRONT, help, frame, kinds, key_columns=2)


def front_chart(exported: ExportData, front: ReportTable) -> Chart | None:
    """A scatter chart of the plans, on the first two deciding objectives on which they differ."""
    frame = front.frame
    ordered = (exported.objectives[axis] for axis in statement_order(exported.objectives))
    names = [each.name for each in ordered if each.decides and frame[each.name].nunique() > 1]
    if len(names) < 2:
        return None
    x, y = names[:2]
    chosen = frame[CHOSEN].notna()
    points = {"Other plans": frame[y].mask(chosen), exported.plan.title: frame[y].where(chosen)}
    data = pd.DataFrame({x: frame[x], **points})
    return Chart("The plans that were found", ChartKind.SCATTER, data, x, tuple(points), y)


def assumptions_table(book: Book, problems: Sequence[Problem]) -> ReportTable:
    """What the plan takes for granted: what-ifs, defaults, values worked out, rows left out."""
    changes = [(WHAT_IF, None, None, None, p.message) for p in problems if p.group == WHAT_IF]
    worked_out = [
        (ASSUMED, p.place.table or p.place.sheet, p.place.column, None, _capitalised(p.message))
        for p in problems
        if p.group == ASSUMED
    ]
    rows = [*changes, *_defaults_used(book), *worked_out, *_left_out_rows(problems)]
    frame = pd.DataFrame(rows, columns=["Assumption", "Sheet", "Where", "Rows", "Detail"])
    return ReportTable(
        "Assumptions",
        f"{'The changes of the what-if, the' if changes else 'The'} defaults that stood in for a "
        "cost or a limit, the values that were worked out, and the rows that were left out.",
        frame,
        {"Rows": Kind.WHOLE},
        when_empty="No default stood in for a cost or a limit, and no row was left out.",
    )


def _capitalised(message: str) -> str:
    """A problem's message, which is written to follow its place, as a sentence of its own."""
    return message[:1].upper() + message[1:]


def _defaults_used(book: Book) -> Iterator[_Row]:
    """Yield a row of Assumptions for each `assumed` setting or column that was left blank."""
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


def _left_out_rows(problems: Sequence[Problem]) -> Iterator[_Row]:
    """Yield a row of Assumptions for each problem that says that input was left out."""
    for problem in problems:
        if problem.group == LEFT_OUT:
            place = problem.place
            # The cell is that of the input, whose rows may stand elsewhere in this workbook.
            where = f"Input {place}" if place.cell else None
            yield LEFT_OUT, place.table or place.sheet, where, None, problem.message


def plan_fields(exported: ExportData, table: Table) -> list[SheetField]:
    """The columns of a plan's sheet, with the planner's notes on the rows that have not changed."""
    defining = exported.plan_tables.get(table.name, pd.DataFrame())
    reported = {each.name: each.as_sheet for each in exported.report.tables}
    frame = reported.get(table.name, defining)
    extras = _planners_notes(exported, table)
    if extras is not None:
        old_rows = _unchanged_rows(
            typed_frame(table, frame.reindex(columns=defining.columns)),
            exported.book.table(table.name)[list(defining.columns)],
        )
        extras = extras.astype(object).reindex(old_rows)
    in_full = {each.name: each.in_full for each in exported.report.tables}.get(table.name, ())
    if (items := exported.items) is not None and items.header in frame:
        notes = {} if extras is None else dict(extras.items())
        reserved = [name for name in items.own if is_read_as_declared(name, table)]
        own = items.columns_beside(dict(frame.items()), [*reserved, *notes])
        frame = pd.concat([frame, pd.DataFrame(own, frame.index)], axis=1)
    return with_all_decimals(input_fields(table, frame, extras), in_full)


def with_own_columns(items: Items | None, table: ReportTable) -> ReportTable:
    """A result with the planner's own columns about its items, last or else before its days."""
    frame = table.frame
    if items is None or not (own := items.columns_beside(dict(frame.items()))):
        return table
    end = table.before_days
    parts = frame.iloc[:, :end], pd.DataFrame(own, frame.index), frame.iloc[:, end:]
    return replace(table, frame=pd.concat(parts, axis=1))


def _planners_notes(exported: ExportData, table: Table) -> pd.DataFrame | None:
    """The extra columns of a plan's sheet, without those that an earlier export put there."""
    extras, items = exported.book.extras.get(table.name), exported.items
    if extras is None or items is None or not exported.book.has_column(table.name, items.header):
        return extras
    codes = exported.book.frames[table.name][items.header]
    return extras.drop(columns=items.copies_among(codes, dict(extras.items())))


def _unchanged_rows(new: pd.DataFrame, old: pd.DataFrame) -> list[int]:
    """For each new row, the position of an old row that says the same. Each is used once.

    A cell that the planner left blank, for the model to work out, matches anything.
    """
    waiting: dict[tuple[Any, ...], deque[int]] = defaultdict(deque)
    for position, row in enumerate(_rounded_rows(old)):
        waiting[row].append(position)
    patterns = {tuple(cell is None for cell in row) for row in waiting}
    blanks = sorted(patterns, key=lambda pattern: (sum(pattern), pattern))
    positions = []
    for row in _rounded_rows(new):
        readings = (
            tuple(None if blank else cell for cell, blank in zip(row, pattern, strict=True))
            for pattern in blanks
        )
        found = next(filter(None, map(waiting.get, readings)), None)
        positions.append(found.popleft() if found else NEW_ROW)
    return positions


def _rounded_rows(frame: pd.DataFrame) -> list[tuple[Any, ...]]:
    """The rows as tuples to compare: floats rounded to 12 digits, and None for blanks."""
    cells = frame.astype(object).where(frame.notna(), None)
    return [
        tuple(round_significant(cell) if isinstance(cell, float) else cell for cell in row)
        for row in cells.itertuples(index=False, name=None)
    ]
