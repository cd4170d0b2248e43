"""Open a workbook: read it, check it, and score the plans that come with it."""

from __future__ import annotations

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
    from solvers.core.book import Book


def open_workbook(path: Path, overrides: Mapping[str, str] | None = None) -> Opened:
    """Read a workbook or a folder of CSV files, and every source. Call it again to refresh.

    `overrides` replaces settings, by text that is read like a cell; empty text restores the
    default. Nothing that a user can cause is raised: it is in the result's `problems`.
    """
    from io_excel.reading.workbook import read_workbook

    path = Path(path)
    problems = Problems()
    schemas = [model.schema for model in registry.MODELS]
    read = read_workbook(path, schemas, overrides or {}, load_mappings(problems), problems)
    if read.book is None:
        opened = Opened(path, tuple(problems))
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
        opened, files=read.files, digest=read.digest, questions=read.questions, sources=read.sources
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
