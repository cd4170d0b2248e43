"""Stock and open orders: when each lot takes space, becomes usable and expires."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import amount, counted, day_name
from solvers.models.common.frames import day_numbers, positions, texts
from solvers.models.common.units import Units
from solvers.models.replenishment.prepare.negative_stock import net_stock
from solvers.models.replenishment.problem.plant import (
    NEVER,
    Calendar,
    Lots,
    PlantMaterials,
    Warehouses,
)
from solvers.models.replenishment.problem.timing import delivery_day, expiry_day
from solvers.models.replenishment.schema.planning import is_rolling


def read_lots(
    book: Book,
    start: np.datetime64,
    materials: PlantMaterials,
    warehouses: Warehouses,
    calendar: Calendar,
    units: Units,
    problems: Problems,
) -> Lots:
    """One lot for each row of Stock and of Open orders."""
    stock, coming = book.table("Stock"), book.table("Open orders")

    def stock_then_orders(column: str) -> pd.Series:
        return pd.concat([stock[column], coming[column]], ignore_index=True)

    material = positions(stock_then_orders("Material"), materials.code.tolist())
    warehouse = positions(stock_then_orders("Warehouse"), warehouses.name.tolist())
    is_open_order = np.arange(len(material)) >= len(stock)
    wait = materials.release_days[material]

    status = texts(stock["Status"])
    by_status = np.where(status == "quarantine", wait[~is_open_order], 0)
    stated = day_numbers(stock["Available from"], start, NEVER)
    on_hand_from = np.where(stated == NEVER, by_status, np.maximum(stated, 0))
    on_hand_from[status == "blocked"] = NEVER
    no_wait = (status == "quarantine") & (stated == NEVER) & (by_status == 0)
    if no_wait.any():
        lot, others = int(no_wait.argmax()), int(no_wait.sum()) - 1
        more = f" The same goes for {counted(others, 'other lot')}." if others else ""
        problems.warn(
            book.place("Stock", lot, "Status"),
            f"{stock['Material'][lot]} has no Release days, so this lot in quarantine is used from "
            f"the first day.{more} Enter Available from here, or Release days in Materials.",
            "Quarantine with no end date",
        )

    to_come = _still_to_come(book, coming, start, problems)
    due = day_numbers(coming["Arrival date"], start)
    own = np.array([calendar.own_calendars.get(name, 0) for name in coming["Supplier"]], np.int64)
    delivered = delivery_day(calendar, own, warehouse[is_open_order], np.maximum(due, 0))

    arrival = np.concatenate([np.zeros(len(stock), np.int64), delivered])
    release = np.concatenate([on_hand_from, delivered + wait[is_open_order]])
    expiry = day_numbers(stock_then_orders("Expiry date"), start, NEVER)
    undated = is_open_order & (expiry == NEVER)
    expiry[undated] = expiry_day(materials, material[undated], arrival[undated])
    # A lot that is past its date when it comes is written off at once, and never used.
    spoilt = expiry < arrival
    row = np.concatenate([np.arange(len(stock)), np.arange(len(coming))])
    quantity = np.concatenate(
        [net_stock(book, start, units).clip(0), to_come * units.factors("Open orders")]
    )
    for lot in np.flatnonzero(spoilt & (quantity > 0)).tolist():
        table = "Open orders" if is_open_order[lot] else "Stock"
        problems.warn(
            book.place(table, int(row[lot]), "Expiry date"),
            f"this lot of {materials.code[material[lot]]} expires before "
            f"{day_name(start + arrival[lot])}, and is written off unused. Check the date.",
            "Expired lot",
        )
    return Lots(
        material=material,
        warehouse=warehouse,
        quantity=quantity,
        arrival=arrival,
        release=np.where(spoilt, NEVER, release),
        expiry=np.maximum(expiry, arrival),
        is_open_order=is_open_order,
        due=np.concatenate([np.zeros(len(stock), np.int64), due]),
        row=row,
        label=np.concatenate([texts(stock["Lot"]), texts(coming["Reference"])]),
        supplier=np.concatenate([np.full(len(stock), None), texts(coming["Supplier"])]),
    )


def _still_to_come(
    book: Book, coming: pd.DataFrame, start: np.datetime64, problems: Problems
) -> np.ndarray:
    """Each open order's Quantity less Received. Warns of overdue and over-received ones."""
    left = (coming["Quantity"] - coming["Received"]).to_numpy()
    for row in np.flatnonzero(left < 0).tolist():
        problems.warn(
            book.place("Open orders", row, "Received"),
            f"{amount(coming['Received'][row])} is more than the {amount(coming['Quantity'][row])} "
            "ordered, so nothing is still to come. Check both cells.",
            "More received than ordered",
        )
    due = day_numbers(coming["Arrival date"], start)
    taken = "may still take a while" if is_rolling(book) else "is taken to arrive on the first day"
    for row in np.flatnonzero((due < 0) & (left > 0)).tolist():
        problems.warn(
            book.place("Open orders", row, "Arrival date"),
            f"this order of {coming['Material'][row]} was due on {day_name(start + due[row])}, "
            f"and {taken}. Ask the supplier for a new date.",
            "Overdue order",
        )
    return np.maximum(left, 0)
