"""Finds an earlier plan's orders among the open orders that are new since it was made."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.units import Units
from solvers.models.replenishment.prepare.history import normalised


@dataclass(frozen=True, eq=False)
class _Order:
    """A row of Orders or of Open orders. Codes are normalised, and "" where they are blank."""

    row: int
    supplier: str
    reference: str
    quantity: float
    arrival: pd.Timestamp
    date: pd.Timestamp | None = None
    may_be_old: bool = False
    """It could be an open order that the last plan knew, with a new date or quantity."""


def placed_since(book: Book, previous: Book) -> np.ndarray:
    """Marks the rows of Orders that Open orders now shows. Each open order counts once."""
    start = pd.Timestamp(book.setting("Start date"))
    # What the last plan told the buyer to place may have been placed in another quantity.
    is_same_day = previous.settings.get("Start date") == start.date()
    was_due_before = start + pd.Timedelta(days=int(is_same_day))
    coming, known = _open_orders(book), _open_orders(previous)
    listed = book.table("Materials")["Material"].tolist()
    spelling = {normalised(code): code for code in listed}
    for code in known.keys() - listed:  # It may have been spelled with other leading zeros.
        known[spelling.get(normalised(code), code)] = known[code]
    placed = np.zeros(len(book.table("Orders")), bool)
    for material, planned in _planned_orders(book).items():
        numbers = {each.reference for each in coming[material]} - {""}
        named = [each for each in planned if each.reference in numbers]
        taken = {each.reference for each in named}
        new = [o for o in _new_among(coming[material], known[material]) if o.reference not in taken]
        waiting = sorted(set(planned) - set(named), key=lambda each: (each.date, each.row))
        due = [each for each in waiting if each.date < was_due_before]
        later = [each for each in waiting if each not in due]
        found = [*named, *_claim(due, new, _is_same), *_claim(later, new, _is_same)]
        new = [each for each in new if not each.may_be_old]
        found += _claim(due, new, _has_same_quantity)
        found += _claim_by_supplier(due, new)
        found += _claim(later, new, _has_same_quantity)
        placed[[each.row for each in found]] = True
    return placed


def _by_material(sheet: pd.DataFrame, quantity: Iterable[float]) -> dict[str, list[_Order]]:
    orders = defaultdict(list)
    dates = sheet.get("Order date", [None] * len(sheet))
    cells = sheet[["Material", "Supplier", "Reference", "Arrival date"]].itertuples(name=None)
    for (row, material, *codes, arrival), size, date in zip(cells, quantity, dates, strict=True):
        supplier, reference = map(normalised, codes)
        orders[material].append(_Order(row, supplier, reference, size, arrival, date))
    return orders


def _open_orders(book: Book) -> dict[str, list[_Order]]:
    sheet = book.table("Open orders")
    return _by_material(sheet, sheet["Quantity"] * _factors(book, "Open orders"))


def _planned_orders(book: Book) -> dict[str, list[_Order]]:
    sheet = book.table("Orders")
    quantity = (sheet["Batches"] * sheet["Batch size"]).fillna(sheet["Quantity"])
    return _by_material(sheet[quantity != 0], (quantity * _factors(book, "Orders"))[quantity != 0])


def _factors(book: Book, table: str) -> np.ndarray:
    """To each material's own unit. Unknown units are reported when the book is prepared."""
    return Units(book, Problems()).factors(table)


def _new_among(coming: list[_Order], known: list[_Order]) -> list[_Order]:
    """The open orders but those that the last plan knew just so."""
    new, changed = list(coming), list(known)
    _claim(changed, new, lambda old, now: old.reference == now.reference and _is_same(old, now))
    doubtful = list(new)
    _claim(changed, doubtful, _is_changed_in_one_way)
    numbers = {each.reference for each in changed} - {""}
    return [replace(o, may_be_old=o not in doubtful or o.reference in numbers) for o in new]


def _has_same_quantity(one: _Order, other: _Order) -> bool:
    return math.isclose(one.quantity, other.quantity, rel_tol=1e-6)


def _is_same(one: _Order, other: _Order) -> bool:
    return one.arrival == other.arrival and _has_same_quantity(one, other)


def _is_changed_in_one_way(old: _Order, now: _Order) -> bool:
    is_alike = old.arrival == now.arrival or _has_same_quantity(old, now)
    return is_alike and old.reference == now.reference


def _has_same_supplier(one: _Order, other: _Order) -> bool:
    return one.supplier == other.supplier or not other.supplier


def _claim(
    waiting: list[_Order], unclaimed: list[_Order], fits: Callable[[_Order, _Order], bool]
) -> list[_Order]:
    """Take the pairs that fit out of both lists, and return those of `waiting`."""
    found = []
    for order in list(waiting):
        alike = (each for each in unclaimed if _has_same_supplier(order, each))
        if match := next((each for each in alike if fits(order, each)), None):
            unclaimed.remove(match)
            waiting.remove(order)
            found.append(order)
    return found


def _claim_by_supplier(due: list[_Order], unclaimed: list[_Order]) -> list[_Order]:
    """As `_claim`, for orders whose rows were joined, split or given another quantity.

    A supplier's new quantity goes to its orders, the earliest first, a whole day at a time.
    """
    found = []
    for supplier in dict.fromkeys(each.supplier for each in due):
        own = [each for each in due if each.supplier == supplier]
        alike = [each for each in unclaimed if _has_same_supplier(own[0], each)]
        left = sum(each.quantity for each in alike)
        for date in dict.fromkeys(each.date for each in own):
            if left > 1e-6:
                line = [each for each in own if each.date == date]
                found += line
                left -= sum(each.quantity for each in line)
        # What is over may be a later order of the plan, placed along with these.
        unclaimed[:] = [o for o in unclaimed if o not in alike or o.quantity <= left + 1e-6]
    return found
