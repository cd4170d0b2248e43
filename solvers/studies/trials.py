"""Whole runs, each on one core, so that methods meet on equal terms here and on a cluster."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvers.core.front import Status
from solvers.core.model import Model
from solvers.core.options import RunOptions
from solvers.core.report import Figure
from solvers.core.run import Run
from solvers.core.schema import Kind
from solvers.core.study import NoPlan, ProblemInstance, StudyContext
from solvers.core.tasks import Task, WorkerContext
from solvers.engines.pool import InlinePool
from solvers.engines.thread_pool import ThreadPool
from solvers.studies.entrants import MethodConfig

WAIT_SECONDS = 0.05

_loaded: set[tuple[str, str]] = set()


@dataclass(frozen=True, eq=False)
class RunSpec:
    subject: ProblemInstance
    label: str
    """The same for trials that differ only in their workbook and seed."""
    options: RunOptions

    @classmethod
    def of(
        cls,
        subject: ProblemInstance,
        label: str,
        entrant: MethodConfig,
        budget: RunOptions,
        repeat: int,
    ) -> RunSpec:
        seed, method = budget.seed + repeat, entrant.method
        options = replace(budget, seed=seed, method=method, parameters=entrant.parameters)
        return cls(subject, label, options)


@dataclass(frozen=True, eq=False)
class RunSummary:
    values: np.ndarray
    """[plan, axis]"""
    status: Status
    seconds: float
    message: str


def subjects_of(inquiry: StudyContext) -> list[ProblemInstance]:
    """Files of one name from several folders are told apart by their place in the list."""
    subjects = [
        ProblemInstance(inquiry.name, inquiry.model, inquiry.book, inquiry.data),
        *inquiry.others,
    ]
    names = [subject.name for subject in subjects]
    return [
        replace(subject, name=f"{subject.name} ({place})")
        if names.count(subject.name) > 1
        else subject
        for place, subject in enumerate(subjects, 1)
    ]


def carry_out(
    inquiry: StudyContext, trials: Sequence[RunSpec]
) -> tuple[dict[RunSpec, RunSummary], tuple[Figure, ...]]:
    """The results in the order of `trials`, and figures on them. A stop leaves some out."""
    done: dict[RunSpec, RunSummary] = {}

    def gather(results: Iterator[tuple[RunSpec, RunSummary]]) -> None:
        inquiry.progress(len(done) / len(trials), f"{len(done)} of {len(trials)} runs done")
        for trial, result in results:
            done[trial] = result
            inquiry.progress(len(done) / len(trials), f"{len(done)} of {len(trials)} runs done")

    figures = []
    if address := inquiry.parameters["Scheduler"]:
        from solvers.studies.cluster import on_cluster

        gather(on_cluster(address, perform, _jobs(trials), inquiry.stop))
        help = "Where a cluster is lost, this computer does the rest."
        figures.append(Figure("Runs on the cluster", len(done), Kind.WHOLE, help=help))
    gather(_here(inquiry, [trial for trial in trials if trial not in done]))
    if not done:
        raise NoPlan("The study was stopped before its first run had ended.")
    if not any(len(result.values) for result in done.values()):
        causes = {trial.subject.name: done[trial].message for trial in trials if trial in done}
        raise NoPlan("\n".join(f"{name}: {cause}" for name, cause in causes.items()))
    count = Figure("Runs", len(done), Kind.WHOLE, help=f"Of {len(trials)}.", headline=True)
    return {trial: done[trial] for trial in trials if trial in done}, (count, *figures)


def perform(problem: tuple[Model, Any], options: RunOptions) -> RunSummary:
    model, data = problem
    if (model.slug, options.method) not in _loaded:
        # A run that is stopped from the start loads the method's code, off the real run's clock.
        model.warm_up()
        stop = threading.Event()
        stop.set()
        Run(model, data, options, InlinePool(), stop).search()
        _loaded.add((model.slug, options.method))
    with closing(ThreadPool()) as workers:
        front = Run(model, data, options, workers).search()
    return RunSummary(front.values, front.status, front.seconds, front.message)


def _jobs(trials: Sequence[RunSpec]) -> Mapping[RunSpec, tuple[tuple[Model, Any], RunOptions]]:
    problems = {trial.subject: (trial.subject.model, trial.subject.data) for trial in trials}
    return {trial: (problems[trial.subject], trial.options) for trial in trials}


def _here(inquiry: StudyContext, trials: Sequence[RunSpec]) -> Iterator[tuple[RunSpec, RunSummary]]:
    if not trials or inquiry.stop.is_set():
        return
    workers, left = inquiry.workers, len(trials)
    workers.begin(None)
    for trial, arguments in _jobs(trials).items():
        workers.submit(Task(_in_worker, arguments, trial))
    while left and not inquiry.stop.is_set():
        for outcome in workers.collect(WAIT_SECONDS):
            left -= 1
            yield outcome.task.tag, outcome.value


def _in_worker(
    context: WorkerContext, problem: tuple[Model, Any], options: RunOptions
) -> RunSummary:
    return perform(problem, options)
