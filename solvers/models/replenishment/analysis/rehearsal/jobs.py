"""The pieces of work of a rehearsal, and how they are shared out to cores or to a cluster.

Each piece takes its draws from the seed and its own number, so it does not matter who does it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from solvers.core.options import SCHEDULER
from solvers.core.run import WAIT_SECONDS
from solvers.core.study import StudyContext
from solvers.core.tasks import Task, WorkerContext
from solvers.engines.cluster import on_cluster
from solvers.models.replenishment.analysis.rehearsal.mrp import Mrp, MrpRules, workbook_rules
from solvers.models.replenishment.analysis.rehearsal.outcome import Outcome, outcome_of
from solvers.models.replenishment.analysis.rehearsal.planner import Planner
from solvers.models.replenishment.analysis.rehearsal.play import play
from solvers.models.replenishment.analysis.rehearsal.scenario import Scenario, Stream
from solvers.models.replenishment.analysis.rehearsal.setup import Setup
from solvers.models.replenishment.analysis.rehearsal.tuning import Finalists, finalists, floor_costs

VALIDATION_DRAWS = 4
ShareDone = Callable[[float], None]


class Job(Protocol):
    def __call__(self, setup: Setup, report: ShareDone) -> Any:
        """Do the work, and `report` now and then what share of it is done."""


@dataclass(frozen=True, eq=False)
class Tuning:
    materials: np.ndarray

    def __call__(self, setup: Setup, report: ShareDone) -> Finalists:
        return finalists(setup.for_tuning, self.materials, report)


@dataclass(frozen=True, eq=False)
class Validation:
    """What one choice of MRP's rules costs the whole plant, with all that ties its materials."""

    rules: MrpRules

    def __call__(self, setup: Setup, report: ShareDone) -> float:
        setup = setup.for_tuning
        draws = range(validation_draws(setup))
        lived = [_with_mrp(setup, Scenario(setup, Stream.VALIDATION, n), self.rules) for n in draws]
        missed = np.mean([each.missed_days for each in lived], axis=0)
        below_floors = floor_costs(setup, np.arange(len(missed)), missed[:, None]).sum()
        return float(np.mean([each.avoidable_cost for each in lived]) + below_floors)


@dataclass(frozen=True, eq=False)
class Contest:
    """One run: Stockfront, the workbook's MRP and tuned MRP meet the same scenario."""

    run: int
    tuned: MrpRules
    caution: float = 1.0

    def __call__(self, setup: Setup, report: ShareDone) -> tuple[Outcome, Outcome, Outcome]:
        scenario = Scenario(setup, Stream.TEST, self.run)
        planned = play(setup, scenario, Planner(setup, self.run, self.caution), report)
        return (
            outcome_of(setup, scenario, planned),
            _with_mrp(setup, scenario, workbook_rules(setup).scaled(self.caution**0.5)),
            _with_mrp(setup, scenario, self.tuned),
        )


def validation_draws(setup: Setup) -> int:
    return 1 if setup.is_certain else VALIDATION_DRAWS


def _with_mrp(setup: Setup, scenario: Scenario, rules: MrpRules) -> Outcome:
    mrp = Mrp(setup, rules)
    return replace(outcome_of(setup, scenario, play(setup, scenario, mrp)), mended=+mrp.mended)


class JobRunner:
    def __init__(self, context: StudyContext, setup: Setup) -> None:
        self._context, self._setup = context, setup
        self._address: str | None = context.parameters[SCHEDULER.name]
        self.done_on_cluster: Counter[type] = Counter()
        """By kind of job. Where a cluster is lost, this computer does the rest."""
        context.workers.begin(setup)

    def results(
        self,
        jobs: Sequence[Job],
        words: Callable[[Collection[Any]], str],
        span: tuple[float, float],
    ) -> dict[Any, Any]:
        """By job and in their order, the results of those that ended before any Stop.

        Progress moves over `span`, with the `words` for the jobs that are done.
        """
        context, shares = self._context, dict.fromkeys(jobs, 0.0)
        done: dict[Job, Any] = {}

        def show() -> None:
            share = sum(shares.values()) / len(jobs)
            context.progress(span[0] + share * (span[1] - span[0]), words(done))

        show()
        if self._address and not context.stop.is_set():
            sent = {job: (self._setup, job) for job in jobs}
            for job, result in on_cluster(self._address, _do, sent, context.stop):
                done[job], shares[job] = result, 1.0
                self.done_on_cluster[type(job)] += 1
                show()
        for job in jobs:
            if job not in done and not context.stop.is_set():
                self._address = None
                context.workers.submit(Task(_do_in_worker, (job,), job))
        while len(done) < len(jobs) and not context.stop.is_set():
            for result in context.workers.collect(WAIT_SECONDS):
                job = result.task.tag
                if result.final:
                    done[job] = result.value
                shares[job] = 1.0 if result.final else result.value
                show()
        return {job: done[job] for job in jobs if job in done}


def _do(setup: Setup, job: Job) -> Any:
    return job(setup, lambda share: None)


def _do_in_worker(context: WorkerContext, job: Job) -> Any:
    return job(context.data, context.emit)
