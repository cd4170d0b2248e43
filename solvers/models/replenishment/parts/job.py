"""Plans one part of a large plant again, while the others stand still."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from dataclasses import dataclass, replace

import numpy as np

from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.heuristic.held_orders import with_held_orders
from solvers.models.replenishment.heuristic.mending import Mender
from solvers.models.replenishment.heuristic.packing import Others
from solvers.models.replenishment.parts.parted_plan import Piece
from solvers.models.replenishment.parts.partition import beyond_fixed, parts_of
from solvers.models.replenishment.parts.slicing import plant_of
from solvers.models.replenishment.parts.tally import tally
from solvers.models.replenishment.problem.axes import PURCHASE_ORDERS, SERVICE
from solvers.models.replenishment.problem.expectation import need_days
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant


@dataclass(frozen=True, eq=False)
class PartJob:
    part: int
    start: Schedule | None
    """The part's rows so far, or None to draft them from nothing."""
    others: Others
    goal: Scalarisation
    """Its limits are on how far the whole plan's values may move."""
    need_days: int
    """Of the whole plant, which its service level is a share of."""
    seed: int
    remedy: int | None = None
    """One of the mender's, to be applied first."""
    buy_anew: bool = False
    holds_orders: bool = False
    makes_up: bool = False
    """Then buy the materials anew that are short where an order could help."""
    rebuilds: int = 0
    heat: float = 0.0
    shifts: bool = False
    is_listed: bool = True
    """Someone will read its new rows, so each order is placed as late as it can be."""


def plan_part(whole: Plant, job: PartJob, going_on: Callable[[], bool] = lambda: True) -> Piece:
    """The part's new piece. One that is drafted is incomplete if `going_on` has said no."""
    part = parts_of(whole)[job.part]
    plant = plant_of(whole, part)
    annealer = Mender(with_held_orders(plant) if job.holds_orders else plant, job.others)
    _start(annealer, plant, job, job.start and plant.fixed + part.to_local(job.start))
    if job.remedy is not None:
        annealer.mend(job.remedy)
    if job.buy_anew and plant.rolling and job.start and job.goal.weights[PURCHASE_ORDERS]:
        annealer.buy_some_anew(plant.shape[0])
    elif job.buy_anew:
        annealer.build(going_on)
    if job.makes_up:
        annealer.make_up()
    if job.rebuilds:
        annealer.improve(job.rebuilds, job.heat, going_on)
    if job.shifts:
        annealer.shift_by_days(going_on)
    rows = beyond_fixed(plant, annealer.best if job.is_listed else annealer.best_as_found)
    return Piece(part.to_whole(rows), tally(whole, part, plant, plant.fixed + rows))


def sweep(
    whole: Plant,
    threads: Executor,
    at_once: int,
    job: Callable[[int], PartJob | None],
    begins_more: Callable[[], bool] = lambda: True,
    going_on: Callable[[], bool] = lambda: True,
) -> Iterator[tuple[int, Piece]]:
    """Each part's new piece in turn. A job is made once the pieces a few before it are used."""
    under_way: deque[tuple[int, Future[Piece]]] = deque()
    waiting = deque(range(len(parts_of(whole))))
    while True:
        while waiting and len(under_way) < at_once and begins_more():
            if (next_job := job(waiting.popleft())) is not None:
                future = threads.submit(plan_part, whole, next_job, going_on)
                under_way.append((next_job.part, future))
        if not under_way:
            return
        index, future = under_way.popleft()
        yield index, future.result()


def _start(annealer: Annealer, plant: Plant, job: PartJob, start: Schedule | None) -> None:
    """Start the annealer, with the job's goal in the terms of the part's own plant."""
    goal, scale = job.goal, np.ones(len(plant.axes))
    if plant.rolling:
        days = max(int(need_days(plant).sum()), 1)
        scale[SERVICE] = max(job.need_days, 1) / days
    own = replace(goal, weights=goal.weights / scale, low=-np.inf, high=np.inf)
    annealer.start(start, own, job.seed)
    if np.isfinite(goal.low).any() or np.isfinite(goal.high).any():
        values = annealer.best_measures[: len(scale)]
        if plant.rolling:
            values[SERVICE] = 1 - values[SERVICE] / days
        low, high = values + scale * goal.low, values + scale * goal.high
        annealer.start(start, replace(own, low=low, high=high), job.seed)
