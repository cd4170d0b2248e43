"""Open a workbook: read it, check it, and score the plans that come with it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from io_excel.jobs.mappings import load_mappings
from io_excel.jobs.opened import Opened
from solvers import registry
from solvers.core.model import Model
from solvers.core.plan import OWN_PLAN, Plan
from solvers.core.problems import Problems, Severity

if TYPE_CHECKING:
    from io_excel.reading.workbook import ReadResult
    from solvers.core.book import Book


def open_workbook(
    path: Path,
    overrides: Mapping[str, str] | None = None,
    previous: Path | None = None,
    allow_empty: bool = False,
    in_dialog: bool = False,
) -> Opened:
    """Read a workbook or a folder of CSV files, and every source. Call it again to refresh.

    `overrides` replaces settings, by text that is read like a cell; empty text restores the
    default. The plan of the export `previous` replaces any that the workbook holds. A source that
    has lost its rows since then is an error, unless `allow_empty`. Nothing that a user can cause
    is raised: it is in the result's `problems`. With `in_dialog`, their remedies name the controls
    of the dialog that matches the exports.
    """
    from io_excel.reading.workbook import read_workbook

    path, read_at = Path(path), dt.datetime.now().replace(microsecond=0)
    if path.name in ("", ".."):  # Messages and exports are named after it.
        path = path.resolve()
    problems = Problems()
    schemas = [model.schema for model in registry.MODELS]
    read = read_workbook(
        path, schemas, overrides or {}, load_mappings(problems), problems, in_dialog
    )
    if read.book is None:
        opened = Opened(path, tuple(problems))
    elif previous is not None and not problems.has_errors:
        opened = _open_with_previous(read, Path(previous), allow_empty, problems)
    elif not problems.has_errors:
        opened = open_book(read.book, path, problems)
    else:
        model = _model_of(read.book)
        if read.valid_part is not None:
            further = Problems()
            model.prepare(read.valid_part, further)
            # A warning could be about the very rows that had to be set aside.
            problems.extend(found for found in further if found.severity is Severity.ERROR)
        opened = Opened(path, tuple(problems), model, read.book)
    return replace(
        opened,
        files=read.files if previous is None else (*read.files, Path(previous)),
        digest=opened.digest or read.digest,
        questions=read.questions,
        sources=read.sources,
        previous=previous and Path(previous),
        is_plant=bool(read.sources) or read.starts_today,
        read_at=read_at,
    )


def _open_with_previous(
    read: ReadResult, export: Path, allow_empty: bool, problems: Problems
) -> Opened:
    """Prepare a book that was read without errors, with the plan of an export as its own."""
    from io_excel.jobs import previous_plan, source_checks
    from io_excel.reading.files import joint_digest

    assert read.book is not None
    book, path, model = read.book, read.files[0], _model_of(read.book)
    previous = previous_plan.read_previous(export, model, problems)
    if previous is None:
        return Opened(path, tuple(problems), model, book)
    if not previous_plan.is_of_same_plant(book, previous, problems):
        return open_book(book, path, problems)
    fresh_after = source_checks.fresh_after(read, previous)
    source_checks.warn_of_stale_sources(read, fresh_after, problems)
    if not allow_empty:
        source_checks.refuse_emptied_sources(read, previous, problems)
    if problems.has_errors:
        return Opened(path, tuple(problems), model, book)
    mended: Book | None = previous_plan.with_previous_plan(book, previous, model, problems)
    while mended is not None:
        opened = open_book(mended, path)
        mended = previous_plan.without_faulty_plan_rows(mended, opened.problems, problems)
    return replace(
        opened,
        problems=(*problems, *opened.problems),
        digest=joint_digest([read.digest, previous.digest]),
        fresh_after=fresh_after,
        is_carried=True,
    )


def _model_of(book: Book) -> Model:
    """The registered model whose schema the book follows."""
    return next(model for model in registry.MODELS if model.name == book.schema.model)


def open_book(book: Book, path: Path, problems: Problems | None = None) -> Opened:
    """Prepare a book that is in memory, and score its own plan and the baselines.

    `path` only names it, and `problems` are those that reading it found.
    """
    model, path, problems = _model_of(book), Path(path), problems or Problems()
    data = model.prepare(book, problems)
    if data is None or problems.has_errors:
        return Opened(path, tuple(problems), model, book)

    def scored(name: str, decisions: Any) -> Plan:
        """Evaluate the decisions, and return them as a plan of that name."""
        return Plan(decisions, model.evaluate(data, decisions), name=name)

    own = model.own_plan(data)
    own_plan = None if own is None else scored(OWN_PLAN, own)
    baselines = tuple(scored(*named) for named in model.baselines(data).items())
    return Opened(path, tuple(problems), model, book, data, own_plan, baselines)
