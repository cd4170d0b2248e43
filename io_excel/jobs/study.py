"""Run a study of an opened workbook, and export its report."""

from __future__ import annotations

import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from io_excel.jobs.actions import with_defaults
from io_excel.jobs.opened import Opened
from io_excel.jobs.order_format import load_order_format
from io_excel.reading.names import join_words
from io_excel.writing.destination import atomic_write, check_destination
from solvers import registry
from solvers.core.model import Model, Study, Uses
from solvers.core.options import RunOptions
from solvers.core.plan import Plan
from solvers.core.problems import Refusal
from solvers.core.report import ReportTable
from solvers.core.study import ProblemInstance, Progress, StudyContext, StudyResult
from solvers.core.tasks import StopOnLoss, Workers


def studies_of(model: Model) -> tuple[Study, ...]:
    """The model's own studies, then those that serve every model."""
    return (*model.studies, *registry.STUDIES)


def run_study(
    opened: Opened,
    study: Study,
    parameters: Mapping[str, Any],
    options: RunOptions,
    workers: Workers,
    stop: threading.Event | None = None,
    on_progress: Progress | None = None,
    *,
    pick: str | None = None,
    plan: Plan | None = None,
    others: Sequence[Opened] = (),
) -> StudyResult:
    """Run a study in the calling thread. May raise `Refusal`, of which `NoPlan` is one kind.

    `parameters` holds parsed values by their declared names, and `options` the planner's limits.
    """
    first = _problem_instance(opened)
    if Uses.PLAN not in study.uses:
        plan = None
    elif plan is None:
        raise Refusal(f"{study.title} needs a plan. Search for plans, and choose one.")
    values = with_defaults(study.parameters, parameters)
    stop = stop or threading.Event()
    registry.warm_up(*(_problem_instance(each).model for each in (opened, *others)))
    workers = guarded = StopOnLoss(workers, stop)
    context = StudyContext(
        first.name,
        first.model,
        first.book,
        first.data,
        values,
        options,
        pick,
        plan,
        workers,
        stop,
        progress=on_progress or (lambda share, words: None),
        others=tuple(map(_problem_instance, others)),
    )
    started = time.monotonic()
    try:
        report = study.perform(context)
    except Refusal as refusal:
        raise guarded.loss or refusal from None
    finally:
        workers.cancel()
    if guarded.loss is not None:
        early = f"The study ended early, and holds only what was done by then. {guarded.loss}"
        report = replace(report, verdict="\n".join(filter(None, (report.verdict, early))))
    seconds = time.monotonic() - started
    books = tuple((each.path.name, each.digest) for each in others)
    return StudyResult(study, report, values, options, pick, plan, seconds, stop.is_set(), books)


def export_study(
    opened: Opened, result: StudyResult, destination: Path | str, others: Sequence[Opened] = ()
) -> None:
    """Write a study's report as a workbook, with its `upload_files`. May raise `Refusal`."""
    from io_excel.writing.study_book import write_study
    from io_excel.writing.upload_csv import table_rows, upload_csv

    inputs = [file for each in (opened, *others) for file in (each.path, *each.files)]
    path = check_destination(destination, inputs)
    uploads = upload_files(result, path)
    for file in uploads:
        check_destination(file, inputs, suffix=None)
    digests = [(opened.path.name, opened.digest), *result.other_books]
    write_study(result, _problem_instance(opened).book, opened.objectives, digests, path)
    for file, table in uploads.items():
        content = upload_csv(file.name, table_rows(table), load_order_format())
        with atomic_write(file) as written:
            written.write(content)


def upload_cautions(result: StudyResult) -> list[str]:
    """What to know before the `upload_files` go into another system."""
    from io_excel.writing.upload_csv import guard_caution, guarded_texts, table_rows

    return [
        guard_caution(
            f"the CSV file of {table.name}",
            join_words(f"{text} in row {row:,}" for row, text in guarded),
        )
        for table in result.report.tables
        if table.for_upload and (guarded := guarded_texts(table_rows(table)))
    ]


def upload_files(result: StudyResult, workbook: Path) -> dict[Path, ReportTable]:
    """The CSV files that go beside a study's workbook, each with its table."""
    tables = [table for table in result.report.tables if table.for_upload]
    return {workbook.with_name(f"{workbook.stem} - {each.name}.csv"): each for each in tables}


def _problem_instance(opened: Opened) -> ProblemInstance:
    """A usable workbook as a study's input: its file name, model, book and prepared data."""
    assert opened.model is not None and opened.book is not None
    return ProblemInstance(opened.path.name, opened.model, opened.book, opened.data)
