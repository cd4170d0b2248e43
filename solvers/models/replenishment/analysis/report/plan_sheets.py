"""Orders and Transfers with the columns that a buyer needs, and the trucks that they take."""

from __future__ import annotations

from dataclasses import replace
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import ReportTable
from solvers.core.row_match import RowMatch
from solvers.core.schema import Kind, Table
from solvers.models.replenishment.analysis.report.need_days import need_days
from solvers.models.replenishment.analysis.report.order_reasons import order_reasons
from solvers.models.replenishment.analysis.report.purchase_orders import buys_abroad
from solvers.models.replenishment.analysis.report.view import (
    SimulatedPlan,
    without_noise,
)
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import NEVER, Plant
from solvers.models.replenishment.problem.sheets import (
    closed_lines_of,
    order_marks,
    order_rows,
    transfer_marks,
    transfer_rows,
)
from solvers.models.replenishment.schema.daily_data import ORDERS, TRANSFERS

_in_use: WeakValueDictionary[tuple[Plant, Schedule], ReportTable] = WeakValueDictionary()
"""The buyer's list and the report both need a plan's Orders, which is their slowest table."""


def orders_table(plan: SimulatedPlan) -> ReportTable:
    """The table Orders, with each order's cost, arrival, need date and slack."""
    if (table := _in_use.get(key := (plan.plant, plan.given))) is None:
        table = _in_use[key] = _orders_table(plan)
    return table


def _orders_table(plan: SimulatedPlan) -> ReportTable:
    plant, orders = plan.plant, plan.orders
    material, need = plant.material_of(orders), need_days(plan.whole)[: len(orders)]
    frame = order_rows(plant, orders).assign(
        **plan.material_columns(material),
        **plan.unit_column(material),
        **order_marks(plant, orders, plan.given),
        **plan.supplier_columns(plant.offers.supplier[orders.offer]),
        **_price_columns(plan),
        **{
            "Quantity": plant.quantity(orders),
            "Cost": plan.order_costs,
            "Arrival date": plant.dates(timing.arrivals(plant, orders)),
            "Need date": plan.dates(need),
            "Slack": np.where(need < NEVER, need - timing.releases(plant, orders), np.nan),
            "Reason": order_reasons(plan),
        },
    )
    help = "What to order. Slack is the days by which an order can slip before production waits."
    table = _as_declared(ORDERS, frame, help, "This plan orders nothing.")
    return replace(
        table,
        in_full=("Unit price",),
        stands_for=RowMatch(ORDERS.name),
        sheet_only=_closing_rows(plan),
    )


def _closing_rows(plan: SimulatedPlan) -> pd.DataFrame | None:
    """A locked row with no batches for each line that the buyer has dropped or set."""
    plant = plan.plant
    if not len(closed := closed_lines_of(plant, plan.given)):
        return None
    material = plant.material_of(closed)
    return order_rows(plant, closed).assign(
        **plan.material_columns(material),
        **plan.unit_column(material),
        **plan.supplier_columns(plant.offers.supplier[closed.offer]),
        Locked=True,
        Quantity=0.0,
        Reason="Not an order: it keeps a search from adding to this line",
    )


def _price_columns(plan: SimulatedPlan) -> dict[str, np.ndarray]:
    """Each order's Unit price in its offer's currency, and its Goods value if Cost is not that."""
    plant, orders, offers = plan.plant, plan.orders, plan.plant.offers
    value = offers.goods_value(orders) / offers.rate[orders.offer]
    prices, of_order = np.unique(value / plant.quantity(orders), return_inverse=True)
    rounded = np.array(list(map(round_significant, prices.tolist())), float)
    columns = {"Unit price": rounded[of_order]}
    if buys_abroad(plant):
        columns["Currency"] = offers.currency[orders.offer]
    if buys_abroad(plant) or plant.tables.line_fee.any():
        columns["Goods value"] = without_noise(value)
    return columns


def transfers_table(plan: SimulatedPlan) -> ReportTable:
    """The table Transfers."""
    plant, transfers = plan.plant, plan.transfers
    frame = transfer_rows(plant, transfers).assign(
        **plan.material_columns(transfers.material),
        **plan.unit_column(transfers.material),
        **transfer_marks(plant, transfers, plan.given),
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
        stands_for=RowMatch(TRANSFERS.name),
    )
