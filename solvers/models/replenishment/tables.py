"""A plan as the sheets Orders and Transfers."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.schedule import Orders, Schedule, Transfers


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
