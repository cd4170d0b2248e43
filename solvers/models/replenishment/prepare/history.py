"""Matches the current plan's orders with what the ERP system now shows, so none counts twice."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT
from solvers.core.problems import Place, Problems
from solvers.core.wording import amount, day_name
from solvers.models.common.frames import texts
from solvers.models.common.needs import Needs
from solvers.models.common.units import Units
from solvers.models.replenishment.prepare.demand import Demand
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plan import Orders, Schedule
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import simulate


def match_past_orders(
    book: Book, plant: Plant, past: Orders, units: Units, problems: Problems
) -> np.ndarray:
    """Warn of each past order of the plan that no open order or receipt accounts for.

    Each of those counts once, however rows were split or joined. Returns what is unclaimed [lot].
    """
    lots, offers = plant.lots, plant.offers
    unclaimed = lots.quantity.copy()
    ordered = book.table("Open orders")["Quantity"].to_numpy() * units.factors("Open orders")
    unclaimed[lots.is_open_order] = ordered
    material, quantity = offers.material[past.offer], plant.quantity(past)
    labels = np.array([normalised(label) for label in lots.label], dtype=object)

    occasions: dict[tuple[int, int, str], list[int]] = defaultdict(list)
    for index, reference in enumerate(_references(book, past)):
        if (
            reference
            and (named := (labels == reference) & (lots.material == material[index])).any()
        ):
            unclaimed[named] = 0.0
        elif past.batches[index]:
            supplier = offers.supplier[past.offer[index]]
            occasions[past.day[index], material[index], supplier].append(index)

    missing = []
    # The latest first: an earlier order is the likelier to have been received already.
    for (_, item, supplier), rows in sorted(occasions.items(), reverse=True):
        alike = _open_orders_of(plant, item, supplier)
        if len(rows) == 1 or not _claim(unclaimed, alike, quantity[rows].sum()):
            missing += [index for index in rows if not _claim(unclaimed, alike, quantity[index])]
    for index in _not_received(book, plant, past, missing, unclaimed):
        warn_of_order_not_found(
            book.place("Orders", int(past.row[index]), "Order date"),
            quantity[index],
            plant.materials.code[material[index]],
            offers.supplier[past.offer[index]],
            plant.start + past.day[index],
            problems,
        )
    return unclaimed


def warn_of_order_not_found(
    place: Place, quantity: float, material: str, supplier: str, date: Any, problems: Problems
) -> None:
    problems.warn(
        place,
        f"{amount(quantity)} of {material} from {supplier} was planned for {day_name(date)} and "
        "not found in Open orders. If it is still to come, add it there. Otherwise the next plan "
        "orders what is needed.",
        "Planned order not found",
    )


def _not_received(
    book: Book, plant: Plant, past: Orders, missing: list[int], unclaimed: np.ndarray
) -> list[int]:
    """Those of the `missing` past orders that show neither as a lot of just that size, nor in what
    is on hand and was used since."""
    if not missing:
        return []
    lots, material, quantity = plant.lots, plant.offers.material[past.offer], plant.quantity(past)
    due = timing.due_day(plant, past.offer, past.day)
    on_hand = np.bincount(lots.material, lots.quantity * ~lots.is_open_order, plant.shape[0])
    used, claimed = _past_use(book, plant, int(due[missing].min())), np.zeros(plant.shape[0])
    lost = []
    for index in sorted(missing, key=lambda index: -due[index]):
        item, size = material[index], quantity[index]
        since = used.quantity[(used.material == item) & (used.day >= due[index]) & (used.day < 0)]
        fits = size <= on_hand[item] + since.sum() - claimed[item] + plant.tolerance[item]
        own_lots = (lots.material == item) & ~lots.is_open_order
        if fits and (due[index] < 0 or (due[index] == 0 and _claim(unclaimed, own_lots, size))):
            claimed[item] += size
        else:
            lost.append(index)
    return sorted(lost)


def _past_use(book: Book, plant: Plant, first: int) -> Needs:
    """The needs from that day on, done or not, with the days before the start below 0.

    What intermediates were in stock then is not known, so all are taken to have been made.
    """
    undone = {
        name: book.frames[name].drop(columns="Done")
        for name in ("Production", "Requirements", "Forecast")
        if book.has_column(name, "Done")
    }
    book, told = book.changed(tables=undone), Problems()
    codes = plant.materials.code.tolist()
    needs = Demand(book, codes, plant.start + first, Units(book, told), told).explode().needs
    return replace(needs, day=needs.day + first)


def warn_of_orders_counted_twice(
    book: Book, plant: Plant, plan: Schedule, unclaimed: np.ndarray, problems: Problems
) -> None:
    """Warn of a planned order that equals an open one and is not needed beside it: it was placed
    early, with no Reference to tell."""
    lots, offers, orders = plant.lots, plant.offers, plan.orders
    material, arrival = offers.material[orders.offer], timing.arrivals(plant, orders)
    quantity = plant.quantity(orders)
    is_open = lots.is_open_order
    coming = lots.arrival[is_open].astype(np.int64) * plant.shape[0] + lots.material[is_open]
    is_same_day = np.isin(arrival.astype(np.int64) * plant.shape[0] + material, coming)
    for index in _unneeded(plant, plan, np.flatnonzero(is_same_day).tolist()):
        supplier = offers.supplier[orders.offer[index]]
        alike = _open_orders_of(plant, material[index], supplier) & (lots.arrival == arrival[index])
        if _claim(unclaimed, alike, quantity[index]):
            problems.warn(
                book.place("Orders", int(orders.row[index]), "Order date"),
                "Open orders has a row with this material, supplier, quantity and arrival date, "
                "and both count. If they are one order, give both the same Reference, or delete "
                "this row.",
                "Order may be placed already",
            )


def _unneeded(plant: Plant, plan: Schedule, among: list[int]) -> Iterator[int]:
    """Those orders that prevent no shortage, and find the safety stock full when they come."""
    if not among:
        return
    orders, balance = plan.orders, simulate(plant, plan).usable.sum(axis=1)
    quantity, release = plant.quantity(orders), timing.releases(plant, orders)
    for index in among:
        material, day = plant.offers.material[orders.offer[index]], release[index]
        without = balance[material, day:] - quantity[index] + plant.tolerance[material]
        if (without >= 0).all() and (without >= plant.tables.safety_stock[material, day:])[
            :1
        ].all():
            yield index


def already_placed(book: Book, plant: Plant, orders: Orders, problems: Problems) -> np.ndarray:
    """Marks the orders, not yet history by their date, whose Reference is an open order's."""
    lots = plant.lots
    coming = {
        (material, normalised(label))
        for material, label in zip(
            lots.material[lots.is_open_order], lots.label[lots.is_open_order], strict=True
        )
        if label
    }
    placed = np.zeros(len(orders), bool)
    if coming:
        keys = zip(plant.material_of(orders).tolist(), _references(book, orders), strict=True)
        placed[:] = [key in coming for key in keys]
    for row in orders.row[placed].tolist():
        problems.note(
            book.place("Orders", row, "Reference"),
            "this order is in Open orders already, so it is left out of the plan.",
            LEFT_OUT,
        )
    return placed


def _open_orders_of(plant: Plant, material: int, supplier: str) -> np.ndarray:
    """Marks the lots that are open orders of a material from this supplier, or from none named."""
    lots = plant.lots
    sold_by = (lots.supplier == supplier) | ~lots.supplier.astype(bool)
    return lots.is_open_order & (lots.material == material) & sold_by


def _claim(unclaimed: np.ndarray, alike: np.ndarray, quantity: float) -> bool:
    """Use up one of the `alike` lots that has just this quantity unclaimed. False if none has."""
    matches = np.flatnonzero(alike & np.isclose(unclaimed, quantity, rtol=1e-6, atol=0))
    unclaimed[matches[:1]] = 0.0
    return bool(len(matches))


def _references(book: Book, orders: Orders) -> list[str]:
    """Each order's Reference, normalised for matching."""
    return list(map(normalised, texts(book.table("Orders")["Reference"].iloc[orders.row])))


def normalised(label: str | None) -> str:
    """A reference without case, outer spaces or leading zeros."""
    return (label or "").strip().casefold().lstrip("0")
