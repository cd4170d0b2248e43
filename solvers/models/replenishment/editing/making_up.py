"""Plans a material's later orders again, to make up for a change to one of today's lines."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

import numpy as np

from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.goal import Scalarisation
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

    tables, is_later = copy(plant.tables), np.arange(plant.days) >= first_day
    tables.can_order = tables.can_order & is_later & is_changed[plant.offers.material, None]
    tables.can_order[plant.closed_lines.offer, plant.closed_lines.day] = False
    tables.can_truck = tables.can_truck & is_later
    narrowed = replace(
        plant,
        tables=tables,
        frozen_days=first_day,
        current=Schedule(
            replace(orders, row=np.arange(len(orders), dtype=np.int32)),
            replace(transfers, row=np.arange(len(transfers), dtype=np.int32)),
        ),
        locked_orders=frozenset(np.flatnonzero(stays).tolist()),
        locked_transfers=frozenset(np.flatnonzero(is_kept).tolist()),
        fixed_cells={},
    )
    annealer = Annealer(narrowed)
    annealer.start(narrowed.current, Scalarisation(plant.axes.headline_weights), seed=0)
    annealer.buy_anew(np.flatnonzero(is_changed).tolist())
    bought, moved = annealer.best.orders, annealer.best.transfers
    new = Schedule(bought[bought.row < 0], moved[(moved.row < 0) & is_changed[moved.material]])
    free = replace(plant, current=Schedule(orders[~stays], transfers[~is_kept]))
    return Schedule(orders[stays], transfers[is_kept]) + traced(free, new)
