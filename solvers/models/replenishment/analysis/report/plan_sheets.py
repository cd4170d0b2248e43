"""Orders and Transfers with the columns that a buyer needs, and the trucks that they take."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind, Table
from solvers.models.replenishment.analysis.report.view import SimulatedPlan, first_day
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plant import NEVER
from solvers.models.replenishment.problem.sheets import (
    order_marks,
    order_rows,
    transfer_marks,
    transfer_rows,
)
from solvers.models.replenishment.schema.daily_data import ORDERS, TRANSFERS


def orders_table(plan: SimulatedPlan) -> ReportTable:
    """The table Orders, with each order's cost, arrival, need date and slack."""
    plant, orders = plan.plant, plan.orders
    material, need = plant.material_of(orders), need_days(plan)
    frame = order_rows(plant, orders).assign(
        **plan.material_columns(material),
        **plan.unit_column(material),
        **order_marks(plant, orders),
        **{
            "Quantity": plant.quantity(orders),
            "Cost": plan.order_costs,
            "Arrival date": plant.dates(timing.arrivals(plant, orders)),
            "Need date": plan.dates(need),
            "Slack": np.where(need < NEVER, need - timing.releases(plant, orders), np.nan),
        },
    )
    help = "What to order. Slack is the days by which an order can slip before production waits."
    return _as_declared(ORDERS, frame, help, "This plan orders nothing.")


def need_days(plan: SimulatedPlan) -> np.ndarray:
    """[order]: the first day that would be short without it, or NEVER.

    An order that comes into a shortage was needed when that shortage began.
    """
    plant, orders, day = plan.plant, plan.orders, np.arange(plan.plant.days)
    material, release = plant.material_of(orders), timing.releases(plant, orders)
    noise = plant.tolerance[:, None]
    without = plan.balance[material] - plant.quantity(orders)[:, None]
    ahead = first_day((without < -noise[material]) & (day >= release[:, None]))

    short = plan.balance < -noise
    began = np.maximum.accumulate(np.where(short, 0, day + 1), axis=1)
    eve = np.minimum(release, plant.days) - 1
    return np.where((eve >= 0) & short[material, eve], began[material, eve], ahead)


def transfers_table(plan: SimulatedPlan) -> ReportTable:
    """The table Transfers."""
    plant, transfers = plan.plant, plan.transfers
    frame = transfer_rows(plant, transfers).assign(
        **plan.material_columns(transfers.material),
        **plan.unit_column(transfers.material),
        **transfer_marks(plant, transfers),
    )
    help = "What to truck from the support warehouses to the main one."
    return _as_declared(TRANSFERS, frame, help, "This plan trucks nothing.")


def _as_declared(table: Table, frame: pd.DataFrame, help: str, when_empty: str) -> ReportTable:
    """A report table with the columns of one of the workbook's sheets, in their declared order."""
    kinds = {column.name: column.kind for column in table.columns if column.name in frame}
    return ReportTable(table.name, help, frame[list(kinds)], kinds, when_empty, key_columns=2)


def trucks_table(plan: SimulatedPlan) -> ReportTable:
    """The table Trucks: each day's trucks from each warehouse, with their load and cost."""
    plant, stock = plan.plant, plan.stock
    day, warehouse = np.nonzero(stock.shipped.any(axis=0).T)
    trucks, load = stock.trucks[warehouse, day], stock.load[warehouse, day]
    columns = {
        "Date": plant.dates(day),
        "From": plant.warehouses.name[warehouse],
        "Trucks": trucks.astype(np.int64),
        "Materials": np.count_nonzero(stock.shipped, axis=0)[warehouse, day],
        "Load": load,
    }
    if np.isfinite(plant.tables.truck_capacity):
        columns["Fill"] = load / (np.maximum(trucks, 1) * plant.tables.truck_capacity)
    columns["Cost"] = trucks * plant.tables.trucks.block_price.rate[warehouse]
    if not np.isnan(plant.warehouses.distance).all():
        columns["Truck-kilometres"] = trucks * plant.warehouses.distance[warehouse]
    return ReportTable(
        "Trucks",
        "The trucks to book, by day and warehouse. Load is in units of space.",
        pd.DataFrame(columns),
        {"Trucks": Kind.WHOLE, "Materials": Kind.WHOLE, "Fill": Kind.SHARE, "Cost": Kind.MONEY},
        "No truck runs in this plan.",
    )
