"""The study: tune MRP, let all policies meet the same runs, and report."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from solvers.core.report import Report
from solvers.core.study import NoPlan, StudyContext
from solvers.models.replenishment.analysis.rehearsal.jobs import (
    Contest,
    JobRunner,
    Tuning,
    Validation,
)
from solvers.models.replenishment.analysis.rehearsal.report import report
from solvers.models.replenishment.analysis.rehearsal.results import Results
from solvers.models.replenishment.analysis.rehearsal.setup import Setup, set_up
from solvers.models.replenishment.analysis.rehearsal.stages import Stages, stages
from solvers.models.replenishment.analysis.rehearsal.tuning import (
    CAUTIONS,
    MATERIALS_AT_ONCE,
    Finalists,
    PlantChoice,
    plant_choices,
)
from solvers.models.replenishment.declarations import EFFORT, PLAN_EVERY, REHEARSAL_RUNS, WEEKS

CURVE_RUNS = 2
"""So many of the runs are played again with less and with more caution."""
MOST_TUNING_JOBS = 16
MOST_POOLED_RUNS = 10
"""Where one run stands for all, it gets the effort of up to so many."""


def rehearse(context: StudyContext) -> Report:
    """Run the study until it is done or stopped. May raise `Refusal`."""
    return report(context.book, results_of(context))


def results_of(context: StudyContext) -> Results:
    """All that the report is made from."""
    given = context.parameters
    setup = set_up(
        context.book,
        context.data,
        given[WEEKS.name],
        given[PLAN_EVERY.name],
        given[EFFORT.name],
        context.options.seed,
    )
    runs = given[REHEARSAL_RUNS.name]
    if setup.is_certain:
        setup, runs = replace(setup, effort=setup.effort * min(runs, MOST_POOLED_RUNS)), 1
    contests = [(run, 1.0) for run in range(runs)]
    if not setup.is_certain:
        contests += [(n, each) for n in range(runs)[:CURVE_RUNS] for each in CAUTIONS if each != 1]
    runner, spans = JobRunner(context, setup), stages(setup, len(contests))
    found, choice = _tune(setup, runner, spans)
    tuned = {caution: found.best(setup.for_tuning, choice, caution) for caution in CAUTIONS}
    jobs = [Contest(run, tuned[caution], caution) for run, caution in contests]

    def words(done: Collection[Contest]) -> str:
        count = sum(job.caution == 1 for job in done)
        return f"Playing: {count} of {runs} runs done" if count < runs else "Trying other buffers"

    played = runner.results(jobs, words, spans.contests)
    outcomes = {(job.caution, job.run): each for job, each in played.items()}
    return Results(setup, tuned[1.0], outcomes, runs, runner.done_on_cluster[Contest])


def _tune(setup: Setup, runner: JobRunner, spans: Stages) -> tuple[Finalists, PlantChoice]:
    """Each material's best settings, and the choice among them that suits the whole plant."""
    count = setup.plant.shape[0]
    pieces = min(math.ceil(count / (2 * MATERIALS_AT_ONCE)), MOST_TUNING_JOBS)
    jobs = [Tuning(each) for each in np.array_split(np.arange(count), pieces)]
    parts = runner.results(jobs, lambda _: "Finding MRP's best settings", spans.tuning)
    if len(parts) < len(jobs):
        raise NoPlan("The rehearsal was stopped before it had found MRP's best settings.")
    found, choices = Finalists.joined(list(parts.values())), plant_choices(setup.plant)
    if len(choices) == 1:
        return found, choices[0]
    trials = {Validation(found.best(setup.for_tuning, each)): each for each in choices}
    costs = runner.results(list(trials), lambda _: "Checking MRP's settings", spans.validation)
    return found, trials[min(costs, key=costs.__getitem__)] if costs else choices[0]
