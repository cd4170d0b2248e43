"""Whole runs, each on one core, so that methods meet on equal terms here and on a cluster."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvers.core.front import Front, Status
from solvers.core.model import Model
from solvers.core.options import RunOptions
from solvers.core.problems import Refusal
from solvers.core.report import Figure
from solvers.core.run import WAIT_SECONDS, Run
from solvers.core.schema import Kind
from solvers.core.study import NoPlan, ProblemInstance, StudyContext
from solvers.core.tasks import Task, WorkerContext
from solvers.engines.cluster import on_cluster
from solvers.engines.pool import InlinePool, ThreadPool

_loaded: set[tuple[str, str]] = set()
"""The models and methods whose code this process has loaded."""


@dataclass(frozen=True, eq=False)
class RunSpec:
    """One trial of a study: a workbook, and the options of a run on it."""

    instance: ProblemInstance
    label: str
    """The same for trials that differ only in their workbook and seed."""
    options: RunOptions


@dataclass(frozen=True, eq=False)
class RunSummary:
    values: np.ndarray
    """[plan, axis], of the trial's front."""
    status: Status
    seconds: float
    message: str


Results = dict[RunSpec, RunSummary]


def instances_of(context: StudyContext) -> list[ProblemInstance]:
    """A study's workbooks. Those of one name get their place in the list added to it."""
    instances = [context, *context.others]
    names = Counter(each.name for each in instances)
    return [
        replace(each, name=f"{each.name} ({place})") if names[each.name] > 1 else each
        for place, each in enumerate(instances, 1)
    ]


def run_trials(
    context: StudyContext, trials: Sequence[RunSpec]
) -> tuple[Results, tuple[Figure, ...]]:
    """Run trials, on the cluster if one is named. Returns those done, in order, and counts."""
    done: Results = {}

    def gather(results: Iterator[tuple[RunSpec, RunSummary]]) -> None:
        """Collect finished trials into `done`, and report the progress after each."""
        context.progress(len(done) / len(trials), f"{len(done)} of {len(trials)} runs done")
        for trial, result in results:
            done[trial] = result
            context.progress(len(done) / len(trials), f"{len(done)} of {len(trials)} runs done")

    figures = []
    if address := context.parameters["Scheduler"]:
        gather(on_cluster(address, run_trial, _jobs(trials), context.stop))
        help = "Where a cluster is lost, this computer does the rest."
        figures.append(Figure("Runs on the cluster", len(done), Kind.WHOLE, help=help))
    gather(_run_locally(context, [trial for trial in trials if trial not in done]))
    if not done:
        raise NoPlan("The study was stopped before its first run had ended.")
    if not any(len(result.values) for result in done.values()):
        causes = {trial.instance.name: done[trial].message for trial in trials if trial in done}
        raise NoPlan("\n".join(f"{name}: {cause}" for name, cause in causes.items()))
    count = Figure("Runs", len(done), Kind.WHOLE, help=f"Of {len(trials)}.", headline=True)
    return {trial: done[trial] for trial in trials if trial in done}, (count, *figures)


def run_trial(problem: tuple[Model, Any], options: RunOptions) -> RunSummary:
    """Run one whole search on a model and its data, on one core of this process."""
    model, data = problem
    try:
        front = _search(model, data, options)
    except Refusal as refusal:  # The other methods of a study may still suit the workbook.
        no_plans = np.empty((0, len(model.objectives(data))))
        return RunSummary(no_plans, Status.STOPPED, 0.0, str(refusal))
    return RunSummary(front.values, front.status, front.seconds, front.message)


def _search(model: Model, data: Any, options: RunOptions) -> Front:
    if (model.slug, options.method) not in _loaded:
        # A run that is stopped from the start loads the method's code, off the real run's clock.
        model.warm_up()
        stop = threading.Event()
        stop.set()
        Run(model, data, options, InlinePool(), stop).search()
        _loaded.add((model.slug, options.method))
    with closing(ThreadPool()) as workers:
        return Run(model, data, options, workers).search()


def _jobs(trials: Sequence[RunSpec]) -> Mapping[RunSpec, tuple[tuple[Model, Any], RunOptions]]:
    """Each trial's arguments for `run_trial`. Trials on one workbook share the first."""
    problems = {trial.instance: (trial.instance.model, trial.instance.data) for trial in trials}
    return {trial: (problems[trial.instance], trial.options) for trial in trials}


def _run_locally(
    context: StudyContext, trials: Sequence[RunSpec]
) -> Iterator[tuple[RunSpec, RunSummary]]:
    """Run trials on this computer's workers, and yield each as it ends, until a stop."""
    if not trials or context.stop.is_set():
        return
    workers, left = context.workers, len(trials)
    workers.begin(None)
    for trial, arguments in _jobs(trials).items():
        workers.submit(Task(_run_trial_task, arguments, trial))
    while left and not context.stop.is_set():
        for result in workers.collect(WAIT_SECONDS):
            left -= 1
            yield result.task.tag, result.value


def _run_trial_task(
    _: WorkerContext, problem: tuple[Model, Any], options: RunOptions
) -> RunSummary:
    """`run_trial` in the form of a worker's task."""
    return run_trial(problem, options)
