"""A later morning's workbook, as if the plan had been carried out until then.

A row keeps the index label of the row that it comes from, and with it the planner's own columns.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from solvers.core.book import Book, typed_frame
from solvers.core.plan import round_significant
from solvers.core.problems import Refusal
from solvers.core.wording import amount, day_name
from solvers.models.common.frames import day_numbers
from solvers.models.common.needs import Needs
from solvers.models.replenishment.analysis.later_forecast import later_forecast
from solvers.models.replenishment.prepare.forecast import stands_for_requirements
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.basis import basis_as_text
from solvers.models.replenishment.problem.lots import Deliveries, Inventory
from solvers.models.replenishment.problem.plan import Orders, Schedule
from solvers.models.replenishment.problem.plant import MAIN, NEVER, Plant
from solvers.models.replenishment.problem.sheets import (
    in_reading_order,
    order_marks,
    order_rows,
    traced,
    transfer_marks,
    transfer_rows,
)
from solvers.models.replenishment.problem.simulate import Simulation, ship_when_there, simulate

NEW_ROW = NO_DELIVERY = -1


def advance(book: Book, plant: Plant, schedule: Schedule, parameters: Mapping[str, Any]) -> Book:
    """The workbook of the morning that the parameter To names. May raise `Refusal`."""
    to: date = parameters["To"]
    morning = int((np.datetime64(to, "D") - plant.start).astype(np.int64))
    days = _new_horizon(plant.listed, morning)
    basis = basis_as_text(book, plant, schedule)
    # Under rolling planning, the horizon rolls on over rows that were in the plan's tail.
    schedule = in_reading_order(plant, traced(plant, schedule.before(morning + days)))
    stock = _carried_out(plant, schedule)
    _refuse_negative_stock(plant, stock, morning)

    orders, transfers = schedule.orders, schedule.transfers
    placed = orders[orders.day < morning]
    orders, transfers = orders[orders.day >= morning], transfers[transfers.day >= morning]
    order_sheet = order_rows(plant, orders).assign(**order_marks(plant, orders))
    transfer_sheet = transfer_rows(plant, transfers).assign(**transfer_marks(plant, transfers))
    tables = {
        "Stock": _stock_sheet(book, stock.plant, placed, stock, morning),
        "Open orders": _open_orders_sheet(book, plant, placed, morning),
        **_sheets_of_needs(book, plant, stock, morning),
        "Budget": _budget_sheet(book, plant, placed, morning),
        "Orders": _plan_sheet(book, plant, "Orders", order_sheet.set_axis(orders.row)),
        "Transfers": _plan_sheet(book, plant, "Transfers", transfer_sheet.set_axis(transfers.row)),
    }
    # Without a sheet Requirements, the rest of a forecast could come to stand for it.
    kept = {*book.frames, "Orders", "Transfers"}
    if len(book.table("Forecast")) and not stands_for_requirements(book):
        kept.add("Requirements")
    return replace(book, unlisted=basis).changed(
        {"Start date": to} | ({} if book.setting("Days") is None else {"Days": days}),
        {name: rows for name, rows in tables.items() if len(rows) or name in kept},
    )


def _new_horizon(plant: Plant, morning: int) -> int:
    """The Days of the new workbook, which roll on as far as requirements are known.

    Refuses a morning outside the plan.
    """
    known = int(plant.needs.day.max(initial=0)) + 1
    end = max(plant.days, min(plant.days + morning, known))
    latest = min(plant.days, max(plant.days, known) - 1)
    if latest < 1:
        raise Refusal("This plan has only one day, so there is none to advance to. Raise Days.")
    if not 1 <= morning <= latest:
        raise Refusal(
            f"This plan cannot be advanced to {day_name(plant.start + morning)}. Choose a date "
            f"from {day_name(plant.start + 1)} to {day_name(plant.start + latest)}."
        )
    return end - morning


def _stays_overdue(plant: Plant) -> np.ndarray:
    """[lot]: marks the overdue orders under rolling planning, where only the planner can say that
    one has come."""
    return (plant.lots.due < 0) & (plant.rolling is not None)


def _carried_out(plant: Plant, schedule: Schedule) -> Simulation:
    """The plan without the orders that stay overdue. Trucks take only what is there."""
    lots, missing, planned = plant.lots, _stays_overdue(plant), simulate(plant, schedule)
    if not missing.any():
        return planned
    without = replace(plant, lots=replace(lots, quantity=lots.quantity * ~missing))
    return simulate(without, schedule, ship_when_there(planned))


def _refuse_negative_stock(plant: Plant, stock: Simulation, morning: int) -> None:
    """Raise `Refusal` if a support warehouse is below zero on that morning."""
    closing = stock.usable[:, MAIN + 1 :, morning - 1]
    for material, support in np.argwhere(closing < 0).tolist():
        raise Refusal(
            f"By {day_name(plant.start + morning)}, {plant.warehouses.name[MAIN + 1 + support]} "
            f"has shipped {amount(-closing[material, support])} more of "
            f"{plant.materials.code[material]} than it had. Correct "
            "those Transfers, or plan again with Ship ahead of stock set to no."
        )


def _stock_sheet(
    book: Book, plant: Plant, placed: Orders, stock: Simulation, morning: int
) -> pd.DataFrame:
    """The new sheet Stock: a row for each lot and warehouse, with its status and expiry date."""
    lots, deliveries = plant.lots, Deliveries.of(plant, placed)
    labels = [*lots.label, *order_marks(plant, placed)["Reference"]]
    blocked = (book.table("Stock")["Status"] == "blocked").to_numpy()
    releases, rows, index = np.append(lots.release, timing.releases(plant, placed)), [], []
    for material, warehouse, source, quantity in sorted(_holdings(stock, deliveries, morning)):
        row = {
            "Material": plant.materials.code[material],
            "Warehouse": plant.warehouses.name[warehouse],
            "Quantity": round_significant(quantity),
            "Unit": plant.materials.unit[material],
            "Status": "available",
        }
        was_stock = 0 <= source < len(blocked)
        if source >= 0:
            release, expiry = releases[source], deliveries.expiry[source]
            row["Lot"] = labels[source]
            if expiry < NEVER:
                row["Expiry date"] = plant.start + expiry
            if was_stock and blocked[source]:
                row["Status"] = "blocked"
            elif release > morning:
                row |= {"Status": "quarantine", "Available from": plant.start + release}
        rows.append(row)
        index.append(source if was_stock else NEW_ROW)
    return _joined_rows(book, "Stock", pd.DataFrame(rows, index=index))


def _holdings(
    stock: Simulation, deliveries: Deliveries, morning: int
) -> Iterator[tuple[int, int, int, float]]:
    """What lies where before `morning`: material, warehouse, delivery and quantity.

    Between equal expiry dates the oldest is used first. What was shipped ahead has no delivery.
    """
    plant, by_age = stock.plant, np.argsort(deliveries.release, kind="stable")
    inventory = Inventory(deliveries[by_age], plant.shape, every_lot=True)
    for day in range(morning):
        inventory.receive(day)
        inventory.ship(stock.shipped[..., day])
        inventory.consume(plant.requirement[:, day])
        inventory.write_off(day)
    left = inventory.remainders()[np.argsort(by_age)] * (deliveries.expiry >= morning)[:, None]
    in_no_lot = inventory.balance.copy()
    np.subtract.at(in_no_lot, deliveries.material, left)
    waiting = (deliveries.arrival < morning) & (deliveries.release >= morning)
    waiting &= deliveries.expiry >= morning
    left[waiting, deliveries.warehouse[waiting]] = deliveries.quantity[waiting]
    for source, warehouse in np.argwhere(
        left > plant.tolerance[deliveries.material, None]
    ).tolist():
        yield deliveries.material[source], warehouse, source, left[source, warehouse]
    for material, warehouse in np.argwhere(in_no_lot > plant.tolerance[:, None]).tolist():
        yield material, warehouse, NO_DELIVERY, in_no_lot[material, warehouse]


def _open_orders_sheet(book: Book, plant: Plant, placed: Orders, morning: int) -> pd.DataFrame:
    """The new sheet Open orders: the old ones and the `placed` ones that are still to come."""
    lots, overdue = plant.lots, _stays_overdue(plant)
    coming = lots.is_open_order & ((lots.arrival >= morning) | overdue) & (lots.quantity > 0)
    old = book.frames.get("Open orders", book.table("Open orders")).iloc[lots.row[coming]]
    if len(old):
        # One that closed days have held up is not overdue.
        due = old["Arrival date"]
        arrival = plant.dates(lots.arrival[coming])
        keeps_date = (due >= plant.start + morning) | overdue[coming]
        old = old.assign(**{"Arrival date": due.where(keeps_date, arrival)})

    placed = placed[timing.arrivals(plant, placed) >= morning]
    new = order_rows(plant, placed)[["Material", "Warehouse", "Supplier"]].assign(
        Quantity=[round_significant(quantity) for quantity in plant.quantity(placed)],
        Unit=plant.materials.unit[plant.offers.material[placed.offer]],
        Reference=order_marks(plant, placed)["Reference"],
        **{"Arrival date": plant.dates(timing.arrivals(plant, placed))},
    )
    return _joined_rows(book, "Open orders", old, new.set_axis([NEW_ROW] * len(new)))


def _sheets_of_needs(
    book: Book, plant: Plant, stock: Simulation, morning: int
) -> dict[str, pd.DataFrame]:
    """The new Production, Requirements and Forecast. The backlog is needed on the first day."""
    closing = stock.usable[:, MAIN, morning - 1]
    short = np.flatnonzero(closing < 0)
    days = np.full(len(short), morning)
    new = Needs.of_rows("Requirements", np.zeros_like(short), short, days, -closing[short])
    items, sheets = plant.materials.code, {}
    direct = "Forecast" if stands_for_requirements(book) else "Requirements"
    if len(book.table("Forecast")) and direct == "Requirements":
        later = later_forecast(book, plant, new, morning)
        new, items, sheets["Forecast"] = new.joined(later.now_firm), later.items, later.sheet

    is_listed = new.material < plant.shape[0]
    for table, item, quantity, needs in (
        (direct, "Material", "Quantity", new[is_listed]),
        ("Production", "Product", "Batches", new[~is_listed]),
    ):
        sizes = [round_significant(size) for size in needs.quantity]
        cells = {"Date": plant.dates(needs.day), item: items[needs.material], quantity: sizes}
        added = pd.DataFrame(cells, index=[NEW_ROW] * len(sizes))
        sheets[table] = old = _rows_from_day(book, plant, table, morning)
        if len(added) or table == direct:
            sheets[table] = _joined_rows(book, table, added, old)
    return sheets


def _budget_sheet(book: Book, plant: Plant, placed: Orders, morning: int) -> pd.DataFrame:
    """The new sheet Budget: the spans that are not over, less what the `placed` orders spent."""
    sheet = book.table("Budget")
    first, last = (day_numbers(sheet[name], plant.start) for name in ("From", "To"))
    spent = (placed.day >= first[:, None]) @ plant.offers.goods_value(placed)
    # Not rounded to cents, lest a plan that spends it all come to break it.
    left = [round_significant(max(rest, 0.0)) for rest in sheet["Amount"] - spent]
    return sheet.assign(Amount=left)[last >= morning]


def _plan_sheet(book: Book, plant: Plant, table: str, remainder: pd.DataFrame) -> pd.DataFrame:
    """The new Orders or Transfers: the plan's `remainder`, and the rows after its last day."""
    declared = book.schema.table(table).columns
    later = _rows_from_day(book, plant, table, plant.horizon)
    later = later[[each.name for each in declared if each.name in later and not each.derived]]
    sheet = _joined_rows(book, table, remainder, later)
    # A plan that orders nothing is still a plan. Cost is what tells it from a blank sheet.
    return sheet.assign(Cost=None) if table == "Orders" and sheet.empty else sheet


def _rows_from_day(book: Book, plant: Plant, table: str, day: int) -> pd.DataFrame:
    """A dated sheet's rows from that day on, as the planner typed them."""
    dates = book.table(table)[book.schema.table(table).columns[0].name]
    rows = book.frames.get(table, pd.DataFrame())
    return rows.iloc[np.flatnonzero(day_numbers(dates, plant.start) >= day)]


def _joined_rows(book: Book, table: str, *parts: pd.DataFrame) -> pd.DataFrame:
    """The rows together, without the optional columns that are new and would say nothing."""
    declared = book.schema.table(table)
    filled = [typed_frame(declared, part).set_axis(part.index) for part in parts if len(part)]
    rows = pd.concat(filled) if filled else pd.DataFrame()
    return rows.reindex(
        columns=[
            column.name
            for column in declared.columns
            if column.required
            or column.name == "Locked"
            or (book.has_column(table, column.name) and not column.derived)
            or (column.name in rows and (rows[column.name].dropna() != column.default).any())
        ]
    )
