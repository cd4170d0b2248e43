"""Plans a large plant's days past the horizon, part by part, outside any search."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor

from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.parts.job import PartJob, sweep
from solvers.models.replenishment.parts.parted_plan import parted
from solvers.models.replenishment.parts.sharing import DraftShares, others_of
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant

AT_ONCE = 4
"""The parts that are planned side by side. It is fixed, so that the cores cannot matter."""


def completed(plant: Plant, start: Schedule | None, goal: Scalarisation) -> Schedule:
    """The plan `start` with every material bought anew, or else a plan from the fixed rows."""
    shares = DraftShares(plant, AT_ONCE)

    def job(index: int) -> PartJob:
        rows = start and plan.pieces[index].rows
        others = others_of(plan, index, 1 / AT_ONCE if start else shares.of(plan, index))
        return PartJob(
            index,
            rows,
            others,
            goal,
            need_days,
            seed=0,
            buy_anew=True,
            makes_up=True,
            is_listed=False,
        )

    with ThreadPoolExecutor(min(os.cpu_count() or 1, AT_ONCE)) as threads:
        plan = parted(plant, start or plant.fixed, threads)
        need_days = sum(piece.tally.need_days for piece in plan.pieces)
        for index, piece in sweep(plant, threads, AT_ONCE, job):
            plan, shares.is_left[index] = plan.with_pieces({index: piece}), False
    return Schedule(plan.schedule.orders, plan.schedule.transfers)
