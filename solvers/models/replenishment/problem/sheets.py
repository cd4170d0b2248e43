"""A plan as the sheets Orders and Transfers."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from solvers.models.replenishment.problem.plan import (
    EditedSchedule,
    Orders,
    Schedule,
    SheetPlan,
    Transfers,
)
from solvers.models.replenishment.problem.plant import MAIN, Plant

PlanRows = TypeVar("PlanRows", Orders, Transfers)


def traced(plant: Plant, schedule: Schedule) -> Schedule:
    """The plan with each new row that repeats one of the workbook numbered as that row, so that
    it keeps its Locked and Reference."""
    if plant.current is None:
        return schedule
    return Schedule(
        _with_origins(schedule.orders, plant.current.orders),
        _with_origins(schedule.transfers, plant.current.transfers),
    )


def _with_origins(rows: PlanRows, old: PlanRows) -> PlanRows:
    """`rows`, of which each new one takes the row number of an equal, unclaimed one of `old`."""
    spare, unclaimed = defaultdict(list), old[~np.isin(old.row, rows.row)]
    for row, content in zip(unclaimed.row.tolist(), unclaimed.contents(), strict=True):
        spare[content].append(row)
    origins, new = rows.row.copy(), np.flatnonzero(rows.row < 0)
    for index, content in zip(new.tolist(), rows[new].contents(), strict=True):
        if alike := spare.get(content):
            origins[index] = alike.pop(0)
    return replace(rows, row=origins)


def order_marks(plant: Plant, orders: Orders, of: Schedule | None = None) -> dict[str, np.ndarray]:
    """The columns Locked and Reference of these orders, which are rows `of` some plan."""
    references = np.full(len(orders), None)
    if isinstance(of, EditedSchedule):
        locked = np.zeros(len(orders), bool)
        for index, row in orders.among(of.order_marks):
            locked[index], references[index] = of.order_marks[row]
        return {"Locked": locked, "Reference": references}
    if isinstance(plant.current, SheetPlan):
        known = orders.row >= 0
        references[known] = plant.current.references[orders.row[known]]
    return {"Locked": np.isin(orders.row, list(plant.locked_orders)), "Reference": references}


def transfer_marks(
    plant: Plant, transfers: Transfers, of: Schedule | None = None
) -> dict[str, np.ndarray]:
    """The column Locked of these transfers, which are rows `of` some plan."""
    if isinstance(of, EditedSchedule):
        locked = [index for index, _ in transfers.among(of.locked_transfers)]
        return {"Locked": np.isin(np.arange(len(transfers)), locked)}
    return {"Locked": np.isin(transfers.row, list(plant.locked_transfers))}


def closed_lines_of(plant: Plant, of: Schedule) -> Orders:
    """The rows with no batches that keep a search from adding to a line of this plan."""
    if not isinstance(of, EditedSchedule):
        return plant.closed_lines
    offer, day = np.array(sorted(of.edited_lines)).reshape(-1, 2).T
    return Orders.of(offer, day, np.full(len(day), MAIN), np.zeros(len(day)))


def in_reading_order(plant: Plant, schedule: Schedule) -> Schedule:
    """The plan sorted by date, and then as the workbook lists materials and warehouses."""
    orders, transfers = schedule.orders, schedule.transfers
    material = plant.offers.material[orders.offer]
    return Schedule(
        orders[np.lexsort([orders.warehouse, orders.offer, material, orders.day])],
        transfers[np.lexsort([transfers.material, transfers.warehouse, transfers.day])],
    )


def plan_tables(plant: Plant, schedule: Schedule) -> dict[str, pd.DataFrame]:
    """The sheets Orders and Transfers, with only the columns that define the plan."""
    schedule = in_reading_order(plant, schedule.before(plant.horizon))
    return {
        "Orders": order_rows(plant, schedule.orders),
        "Transfers": transfer_rows(plant, schedule.transfers),
    }


def order_rows(plant: Plant, orders: Orders) -> pd.DataFrame:
    """The orders in the planner's codes and dates, row for row."""
    offers = plant.offers
    return pd.DataFrame(
        {
            "Order date": plant.dates(orders.day),
            "Material": plant.materials.code[offers.material[orders.offer]],
            "Supplier": offers.supplier[orders.offer],
            "Batch size": offers.batch_size[orders.offer],
            "Warehouse": plant.warehouses.name[orders.warehouse],
            "Batches": orders.batches,
        }
    )


def transfer_rows(plant: Plant, transfers: Transfers) -> pd.DataFrame:
    """The transfers in the planner's codes and dates, row for row."""
    return pd.DataFrame(
        {
            "Date": plant.dates(transfers.day),
            "From": plant.warehouses.name[transfers.warehouse],
            "Material": plant.materials.code[transfers.material],
            "Quantity": transfers.quantity,
        }
    )
