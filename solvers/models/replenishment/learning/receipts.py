"""The sheet Receipts: what was promised for each past delivery, and how late it came."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.frames import day_numbers, positions
from solvers.models.replenishment.learning.row_checks import RowChecks
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plant import NEVER, Plant

MOST_DAYS_LATE = 330
"""A delivery that is later still more likely has a wrong year in one of its dates."""


def read_receipts(book: Book, plant: Plant, problems: Problems) -> pd.DataFrame:
    """The rows that can be learned from, indexed as in the sheet.

    `offer` is the one that it was ordered from, or -1 where its `seller` has none for the material
    now. `ordered`, `due` and `received` are day numbers. `late` and `lead_time` count the days that
    the offer's lead time does, and `weight` is its share of one delivery.
    """
    sheet = book.table("Receipts")
    ordered, received, due = (
        day_numbers(sheet[name], plant.start, -NEVER)
        for name in ("Order date", "Received date", "Due date")
    )
    checks = RowChecks(book, "Receipts", problems, np.ones(len(sheet), bool))
    checks.needless(received == -NEVER, "Received date", "with no Received date")
    checks.needless(ordered == -NEVER, "Order date", "with no Order date")
    fault = "Received date is before Order date"
    checks.impossible(received < ordered, "Received date", fault, "Received before ordered")
    checks.needless(received > 0, "Received date", "received after Start date")
    checks.needless((sheet["Quantity"] <= 0).to_numpy(), "Quantity", "of returns or reversals")
    rows = pd.DataFrame(
        {
            "material": positions(sheet["Material"], plant.materials.code.tolist()),
            "seller": positions(sheet["Supplier"], plant.suppliers.code.tolist()),
            "ordered": ordered,
            "received": received,
        }
    )
    checks.needless(rows["seller"].to_numpy() < 0, "Supplier", "whose Supplier has no offer")
    offer, is_dated = _offers_ordered_from(plant, rows), due >= ordered
    why = "with no Due date, whose Supplier has no offer for the Material"
    checks.needless((offer < 0) & ~is_dated, "Material", why)

    kept = np.flatnonzero(checks.kept)
    rows, offer = rows.iloc[kept].assign(offer=offer[kept], due=due[kept]), offer[kept]
    by_lead_time = timing.due_day(plant, offer, ordered[kept])
    rows["due"] = np.where(is_dated[kept], due[kept], by_lead_time)
    promised = rows["due"] - rows["ordered"]
    rows["lead_time"] = np.where(offer < 0, promised, plant.offers.lead_time[offer])
    rows["late"] = _days_late(plant, rows)
    is_far_out = (rows["late"] > MOST_DAYS_LATE).reindex(sheet.index, fill_value=False)
    fault = f"Received date is more than {MOST_DAYS_LATE} days after the order was due"
    checks.impossible(is_far_out.to_numpy(), "Received date", fault, "Unlikely delay")
    return rows[checks.kept[kept]].assign(weight=_shares_of_orders(sheet[checks.kept]))


def _offers_ordered_from(plant: Plant, rows: pd.DataFrame) -> np.ndarray:
    """[row]: its supplier's offer for its material, or -1. Of several, such as one by sea and one
    by air, it is one that was valid then, with the lead time nearest to what the delivery took."""
    offers = plant.offers
    sold = pd.DataFrame({"material": offers.material, "seller": offers.seller})
    pairs = rows.reset_index(names="row").merge(sold.reset_index(names="offer"))
    row, offer, ordered, received = pairs[["row", "offer", "ordered", "received"]].to_numpy().T
    was_valid = (offers.valid_from[offer] <= ordered) & (ordered <= offers.valid_until[offer])
    best_last = np.lexsort([-np.abs(received - ordered - offers.lead_time[offer]), was_valid])
    found = np.full(len(rows), -1)
    found[row[best_last]] = offer[best_last]
    return found


def _days_late(plant: Plant, rows: pd.DataFrame) -> np.ndarray:
    """[row]: negative if it came early. What is due on a closed day is on time on the next open
    one."""
    calendar, late = plant.calendar, np.zeros(len(rows), np.int64)
    seller, offer = rows["seller"].to_numpy(), rows["offer"].to_numpy()
    own = np.array([calendar.own_calendars.get(name, 0) for name in plant.suppliers.code], int)
    in_working_days = plant.offers.in_working_days[offer] & (offer >= 0)
    for each in np.unique(own[seller]).tolist():
        these, days = own[seller] == each, (calendar.week, calendar.holidays[each])
        due, came = (plant.start + rows[name].to_numpy()[these] for name in ("due", "received"))
        expected = np.clip(came, due, np.busday_offset(due, 0, "forward", *days))
        working = np.busday_count(expected, came, *days)
        late[these] = np.where(in_working_days[these], working, (came - expected).astype(np.int64))
    return late


def _shares_of_orders(sheet: pd.DataFrame) -> pd.Series:
    """[row]: 1, but the parts of one order line share that by their quantities, or else equally."""
    line = sheet.groupby(["Reference", "Material", "Supplier", "Order date"]).ngroup()
    quantity = sheet["Quantity"].fillna(sheet["Quantity"].groupby(line).transform("mean")).fillna(1)
    return (quantity / quantity.groupby(line).transform("sum")).fillna(1)
