"""Check a book that was edited in the window, and turn a plan into rows that can be edited."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from io_excel.jobs.cell_checks import check_tables
from io_excel.jobs.open import open_book
from io_excel.jobs.opened import Opened
from io_excel.jobs.reports import report_of
from solvers.core.edits import Edit, apply_edit, plain_columns
from solvers.core.plan import OWN_PLAN, Plan
from solvers.core.problem_groups import WHAT_IF
from solvers.core.problems import Place, Problem, Problems, Severity

if TYPE_CHECKING:
    from solvers.core.book import Book
    from solvers.core.schema import Schema


def open_edited(workbook: Opened, book: Book, edits: Sequence[Edit]) -> Opened:
    """Check and prepare `book`, which is `workbook`'s after `edits`. A note names each edit."""
    if not edits:
        return workbook
    book = without_derived_cells(book)
    problems = check_tables(book, {name for edit in edits for name in edit.tables})
    if problems.has_errors:
        made = Opened(workbook.path, tuple(problems), workbook.model, book)
    else:
        made = open_book(book, workbook.path)
    of_data = [edit for edit in edits if changes_data(edit, book.schema)]
    notes = [
        Problem(
            Severity.NOTE,
            f"Changed in the window: {edit.title}.",
            Place(),
            WHAT_IF if edit in of_data else None,
        )
        for edit in edits
    ]
    titles = (edit.title for edit in edits if edit not in of_data)
    return replace(
        made,
        problems=(*notes, *made.problems),
        files=workbook.files,
        digest=_digest(workbook.digest, edits),
        sources=workbook.sources,
        previous=workbook.previous,
        is_carried=workbook.is_carried and all(map(_is_own_or_its_copy, titles)),
        read_at=workbook.read_at,
        fresh_after=workbook.fresh_after,
    )


def _digest(workbook: str, edits: Sequence[Edit]) -> str:
    """The SHA-256 of an edited workbook. It takes a column at a time, to let other threads run."""
    digest = hashlib.sha256(workbook.encode())
    for edit in edits:
        digest.update(repr(replace(edit, replaced={})).encode())
        for table, columns in edit.replaced.items():
            for column in columns.items():
                digest.update(repr((table, column)).encode())
    return digest.hexdigest()


def changes_data(edit: Edit, schema: Schema) -> bool:
    """Whether the edit makes a what-if, by changing more than the plan's own rows."""
    return bool(edit.tables - {table.name for table in schema.tables if table.is_plan})


def is_unsearched(opened: Opened, plan: Plan) -> bool:
    """Whether the plan is only carried over from an export, with or without changes by hand."""
    return opened.is_carried and _is_own_or_its_copy(plan.title)


def _is_own_or_its_copy(title: str) -> bool:
    return title in (OWN_PLAN, edited_title(OWN_PLAN))


def plan_as_edit(opened: Opened, plan: Plan) -> Edit:
    """The edit that makes the plan the book's own, with its locks."""
    assert opened.model is not None and opened.book is not None
    title = f"Start from {plan.title}"
    if opened.previous and plan not in opened.baselines:
        # In the morning routine, a search around an edit should leave the other orders alone.
        unlisted = opened.model.plan_record(opened.book, opened.data, plan.decisions)
    else:
        unlisted = opened.model.unlisted(opened.data, plan.decisions)
    if plan is opened.own_plan:
        return replace(plan_tables_as_edit(opened.book, title), unlisted=unlisted)
    tables = opened.model.plan_tables(opened.data, plan.decisions)
    reported = {each.name: each.as_sheet for each in report_of(opened, plan).tables}
    replaced = {}
    for name, defining in tables.items():
        frame, columns = reported.get(name, defining), opened.book.schema.table(name).columns
        typed_in = frame[[each.name for each in columns if not each.derived and each.name in frame]]
        replaced[name] = plain_columns(typed_in.reindex(columns=[each.name for each in columns]))
    return Edit(title, replaced=replaced, unlisted=unlisted)


def plan_tables_as_edit(book: Book, title: str) -> Edit:
    """The edit that gives another book the plan tables of this one, with the planner's notes."""
    book = without_derived_cells(book)
    replaced = {
        table.name: plain_columns(book.frames[table.name])
        | (plain_columns(book.extras[table.name]) if table.name in book.extras else {})
        for table in book.schema.tables
        if table.is_plan and table.name in book.frames
    }
    return Edit(title, replaced=replaced, unlisted=book.unlisted)


def evaluate_plan_tables(
    opened: Opened, book: Book, name: str = OWN_PLAN
) -> tuple[Plan | None, Problems]:
    """Score the plan in an edited copy of `opened`'s book. None if it has errors or no plan."""
    model = opened.model
    assert model is not None
    problems = _check_plan_tables(book)
    data = None if problems.has_errors else model.prepare(book, problems)
    decisions = None if data is None else model.own_plan(data)
    if decisions is None:
        return None, problems
    return Plan(decisions, model.evaluate(data, decisions), name=name), problems


def edited_title(title: str) -> str:
    """The name of an edited copy of the plan with that title."""
    return f"{title} edited"


def score_edited_plan(opened: Opened, book: Book, title: str) -> tuple[Plan | None, Problems]:
    """Score a copy of the plan `title` in the editor's book, as directly as the model can."""
    assert opened.model is not None
    if (score := opened.model.score_edited) is None:
        return evaluate_plan_tables(opened, book, edited_title(title))
    problems = _check_plan_tables(book)
    scored = None if problems.has_errors else score(opened.data, book, problems)
    return scored and Plan(*scored, name=edited_title(title)), problems


def edited_plan_as_edit(opened: Opened, book: Book, plan: Plan) -> Edit:
    """The edit that makes `plan`, as it was scored from the editor's book, the data's own."""
    assert opened.model is not None
    edit = plan_tables_as_edit(book, plan.title)
    if opened.model.score_edited is None:
        return edit
    return replace(edit, unlisted=opened.model.plan_record(book, opened.data, plan.decisions))


def _check_plan_tables(book: Book) -> Problems:
    return check_tables(book, [table.name for table in book.schema.tables if table.is_plan])


def evaluate_on_other_data(plan: Plan, source: Opened, target: Opened) -> Plan | None:
    """Score a plan for `source` with the data of `target`. None where it does not fit those."""
    assert target.book is not None
    return evaluate_plan_tables(
        target, apply_edit(target.book, plan_as_edit(source, plan)), plan.title
    )[0]


def without_derived_cells(book: Book) -> Book:
    """Blank the derived columns, such as a cost, which would contradict an edited price."""
    blanked = {}
    for name, frame in book.frames.items():
        if derived := [
            c.name for c in book.schema.table(name).columns if c.derived and c.name in frame
        ]:
            blanked[name] = frame.assign(**dict.fromkeys(derived))
    return book.changed(tables=blanked)
