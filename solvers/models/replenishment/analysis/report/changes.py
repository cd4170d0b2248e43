"""What a plan changes in the orders of the planner's current one."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import ReportTable
from solvers.core.row_match import RowMatch
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import NEVER, Plant


class OrderRow(NamedTuple):
    day: int
    warehouse: int
    quantity: float
    offer: int


NO_ROW = OrderRow(NEVER, -1, np.nan, -1)


class OrderChange(NamedTuple):
    kind: str
    before: OrderRow
    now: OrderRow


def changes_table(plan: SimulatedPlan, current: Orders) -> ReportTable:
    """The table Changes: how the plan's orders differ from the `current` ones."""
    plant = plan.plant
    before, now = _merged_rows(plant, current), _merged_rows(plant, plan.orders)
    by_seller: dict[tuple[int, str], tuple[list[OrderRow], list[OrderRow]]] = defaultdict(
        lambda: ([], [])
    )
    for side, lines in enumerate((before - now, now - before)):
        for line in sorted(lines):
            seller = plant.offers.material[line.offer], plant.offers.supplier[line.offer]
            by_seller[seller][side].append(line)
    changes = [change for pair in by_seller.values() for change in _paired(*pair)]
    changes.sort(key=lambda change: min(change.before.day, change.now.day))

    old = np.array([change.before for change in changes]).reshape(-1, len(NO_ROW)).T
    new = np.array([change.now for change in changes]).reshape(-1, len(NO_ROW)).T
    offer = np.maximum(old[3], new[3]).astype(np.int64)
    material, names = plant.offers.material[offer], np.append(plant.warehouses.name, [None])
    frame = pd.DataFrame(
        {
            "Change": np.array([change.kind for change in changes], object),
            **plan.material_columns(material),
            **plan.supplier_columns(plant.offers.supplier[offer]),
            "Date before": plan.dates(old[0]),
            "Date now": plan.dates(new[0]),
            "Quantity before": old[2],
            "Quantity now": new[2],
            **plan.unit_column(material),
            "Warehouse before": names[old[1].astype(np.int64)],
            "Warehouse now": names[new[1].astype(np.int64)],
        }
    )
    return ReportTable(
        "Changes",
        "The orders that are new, moved, resized or dropped against the plan in the workbook.",
        frame,
        when_empty="The orders are those of the plan in the workbook.",
        key_columns=2,
        stands_for=RowMatch("Orders", {"Order date": "Date now", "Warehouse": "Warehouse now"}),
    )


def _merged_rows(plant: Plant, orders: Orders) -> set[OrderRow]:
    """The orders, with rows of one offer, date and warehouse added up."""
    batches: Counter[tuple[int, int, int]] = Counter()
    for offer, day, warehouse, count in np.column_stack(
        [orders.offer, orders.day, orders.warehouse, orders.batches]
    ).tolist():
        batches[offer, day, warehouse] += count
    return {
        OrderRow(day, warehouse, round_significant(count * plant.offers.batch_size[offer]), offer)
        for (offer, day, warehouse), count in batches.items()
    }


def _paired(gone: list[OrderRow], added: list[OrderRow]) -> Iterator[OrderChange]:
    """The changes of one material and supplier: each order gone is paired with the nearest added
    one that fits, and the rest are dropped or new."""
    for kind, fits in (
        ("Resized", lambda old, new: (old.day, old.warehouse) == (new.day, new.warehouse)),
        ("Moved", lambda old, new: old.quantity == new.quantity),
        ("Resized", lambda old, new: old.day == new.day),
    ):
        pairs = [(abs(a.day - b.day), a, b) for a in gone for b in added if fits(a, b)]
        for _, old, new in sorted(pairs):
            if old in gone and new in added:
                gone.remove(old)
                added.remove(new)
                yield OrderChange(kind, old, new)
    yield from (OrderChange("Dropped", old, NO_ROW) for old in gone)
    yield from (OrderChange("New", NO_ROW, new) for new in added)
