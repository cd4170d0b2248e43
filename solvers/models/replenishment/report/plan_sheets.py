"""Orders and Transfers with the columns that a buyer needs, and the trucks that they take."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind, Table
from solvers.models.replenishment.data import NEVER
from solvers.models.replenishment.report.outcome import Outcome, first_day
from solvers.models.replenishment.schema.daily_data import ORDERS, TRANSFERS
from solvers.models.replenishment.tables import (
    order_marks,
    order_rows,
    transfer_marks,
    transfer_rows,
)


def orders_table(outcome: Outcome) -> ReportTable:
    plant, orders = outcome.plant, outcome.orders
    material, need = plant.offers.material[orders.offer], need_days(outcome)
    frame = order_rows(plant, orders).assign(
        **outcome.naming(material),
        **outcome.unit(material),
        **order_marks(plant, orders),
        **{
            "Quantity": plant.quantity(orders),
            "Cost": outcome.order_costs,
            "Arrival date": plant.dates(plant.arrival(orders)),
            "Need date": outcome.dates(need),
            "Slack": np.where(need < NEVER, need - plant.release(orders), np.nan),
        },
    )
    help = "What to order. Slack is the days by which an order can slip before production waits."
    return _as_declared(ORDERS, frame, help, "This plan orders nothing.")


def need_days(outcome: Outcome) -> np.ndarray:
    """[order]: the first day that would be short without it, or NEVER.

    An order that comes into a shortage was needed when that shortage began.
    """
    plant, orders, day = outcome.plant, outcome.orders, np.arange(outcome.plant.days)
    material, release = plant.offers.material[orders.offer], plant.release(orders)
    noise = plant.tolerance[:, None]
    without = outcome.balance[material] - plant.quantity(orders)[:, None]
    ahead = first_day((without < -noise[material]) & (day >= release[:, None]))

    short = outcome.balance < -noise
    began = np.maximum.accumulate(np.where(short, 0, day + 1), axis=1)
    eve = np.minimum(release, plant.days) - 1
    return np.where((eve >= 0) & short[material, eve], began[material, eve], ahead)


def transfers_table(outcome: Outcome) -> ReportTable:
    plant, transfers = outcome.plant, outcome.transfers
    frame = transfer_rows(plant, transfers).assign(
        **outcome.naming(transfers.material),
        **outcome.unit(transfers.material),
        **transfer_marks(plant, transfers),
    )
    help = "What to truck from the support warehouses to the main one."
    return _as_declared(TRANSFERS, frame, help, "This plan trucks nothing.")


def _as_declared(table: Table, frame: pd.DataFrame, help: str, when_empty: str) -> ReportTable:
    kinds = {column.name: column.kind for column in table.columns if column.name in frame}
    return ReportTable(table.name, help, frame[list(kinds)], kinds, when_empty, key_columns=2)


def trucks_table(outcome: Outcome) -> ReportTable:
    plant, stock = outcome.plant, outcome.stock
    day, warehouse = np.nonzero(stock.shipped.any(axis=0).T)
    trucks, load = stock.trucks[warehouse, day], stock.load[warehouse, day]
    columns = {
        "Date": plant.dates(day),
        "From": plant.warehouses.name[warehouse],
        "Trucks": trucks.astype(np.int64),
        "Materials": np.count_nonzero(stock.shipped, axis=0)[warehouse, day],
        "Load": load,
    }
    if np.isfinite(plant.truck_capacity):
        columns["Fill"] = load / (np.maximum(trucks, 1) * plant.truck_capacity)
    columns["Cost"] = trucks * plant.warehouses.truck_cost[warehouse]
    if not np.isnan(plant.warehouses.distance).all():
        columns["Truck-kilometres"] = trucks * plant.warehouses.distance[warehouse]
    return ReportTable(
        "Trucks",
        "The trucks to book, by day and warehouse. Load is in units of space.",
        pd.DataFrame(columns),
        {"Trucks": Kind.WHOLE, "Materials": Kind.WHOLE, "Fill": Kind.SHARE, "Cost": Kind.MONEY},
        "No truck runs in this plan.",
    )
