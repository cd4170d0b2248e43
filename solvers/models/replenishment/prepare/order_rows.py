"""Matches the rows of Orders with their offers. An export's rows are adapted to a change."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from solvers.core.book import Book
from solvers.core.problem_groups import NO_LONGER_FITS
from solvers.core.problems import Problems
from solvers.core.wording import amount
from solvers.models.common.frames import day_numbers, distinct_rows, positions
from solvers.models.replenishment.prepare.derived_columns import is_exported
from solvers.models.replenishment.problem.offers import Offers
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import Plant


def read_orders(book: Book, plant: Plant, factors: np.ndarray, problems: Problems) -> Orders:
    """The rows of Orders, each with its offer. One that has none is reported, and left out."""
    sheet, offers, sold = book.table("Orders"), plant.offers, defaultdict(list)
    for offer, material in enumerate(offers.material):
        sold[plant.materials.code[material], offers.supplier[offer]].append(offer)
    days = day_numbers(sheet["Order date"], plant.start)
    sizes = sheet["Batch size"].to_numpy() * factors
    batches, quantities = sheet["Batches"].to_numpy(copy=True), sheet["Quantity"] * factors

    materials, suppliers = sheet["Material"].to_numpy(), sheet["Supplier"].to_numpy()
    chosen = _only_offers(offers, sold, materials, suppliers, sizes)
    for row in np.flatnonzero(chosen < 0).tolist():
        material, supplier, size, day = materials[row], suppliers[row], sizes[row], days[row]
        on_offer = sold[material, supplier]
        best = _in_force(offers, _fitting(offers, on_offer, size), day)
        if len({offers.batch_size[offer] for offer in best}) == 1:
            chosen[row] = best[0]
        elif day < 0:
            continue
        elif not on_offer:
            place, found = (
                book.place("Orders", row, "Supplier"),
                f"{supplier} does not offer {material}",
            )
            if is_exported(book):
                problems.warn(place, f"{found}, so this row is left out.", NO_LONGER_FITS)
            else:
                problems.error(
                    place, f"{found}. Add the offer, or change this row.", "No such offer"
                )
        else:
            place = book.place("Orders", row, "Batch size")
            listed = ", ".join(map(amount, sorted(set(offers.batch_size[on_offer]))))
            found = f"{supplier} offers {material} in batches of {listed}"
            # Where Quantity still fits an offer, it is this cell that was edited, and not Offers.
            is_edited = _of_size(offers, on_offer, quantities[row] / max(batches[row], 1))
            if np.isnan(size) or is_edited or not is_exported(book):
                remedy = "Enter one of those as Batch size."
                problems.error(place, f"{found}. {remedy}", "No such batch size")
                continue
            wanted = batches[row] * size
            chosen[row], batches[row] = _repacked(plant, _in_force(offers, on_offer, day), wanted)
            change = (
                f"{amount(batches[row])} × {amount(offers.batch_size[chosen[row]])} in place of "
                f"{amount(sheet['Batches'][row])} × {amount(size)}"
            )
            problems.warn(place, f"{found}, so this order is {change}.", NO_LONGER_FITS)
    warehouse = positions(sheet["Warehouse"], plant.warehouses.name.tolist())
    return Orders.of(chosen, days, warehouse, batches, np.arange(len(sheet)))[chosen >= 0]


def with_frozen_lines_at_minimum(
    book: Book, plant: Plant, orders: Orders, problems: Problems
) -> Orders:
    """The orders, with an export's frozen lines raised to a minimum that has gone up since.

    No search could mend those. A line that the planner has locked or edited stays as it is.
    """
    if not is_exported(book) or not plant.frozen_days:
        return orders
    sheet = book.table("Orders").iloc[orders.row]
    is_untouched = np.isclose(sheet["Quantity"], sheet["Batches"] * sheet["Batch size"])
    first, line, line_batches = orders.lines()
    is_planners = np.bincount(line, sheet["Locked"].to_numpy(bool) | ~is_untouched, len(first)) > 0
    lacking = plant.tables.min_batches[orders.offer[first]] - line_batches
    batches = orders.batches.copy()
    for each in np.flatnonzero(
        (lacking > 0) & ~is_planners & (orders.day[first] < plant.frozen_days)
    ):
        batches[first[each]] += int(np.ceil(lacking[each]))
        problems.warn(
            book.place("Orders", int(orders.row[first[each]]), "Batches"),
            f"this frozen order is raised to today's minimum: {batches[first[each]]:,} batches.",
            NO_LONGER_FITS,
        )
    return replace(orders, batches=batches)


def _only_offers(
    offers: Offers,
    sold: Mapping[tuple[str, str], list[int]],
    materials: np.ndarray,
    suppliers: np.ndarray,
    sizes: np.ndarray,
) -> np.ndarray:
    """[row]: its offer where only one fits, so that the date does not matter, and otherwise -1.

    A large plan repeats each material, supplier and size many times, and each is looked up once.
    """
    firsts, alike = distinct_rows(materials, suppliers, sizes)
    fitting = (_fitting(offers, sold[materials[at], suppliers[at]], sizes[at]) for at in firsts)
    return np.array([each[0] if len(each) == 1 else -1 for each in fitting], np.int64)[alike]


def _fitting(offers: Offers, among: list[int], size: float) -> list[int]:
    """Those that a row with this Batch size may mean. A blank fits all."""
    return among if np.isnan(size) else _of_size(offers, among, size)


def _of_size(offers: Offers, among: list[int], size: float) -> list[int]:
    return [offer for offer in among if abs(offers.batch_size[offer] - size) <= 1e-9 * size]


def _in_force(offers: Offers, among: list[int], day: int) -> list[int]:
    """Those that are valid and approved. Another still prices a row, which then breaks a rule."""
    valid = [each for each in among if offers.is_valid(each, day)]
    return [each for each in valid if offers.approved[each]] or valid or among


def _repacked(plant: Plant, among: list[int], quantity: float) -> tuple[int, int]:
    """The offer that covers the quantity at the least cost, and the batches that it takes."""
    offers = plant.offers
    batches = np.ceil(quantity / offers.batch_size[among] - 1e-9)
    best = int(np.argmin(batches * offers.batch_price(np.array(among), batches)))
    return among[best], int(batches[best])
