"""The first working day's orders by supplier, and its transfers by truck."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from solvers.core.measures import is_counted
from solvers.core.plan import round_significant
from solvers.core.report import TRUCKS_TODAY, ReportTable
from solvers.core.row_match import RowMatch
from solvers.core.schema import Kind
from solvers.core.wording import counted, day_name
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem.plant import MAIN, Plant

MOST_TRUCKS_LISTED = 40
"""From one warehouse. More are shown as one load."""


def first_working_day(plant: Plant) -> int:
    return int(plant.calendar.working.argmax())


def last_day_to_act(plant: Plant) -> int:
    """The last day before the next planning run, and never before the first working day."""
    review = plant.rolling.review_days if plant.rolling else 1
    return max(first_working_day(plant), min(review, plant.horizon) - 1)


def orders_today_table(plan: SimulatedPlan, orders: pd.DataFrame) -> ReportTable:
    """The table Orders today. `orders` is the table Orders, row for row beside `plan.orders`."""
    today = first_working_day(plan.plant)
    placed = plan.purchase_orders
    ranked = np.lexsort([placed.of_row, -placed.goods_value[placed.of_row]])
    due = orders.iloc[ranked[plan.orders.day[ranked] == today]]
    wanted = ["Supplier", "Name", "Material", "Description", "Quantity", "Unit", "Unit price"]
    wanted += ["Currency", "Goods value", "Arrival date", "Warehouse", "Batches", "Cost"]
    wanted += ["Need date", "Slack", "Reason"]
    date = day_name(plan.plant.start + today)
    return ReportTable(
        "Orders today",
        f"The orders to place on {date}, by supplier, with the largest purchase order first.",
        due[[name for name in wanted if name in due]].reset_index(drop=True),
        {"Batches": Kind.WHOLE, "Goods value": Kind.MONEY, "Cost": Kind.MONEY, "Slack": Kind.WHOLE},
        f"Nothing to order on {date}.",
        key_columns=2,
        in_full=("Unit price",),
        stands_for=RowMatch("Orders", constants={"Order date": plan.plant.start + today}),
    )


def trucks_today_tables(plan: SimulatedPlan) -> list[ReportTable]:
    """The table Trucks today, or none for a plant with one warehouse."""
    plant, today = plan.plant, first_working_day(plan.plant)
    if len(plant.warehouses.name) == 1:
        return []
    lines = list(_truck_lines(plan, today))
    material = np.array([line[1] for line in lines], np.int64)
    frame = pd.DataFrame(
        {
            "Truck": np.array([line[0] for line in lines], object),
            **plan.material_columns(material),
            "Quantity": np.array([line[2] for line in lines], float),
            **plan.unit_column(material),
        }
    )
    date = day_name(plant.start + today)
    help = f"What each truck takes to {plant.warehouses.name[MAIN]} on {date}."
    if any(is_counted(unit or "") for unit in plant.materials.unit):
        help += (
            " Counted units are rounded up to whole ones, or down where no more are there, so they "
            "may differ from Transfers."
        )
    return [ReportTable(TRUCKS_TODAY, help, frame, {}, f"No truck on {date}.", key_columns=2)]


def do_today_table(
    plan: SimulatedPlan, orders: ReportTable, trucks: list[ReportTable]
) -> ReportTable:
    """Both in one table, with the name and the columns that programs read from an export."""
    plant, today = plan.plant, first_working_day(plan.plant)
    first, main = "Supplier or truck", plant.warehouses.name[MAIN]
    due = orders.frame.sort_values("Supplier", kind="stable")
    due = due.rename(columns={"Supplier": first, "Warehouse": "To"})
    going = {"Action": "Truck", "To": main, "Arrival date": plant.dates(np.array(today))}
    trucked = (each.frame.rename(columns={"Truck": first}).assign(**going) for each in trucks)
    frame = pd.concat([due.assign(Action="Order"), *trucked], ignore_index=True)
    wanted = ["Action", first, "Material", "Description", "Quantity", "Unit", "To", "Arrival date"]
    wanted += ["Batches", "Cost", "Need date", "Slack"]
    date = day_name(plant.start + today)
    return ReportTable(
        "Do today",
        f"The orders to place and the trucks to send on {date}, in one list.",
        frame[[name for name in wanted if name in frame]],
        orders.kinds,
        f"Nothing to order or to truck on {date}.",
        key_columns=2,
        stands_for=RowMatch(
            "Orders", {"Supplier": first, "Warehouse": "To"}, {"Order date": plant.start + today}
        ),
    )


def _truck_lines(plan: SimulatedPlan, day: int) -> Iterator[tuple[str, int, float]]:
    """A day's transfers by truck, each as the truck's name, a material and its quantity."""
    plant, stock = plan.plant, plan.stock
    counts = np.array([is_counted(unit or "") for unit in plant.materials.unit], bool)
    for warehouse in np.flatnonzero(stock.shipped[:, :, day].any(axis=0)).tolist():
        name, shipped = plant.warehouses.name[warehouse], stock.shipped[:, warehouse, day]
        there, noise = shipped + stock.usable[:, warehouse, day], plant.tolerance
        whole = np.minimum(np.ceil(shipped - noise), np.floor(there + noise)).clip(0)
        shipped = np.where(counts, whole, shipped)
        trucks = max(int(stock.trucks[warehouse, day]), 1)
        if 1 < trucks <= MOST_TRUCKS_LISTED:
            loads = _pack_trucks(plant, shipped, trucks, counts)
            for (truck, material), quantity in sorted(loads.items()):
                yield (
                    f"{name}, truck {truck + 1} of {trucks}",
                    material,
                    round_significant(quantity),
                )
        else:
            for material in np.flatnonzero(shipped).tolist():
                yield (
                    f"{name}, {counted(trucks, 'truck')}",
                    material,
                    round_significant(shipped[material]),
                )


def _pack_trucks(
    plant: Plant, shipped: np.ndarray, trucks: int, counts: np.ndarray
) -> dict[tuple[int, int], float]:
    """Share out `shipped` [material] as quantities by truck and material, first fit decreasing.

    No unit is cut of the materials that `counts` marks.
    """
    space, multiple = plant.materials.space, plant.tables.transfer_multiple
    # The evaluator lets the last truck be a hair over, so the room is shared out to match.
    room = np.full(trucks, max(plant.tables.truck_capacity, space @ shipped / trucks) * (1 + 1e-12))
    loads: dict[tuple[int, int], float] = defaultdict(float)
    for material in sorted(np.flatnonzero(shipped).tolist(), key=lambda m: -space[m] * shipped[m]):
        left, each = float(shipped[material]), float(space[material])
        # Whole packs where they fit, then whole units, then whatever there is room for.
        for step in (multiple[material] or 1.0, 1.0, 0.0):
            for truck in np.argsort(-room, kind="stable").tolist():
                if (fitting := np.flatnonzero(room >= left * each)).size:
                    truck, part = int(fitting[0]), left
                else:
                    part = room[truck] / each
                    part = math.floor(part / step) * step if step else part
                    if counts[material]:
                        part = math.floor(part) if step else min(math.ceil(part) or 1, left)
                if part > plant.tolerance[material]:
                    loads[truck, material] += part
                    room[truck] = max(room[truck] - part * each, 0.0)
                    left -= part
    return loads
