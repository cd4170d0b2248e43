"""The workbook's own plan, with the orders and transfers past the horizon that no sheet lists."""

from __future__ import annotations

from copy import copy
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from solvers.models.replenishment.parts.partition import is_large
from solvers.models.replenishment.problem.plan import Schedule, SheetPlan
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.tail import read_tail

MOST_SECONDS, REBUILDS_A_MATERIAL, HEAT = 2.0, 400, 1.0
"""For annealing a tail, which must be about as good as a search's for the plans to compare. The
time is nominal, so the same book gets the same tail, and the frozen days take little of it."""
_completed: WeakKeyDictionary[Plant, Schedule] = WeakKeyDictionary()


def own_plan(plant: Plant) -> Schedule | None:
    """The plan that the workbook holds. Without a tail, all later needs would count as short."""
    if plant.current is None or plant.days == plant.horizon:
        return plant.current
    if plant not in _completed:
        _completed[plant] = _with_tail(plant, plant.current)
    return _completed[plant]


def _with_tail(plant: Plant, listed: Schedule) -> Schedule:
    """The tail that the book keeps, if it still fits. Otherwise that only starts a new one, so that
    a small edit to a good plan makes a small difference."""
    kept = read_tail(plant, listed.unlisted if isinstance(listed, SheetPlan) else "")
    if kept is None:
        return _planned_on(plant, None)
    whole = listed + kept.rows
    return whole if kept.still_fits(plant, whole) else _planned_on(plant, whole)


def _planned_on(plant: Plant, start: Schedule | None) -> Schedule:
    """The current plan, and a new one for the days after it."""
    # Most exports never get here, and open without the kernels.
    from solvers.models.replenishment.heuristic.annealer import Annealer
    from solvers.models.replenishment.heuristic.effort import rebuilds_in
    from solvers.models.replenishment.heuristic.goal import Scalarisation
    from solvers.models.replenishment.parts.completing import completed

    tables, is_tail = copy(plant.tables), np.arange(plant.days) >= plant.horizon
    tables.can_order, tables.can_truck = tables.can_order & is_tail, tables.can_truck & is_tail
    frozen = replace(plant, frozen_days=max(plant.frozen_days, plant.horizon), tables=tables)
    goal = Scalarisation(plant.axes.headline_weights)
    if is_large(plant):
        return completed(frozen, start, goal)
    annealer = Annealer(frozen)
    annealer.start(start, goal, seed=0)
    annealer.build()
    rebuilds = min(REBUILDS_A_MATERIAL * plant.shape[0], rebuilds_in(plant, MOST_SECONDS))
    annealer.improve(rebuilds, HEAT)
    return annealer.best
