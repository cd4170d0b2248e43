"""Run a study of an opened workbook, and export its report."""

from __future__ import annotations

import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from io_excel.jobs.actions import with_defaults
from io_excel.writing.destination import check_destination
from solvers import registry
from solvers.core.model import Study, Uses
from solvers.core.problems import Refusal
from solvers.core.study import ProblemInstance, Progress, StudyContext, StudyResult

if TYPE_CHECKING:
    from io_excel.jobs.opened import Opened
    from solvers.core.model import Model
    from solvers.core.options import RunOptions
    from solvers.core.plan import Plan
    from solvers.core.tasks import Workers


def studies_of(model: Model) -> tuple[Study, ...]:
    """Its own, then those that serve every model."""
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
    """Runs in the calling thread. May raise `Refusal`, of which `NoPlan` is one kind.

    `parameters` holds parsed values by their declared names, and `options` the planner's limits.
    """
    first = _subject(opened)
    if Uses.PLAN not in study.uses:
        plan = None
    elif plan is None:
        raise Refusal(f"{study.title} needs a plan. Search for plans, and choose one.")
    values = with_defaults(study.parameters, parameters)
    stop = stop or threading.Event()
    for each in (opened, *others):
        _subject(each).model.warm_up()
    inquiry = StudyContext(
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
        others=tuple(map(_subject, others)),
    )
    started = time.monotonic()
    try:
        report = study.perform(inquiry)
    finally:
        workers.cancel()
    seconds = time.monotonic() - started
    return StudyResult(study, report, values, options, pick, plan, seconds, stop.is_set())


def export_study(
    opened: Opened, studied: StudyResult, destination: Path | str, others: Sequence[Opened] = ()
) -> None:
    """May raise `Refusal`."""
    from io_excel.writing.study_book import write_study

    books = (opened, *others)
    inputs = [file for each in books for file in (each.path, *each.files)]
    path = check_destination(destination, inputs)
    subject = _subject(opened)
    objectives = subject.model.objectives(subject.data)
    digests = [(each.path.name, each.digest) for each in books]
    write_study(studied, subject.book, objectives, digests, path)


def _subject(opened: Opened) -> ProblemInstance:
    assert opened.model is not None and opened.book is not None
    return ProblemInstance(opened.path.name, opened.model, opened.book, opened.data)
