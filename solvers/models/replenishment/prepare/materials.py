"""The materials, with their penalties, storage and safety stock."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.frames import numbers, texts
from solvers.models.replenishment.data import Materials, Offers, Warehouses

PENALTY_TIMES_PRICE = 10


def read_materials(
    book: Book, warehouses: Warehouses, offers: Offers, problems: Problems
) -> Materials:
    frame = book.table("Materials")
    lowest_price = np.full(len(frame), np.inf)
    unit_price = (offers.batch_price / offers.batch_size)[offers.approved]
    np.minimum.at(lowest_price, offers.material[offers.approved], unit_price)
    assumed = np.where(np.isfinite(lowest_price), PENALTY_TIMES_PRICE * lowest_price, 1.0)
    penalty = numbers(frame["Shortage penalty"], np.nan)

    may_store = np.tile(warehouses.receives, (len(frame), 1))
    for row, listed in frame["Store in"].dropna().items():
        # A warehouse's own name may hold a comma, so the list is searched, not split.
        may_store[row] &= [f", {name}, " in f", {listed}, " for name in warehouses.name]
        if not may_store[row].any():
            problems.warn(
                book.place("Materials", row, "Store in"),
                f"{frame['Material'][row]} cannot be bought, because no warehouse in this list "
                "receives deliveries. Add one, or set Receives deliveries in Warehouses.",
                "Nowhere to deliver",
            )
    return Materials(
        code=texts(frame["Material"]),
        description=texts(frame["Description"]),
        unit=texts(frame["Unit"]),
        shortage_penalty=np.where(np.isnan(penalty), assumed, penalty),
        space=numbers(frame["Space per unit"], 1),
        release_days=numbers(frame["Release days"], 0).astype(np.int64),
        transfer_multiple=numbers(frame["Transfer multiple"], 0),
        may_store=may_store,
    )


def safety_stock(book: Book, requirement: np.ndarray) -> np.ndarray:
    """[material, day]: Safety stock, plus the requirements of the next Safety days."""
    frame, days = book.table("Materials"), requirement.shape[1]
    ahead = numbers(frame["Safety days"], book.setting("Safety days")).astype(np.int64)
    so_far = np.cumsum(requirement, axis=1)
    last = np.minimum(np.arange(days) + ahead[:, None], days - 1)
    coming = np.take_along_axis(so_far, last, axis=1) - so_far
    return numbers(frame["Safety stock"], 0)[:, None] + coming
