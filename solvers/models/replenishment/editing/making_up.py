"""Plans a material's later orders again, to make up for a change to one of today's lines."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

import numpy as np

from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.parts.partition import part_with
from solvers.models.replenishment.parts.sharing import others_around
from solvers.models.replenishment.parts.slicing import plant_of
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.sheets import order_marks, traced, transfer_marks


def planned_again(plant: Plant, plan: Schedule, materials: np.ndarray, first_day: int) -> Schedule:
    """The plan with the rows of `materials` from `first_day` on planned again, where that pays.

    Rows that are frozen, locked or have a Reference stay. A new row has no row number.
    """
    is_changed, first_day = (
        np.isin(np.arange(plant.shape[0]), materials),
        max(first_day, plant.frozen_days),
    )
    orders, transfers, marks = plan.orders, plan.transfers, order_marks(plant, plan.orders)
    stays = ~is_changed[plant.material_of(orders)] | (orders.day < first_day)
    stays |= marks["Locked"] | marks["Reference"].astype(bool)
    is_kept = ~is_changed[transfers.material] | (transfers.day < first_day)
    is_kept |= transfer_marks(plant, transfers)["Locked"]

    part = part_with(plant, materials)
    own, rows = plant_of(plant, part), part.to_local(part.select(plan))
    tables, is_later = copy(own.tables), np.arange(plant.days) >= first_day
    tables.can_order = tables.can_order & is_later
    tables.can_order[own.closed_lines.offer, own.closed_lines.day] = False
    tables.can_truck = tables.can_truck & is_later
    narrowed = replace(
        own,
        tables=tables,
        frozen_days=first_day,
        current=Schedule(
            replace(rows.orders, row=np.arange(len(rows.orders), dtype=np.int32)),
            replace(rows.transfers, row=np.arange(len(rows.transfers), dtype=np.int32)),
        ),
        locked_orders=_positions(stays[is_changed[plant.material_of(orders)]]),
        locked_transfers=_positions(is_kept[is_changed[transfers.material]]),
        fixed_cells={},
    )
    annealer = Annealer(narrowed, others_around(plant, plan, part, own))
    annealer.start(narrowed.current, Scalarisation(plant.axes.headline_weights), seed=0)
    annealer.buy_anew(list(range(len(part.materials))))
    best = part.to_whole(annealer.best)
    new = Schedule(best.orders[best.orders.row < 0], best.transfers[best.transfers.row < 0])
    free = replace(plant, current=Schedule(orders[~stays], transfers[~is_kept]))
    return Schedule(orders[stays], transfers[is_kept]) + traced(free, new)


def _positions(marks: np.ndarray) -> frozenset[int]:
    return frozenset(np.flatnonzero(marks).tolist())
