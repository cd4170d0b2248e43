"""Messages on why a workbook has no plan, and ending a search with one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.core.front import Status
from solvers.core.run import Run
from solvers.engines.highs import Solver
from solvers.engines.linear import LinearModel
from solvers.engines.solving import Goal, SolveLimits, SolveStatus
from solvers.models.common.siting.data import SitingData

MOST_CAUSES = 3  # causes that one message names
EFFORT = SolveLimits(seconds=10.0, gap=0.01)  # an explanation need not be exact


def solve_elastic(model: LinearModel) -> np.ndarray | None:
    """The column values that minimise an elastic model's objective `missed`, or None."""
    return Solver(model).solve(Goal({"missed": 1.0}), EFFORT).values


def may_have_plan(model: LinearModel) -> bool:
    """Whether a model has a solution, or it cannot soon be shown to have none."""
    found = Solver(model).solve(Goal({"total_cost": 1.0}), replace(EFFORT, gap=1.0))
    return found.status is not SolveStatus.INFEASIBLE


def coverage_sentences(data: SitingData, missed: np.ndarray) -> list[str]:
    """A sentence for each `missed` [site, item, step] below Minimum coverage, the worst first."""
    sites, items, coverage, demand = data.sites, data.items, data.coverage, data.demand
    share = coverage - missed / np.where(demand > 0, demand, 1.0)
    percent = np.floor(share * 1000 + 0.01) / 10 + 0.0
    return [
        f"In the nearest plan, {sites.name[site]} gets {percent[site, item, step]:g}% "
        f"of its {items.name[item]} in {data.step_names[step]}, "
        f"and Minimum coverage is {coverage * 100:g}%."
        for site, item, step in sorted(np.argwhere(missed > 0).tolist(), key=lambda at: share[*at])
    ]


def no_plan_message(sentences: Sequence[str], remedy: str) -> str:
    """Join the first few `sentences` and the `remedy` into one message. Empty with no sentence."""
    if not sentences:
        return ""
    rest = len(sentences) - MOST_CAUSES
    more = [f"There {'is' if rest == 1 else 'are'} {rest:,} more like this."] if rest > 0 else []
    return " ".join(["No plan exists.", *sentences[:MOST_CAUSES], *more, remedy])


def begin_search(run: Run, cause: str) -> bool:
    """Offer the planner's plan and today's, and return True, or end the run for a `cause`."""
    if cause:
        run.end(Status.INFEASIBLE, cause)
        return False
    for plan in filter(
        None, (run.model.own_plan(run.data), *run.model.baselines(run.data).values())
    ):
        run.offer(plan)
    return True
