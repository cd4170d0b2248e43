"""What changes to today's lines come to, once later orders have made up for them."""

from __future__ import annotations

from collections import Counter
from copy import copy
from dataclasses import replace

import numpy as np

from solvers.models.replenishment.analysis.report.today import first_working_day
from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.sheets import order_marks, transfer_marks


def made_up_for(plant: Plant, before: Schedule, after: Schedule) -> tuple[float, ...]:
    """The values of `after` with the later rows of the changed materials planned again.

    Today's rows, the locked ones and those of all other materials stay.
    """
    old, new = Counter(before.orders.contents()), Counter(after.orders.contents())
    offers = [int(row[0]) for row in (old - new) + (new - old)]
    is_changed = np.isin(np.arange(plant.shape[0]), plant.offers.material[offers])
    orders = replace(after.orders, row=np.arange(len(after.orders), dtype=np.int32))
    transfers = replace(after.transfers, row=np.arange(len(after.transfers), dtype=np.int32))
    stays = ~is_changed[plant.material_of(orders)] | order_marks(plant, orders, after)["Locked"]
    is_kept = ~is_changed[transfers.material] | transfer_marks(plant, transfers, after)["Locked"]
    frozen_days, tables = max(plant.frozen_days, first_working_day(plant) + 1), copy(plant.tables)
    is_later = np.arange(plant.days) >= frozen_days
    tables.can_order = tables.can_order & is_later & is_changed[plant.offers.material, None]
    tables.can_truck = tables.can_truck & is_later
    narrowed = replace(
        plant,
        tables=tables,
        frozen_days=frozen_days,
        current=Schedule(orders, transfers),
        locked_orders=frozenset(np.flatnonzero(stays).tolist()),
        locked_transfers=frozenset(np.flatnonzero(is_kept).tolist()),
        fixed_cells={},
    )
    annealer = Annealer(narrowed)
    annealer.start(narrowed.current, Scalarisation(plant.axes.headline_weights), seed=0)
    annealer.buy_anew(np.flatnonzero(is_changed).tolist())
    return evaluate(narrowed, annealer.best).values
