"""Solves each of the next start dates: one whole search a worker at a time."""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np

from solvers.core.model import Model
from solvers.core.options import DEFAULT_METHOD, RunOptions
from solvers.core.problems import Refusal
from solvers.core.report import Report
from solvers.core.run import WAIT_SECONDS, Run
from solvers.core.study import NoPlan, StudyContext
from solvers.core.tasks import Task, WorkerContext
from solvers.core.wording import day_name
from solvers.decision.picking import pick
from solvers.engines.pool import InlinePool
from solvers.models.ideal_stock.data import StorageSite
from solvers.models.ideal_stock.evaluate import explain_infeasibility
from solvers.models.ideal_stock.rolling_report import DateResult, rolling_report

RESERVE = 0.9
"""The share of the time that is handed out, since a date takes a moment past its share."""
LEAST_SECONDS = 1e-3  # of a date's share, in which it still gets its first plans
TOO_LATE = "The time ran out before this date was solved. Allow the study longer."


def roll(context: StudyContext) -> Report:
    """Run the study: a front and a pick for each start date. Raises `NoPlan` if none has one."""
    site, dates = context.data, int(context.parameters["Dates"])
    _refuse_without_requirements(site, dates)
    if reason := explain_infeasibility(site):
        raise NoPlan(reason)
    solved = _solve_dates(context, dates)
    if not solved:
        raise NoPlan("Rolling was stopped before the first date was solved.")
    if all(each.targets is None for each in solved):
        raise NoPlan(f"No date has a plan. For {day_name(solved[0].start)}: {solved[0].message}")
    return rolling_report(site, solved)


def _refuse_without_requirements(site: StorageSite, dates: int) -> None:
    """Raise `Refusal` if the requirements end too early for this many start dates."""
    known = int(site.needs.day.max(initial=0)) + 1
    if dates > 1 and known <= site.days:
        raise Refusal(
            f"Nothing is required after the horizon, which ends on "
            f"{day_name(site.start + site.days - 1)}, so later start dates would see too little. "
            "Add later requirements, or lower Days."
        )
    if dates > known:
        raise Refusal(
            f"The requirements end on {day_name(site.start + known - 1)}, before the last of "
            f"{dates:,} start dates. Ask for {max(known - site.days + 1, 1):,} dates, or add "
            "later requirements."
        )


def _solve_dates(context: StudyContext, dates: int) -> list[DateResult]:
    """Solve the start dates in the workers, which share the time limit. Sorted by date."""
    workers, limit, started = context.workers, context.options.time_limit, time.monotonic()
    options = replace(context.options, method=DEFAULT_METHOD, parameters={})
    workers.begin(context.data)
    solved: list[DateResult] = []
    given = 0
    while len(solved) < dates and not context.stop.is_set():
        left = math.inf if limit is None else limit - (time.monotonic() - started)
        if left <= 0:
            workers.cancel()
            return _with_the_rest_unsolved(context, solved, dates)
        while given < min(dates, len(solved) + workers.size):
            if limit is not None:
                turns = -((given - dates) // workers.size)
                share = (left - (1 - RESERVE) * limit) / turns
                options = replace(options, time_limit=max(share, LEAST_SECONDS))
            workers.submit(Task(_solve_date, (context.model, given, options, context.pick)))
            given += 1
        for outcome in workers.collect(WAIT_SECONDS):
            solved.append(outcome.value)
            context.progress(len(solved) / dates, f"{len(solved):,} of {dates:,} dates")
    return sorted(solved, key=lambda each: each.start)


def _with_the_rest_unsolved(
    context: StudyContext, solved: list[DateResult], dates: int
) -> list[DateResult]:
    """Every date once the time is up. If none is solved yet, the first gets a moment here."""
    if not solved:
        brief = replace(
            context.options, method=DEFAULT_METHOD, parameters={}, time_limit=LEAST_SECONDS
        )
        here = WorkerContext(context.data, lambda _: None)
        solved = [_solve_date(here, context.model, 0, brief, context.pick)]
    known = {each.start: each for each in solved}
    start = context.data.start
    return [known.get(start + day) or _unsolved_date(context, day) for day in range(dates)]


def _unsolved_date(context: StudyContext, day: int) -> DateResult:
    """The empty result of a start date for which the time ran out."""
    no_plans = np.empty((0, len(context.model.objectives(context.data))))
    return DateResult(context.data.start + day, no_plans, message=TOO_LATE)


def _solve_date(
    worker: WorkerContext, model: Model, day: int, options: RunOptions, by: str | None
) -> DateResult:
    """Search the site as it stands `day` days later, and pick a plan by the objective `by`."""
    site = worker.data.shifted(day)
    front = Run(model, site, options, InlinePool()).search()
    if not front.plans:
        return DateResult(site.start, front.values, message=front.message)
    picked = pick(model, site, front.plans, by)
    return DateResult(site.start, front.values, picked, front.plans[picked].decisions)
