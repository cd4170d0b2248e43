"""A plan as the sheets Orders and Transfers."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.schedule import Orders, Schedule, Transfers


@dataclass(frozen=True, eq=False)
class SheetPlan(Schedule):
    """The plan that a workbook holds."""

    references: np.ndarray
    """The Reference in each row of its Orders."""


def traced(plant: Plant, schedule: Schedule) -> Schedule:
    """A search's row that repeats one of the workbook becomes that row, and so keeps its marks."""
    if plant.current is None:
        return schedule
    orders, transfers = schedule.orders, schedule.transfers
    old_orders, old_transfers = plant.current.orders, plant.current.transfers

    def order_keys(rows: Orders) -> np.ndarray:
        return np.column_stack([rows.offer, rows.day, rows.warehouse, rows.batches])

    def transfer_keys(rows: Transfers) -> np.ndarray:
        return np.column_stack([rows.material, rows.warehouse, rows.day, rows.quantity])

    order_row = _traced(orders.row, order_keys(orders), old_orders.row, order_keys(old_orders))
    transfer_row = _traced(
        transfers.row, transfer_keys(transfers), old_transfers.row, transfer_keys(old_transfers)
    )
    return Schedule(replace(orders, row=order_row), replace(transfers, row=transfer_row))


def _traced(
    rows: np.ndarray, keys: np.ndarray, old_rows: np.ndarray, old_keys: np.ndarray
) -> np.ndarray:
    spare, free = defaultdict(list), ~np.isin(old_rows, rows)
    for row, key in zip(old_rows[free].tolist(), old_keys[free].tolist(), strict=True):
        spare[tuple(key)].append(row)
    rows, new = rows.copy(), np.flatnonzero(rows < 0)
    for index, key in zip(new.tolist(), keys[new].tolist(), strict=True):
        if alike := spare.get(tuple(key)):
            rows[index] = alike.pop(0)
    return rows


def order_marks(plant: Plant, orders: Orders) -> dict[str, np.ndarray]:
    """The columns Locked and Reference."""
    references = np.full(len(orders), None)
    if isinstance(plant.current, SheetPlan):
        known = orders.row >= 0
        references[known] = plant.current.references[orders.row[known]]
    return {"Locked": np.isin(orders.row, list(plant.locked_orders)), "Reference": references}


def transfer_marks(plant: Plant, transfers: Transfers) -> dict[str, np.ndarray]:
    return {"Locked": np.isin(transfers.row, list(plant.locked_transfers))}


def in_reading_order(plant: Plant, schedule: Schedule) -> Schedule:
    """By date, then as the workbook lists materials and warehouses."""
    orders, transfers = schedule.orders, schedule.transfers
    material = plant.offers.material[orders.offer]
    return Schedule(
        orders[np.lexsort([orders.warehouse, orders.offer, material, orders.day])],
        transfers[np.lexsort([transfers.material, transfers.warehouse, transfers.day])],
    )


def plan_tables(plant: Plant, schedule: Schedule) -> dict[str, pd.DataFrame]:
    schedule = in_reading_order(plant, schedule)
    return {
        "Orders": order_rows(plant, schedule.orders),
        "Transfers": transfer_rows(plant, schedule.transfers),
    }


def order_rows(plant: Plant, orders: Orders) -> pd.DataFrame:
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
    return pd.DataFrame(
        {
            "Date": plant.dates(transfers.day),
            "From": plant.warehouses.name[transfers.warehouse],
            "Material": plant.materials.code[transfers.material],
            "Quantity": transfers.quantity,
        }
    )
