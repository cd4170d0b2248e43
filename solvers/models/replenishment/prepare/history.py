"""Matches the current plan's orders with what the ERP system now shows, so none counts twice."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.frames import texts
from solvers.models.common.units import Units
from solvers.models.common.wording import amount, day_name
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.schedule import Orders


def warn_of_missed_orders(
    book: Book, plant: Plant, past: Orders, units: Units, problems: Problems
) -> None:
    """Each open order accounts for its quantity once, however the rows were split or joined."""
    if not len(past):
        return
    lots, offers = plant.lots, plant.offers
    coming = np.flatnonzero(lots.is_open_order)
    unclaimed = book.table("Open orders")["Quantity"].to_numpy() * units.factors("Open orders")
    references = _references(book, past)
    material, quantity = offers.material[past.offer], plant.quantity(past)
    labels = np.array([_plain(label) for label in lots.label[coming]], dtype=object)
    in_stock = set(lots.material[~lots.is_open_order & (lots.quantity > 0)].tolist())

    named = [
        (labels == references[i]) & (lots.material[coming] == material[i]) for i in range(len(past))
    ]
    by_reference = np.array([bool(references[i]) and named[i].any() for i in range(len(past))])
    for index in np.flatnonzero(by_reference).tolist():
        unclaimed[named[index]] = 0.0

    missing: dict[tuple[int, str, int], list[int]] = {}
    for index in np.flatnonzero(~by_reference & (past.batches > 0)).tolist():
        occasion = (material[index], offers.supplier[past.offer[index]], past.day[index])
        missing.setdefault(occasion, []).append(index)
    # The latest first: an earlier order is the likelier to have been received already.
    for (item, supplier, day), rows in sorted(missing.items(), key=lambda pair: -pair[0][2]):
        sellers = lots.supplier[coming]
        alike = (lots.material[coming] == item) & ((sellers == supplier) | ~sellers.astype(bool))
        if len(rows) > 1 and _claim(unclaimed, alike, quantity[rows].sum()):
            continue
        for index in rows:
            was_due = day + offers.lead_time[past.offer[index]] <= 0
            if _claim(unclaimed, alike, quantity[index]) or (was_due and item in in_stock):
                continue
            problems.warn(
                book.place("Orders", int(past.row[index]), "Order date"),
                f"{amount(quantity[index])} of {plant.materials.code[item]} from {supplier} was "
                f"planned for {day_name(plant.start + day)} and not found in Open orders. If it "
                "was placed, add it there. Otherwise the next plan orders what is needed.",
                "Planned order not found",
            )


def already_placed(book: Book, plant: Plant, orders: Orders, problems: Problems) -> np.ndarray:
    """Marks the orders, not yet history by their date, whose Reference is an open order's."""
    lots = plant.lots
    coming = {
        (material, _plain(label))
        for material, label in zip(
            lots.material[lots.is_open_order], lots.label[lots.is_open_order], strict=True
        )
        if label
    }
    keys = zip(plant.offers.material[orders.offer], _references(book, orders), strict=True)
    placed = np.array([key in coming for key in keys], dtype=bool)
    for row in orders.row[placed].tolist():
        problems.note(
            book.place("Orders", row, "Reference"),
            "this order is in Open orders already, so it is left out of the plan.",
            "Left out",
        )
    return placed


def _claim(unclaimed: np.ndarray, alike: np.ndarray, quantity: float) -> bool:
    matches = np.flatnonzero(alike & np.isclose(unclaimed, quantity, rtol=1e-6, atol=0))
    unclaimed[matches[:1]] = 0.0
    return bool(len(matches))


def _references(book: Book, orders: Orders) -> list[str]:
    return [_plain(label) for label in texts(book.table("Orders")["Reference"])[orders.row]]


def _plain(label: str | None) -> str:
    return (label or "").strip().casefold().lstrip("0")
