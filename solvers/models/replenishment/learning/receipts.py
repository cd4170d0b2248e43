"""The sheet Receipts: what was promised for each past delivery, and how late it came."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import counted
from solvers.models.common.frames import day_numbers, positions
from solvers.models.replenishment.learning.days_late import with_days_late
from solvers.models.replenishment.learning.row_checks import RowChecks
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plant import NEVER, Plant

MOST_DAYS_OFF = 330
"""A date that is further still from where it should be more likely has a wrong year."""
HABIT_ROWS = 5
"""So many rows show how far ahead a supplier's orders are usually due."""


def read_receipts(book: Book, plant: Plant, problems: Problems) -> pd.DataFrame:
    """The rows that can be learned from, indexed as in the sheet.

    `offer` is the one that it was ordered from, or -1 where its `seller` has none for the material
    now. `ordered`, `due` and `received` are day numbers. `lead_time` counts the days that the
    offer's does, and `weight` is its share of one delivery. `with_days_late` gives the rest.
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
    rows = rows.assign(offer=offer, due=due)
    _check_promises(plant, rows, checks)
    if len(undated := np.flatnonzero(checks.kept & ~is_dated & (due != -NEVER))):
        problems.warn(
            book.place("Receipts", int(undated[0]), "Due date"),
            f"Due date is before Order date in {counted(len(undated), 'row')}, so the offer's lead "
            "time counts in its place. This is the first. Correct the date, or clear it.",
        )

    kept = np.flatnonzero(checks.kept)
    rows, offer = rows.iloc[kept].copy(), offer[kept]
    by_lead_time = timing.due_day(plant, offer, ordered[kept])
    rows["due"] = np.where(is_dated[kept], due[kept], by_lead_time)
    promised = rows["due"] - rows["ordered"]
    rows["lead_time"] = np.where(offer < 0, promised, plant.offers.lead_time[offer])
    delay = (rows["received"] - rows["due"]).reindex(sheet.index, fill_value=0).to_numpy()
    fault = f"Received date is more than {MOST_DAYS_OFF} days after the order was due"
    checks.impossible(delay > MOST_DAYS_OFF, "Received date", fault, "Unlikely delay")
    rows = rows[checks.kept[kept]].assign(weight=_shares_of_orders(sheet[checks.kept]))
    return with_days_late(plant, rows)


def _offers_ordered_from(plant: Plant, rows: pd.DataFrame) -> np.ndarray:
    """[row]: its supplier's offer for its material, or -1. Of several, such as one by sea and one
    by air, it is one that was valid then, with the lead time nearest to what the delivery took."""
    offers = plant.offers
    sold = pd.DataFrame({"material": offers.material, "seller": offers.seller})
    pairs = rows.reset_index(names="row").merge(sold.reset_index(names="offer"))
    row, offer, ordered, received = pairs[["row", "offer", "ordered", "received"]].to_numpy().T
    was_valid = offers.is_valid(offer, ordered)
    best_last = np.lexsort([-np.abs(received - ordered - offers.lead_time[offer]), was_valid])
    found = np.full(len(rows), -1)
    found[row[best_last]] = offer[best_last]
    return found


def _check_promises(plant: Plant, rows: pd.DataFrame, checks: RowChecks) -> None:
    """Leave out the rows whose Due date lies about a year or more from where it could."""
    fault = f"Due date is more than {MOST_DAYS_OFF} days after Received date"
    is_early = (rows["due"] - rows["received"] > MOST_DAYS_OFF).to_numpy()
    checks.impossible(is_early, "Due date", fault, "Unlikely date")
    # Call-offs from a blanket order are all due long after it, so the supplier's habit counts too.
    promised = (rows["due"] - rows["ordered"]).where(checks.kept & (rows["due"] >= rows["ordered"]))
    of_seller, offer = promised.groupby(rows["seller"]), rows["offer"].to_numpy()
    habit = of_seller.transform("median").where(of_seller.transform("count") >= HABIT_ROWS)
    by_lead_time = timing.due_day(plant, offer, np.zeros(len(rows), np.int64))
    usual = np.fmax(habit, by_lead_time * (offer >= 0))
    fault = f"Order date is more than {MOST_DAYS_OFF} days further from Due date than is usual"
    is_old = (promised - usual > MOST_DAYS_OFF).to_numpy()
    checks.impossible(is_old, "Order date", fault, "Unlikely date")


def _shares_of_orders(sheet: pd.DataFrame) -> pd.Series:
    """[row]: 1, but the parts of one order line share that by their quantities, or else equally."""
    line = sheet.groupby(["Reference", "Material", "Supplier", "Order date"]).ngroup()
    quantity = sheet["Quantity"].fillna(sheet["Quantity"].groupby(line).transform("mean")).fillna(1)
    return (quantity / quantity.groupby(line).transform("sum")).fillna(1)
