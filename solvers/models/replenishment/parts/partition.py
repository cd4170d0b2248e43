"""Splits a large plant's materials into parts, each small enough to be planned in a moment."""

from __future__ import annotations

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.order_cycles import cheapest_offers
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import SharedResource, UsedBy
from solvers.models.replenishment.terms.minimum_order_value import MinimumOrderValue

LARGEST_WHOLE, PART_SIZE = 60_000, 22_500
"""In materials × days: a larger plant than the first is planned in parts of about the second."""
CUT_MOVES = 1 / 3
"""The share of a part by which its ends may move."""
_made: WeakKeyDictionary[Plant, tuple[Part, ...]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Part:
    """Some materials and what belongs to them, each as rising positions in the whole plant."""

    materials: np.ndarray
    offers: np.ndarray
    suppliers: np.ndarray
    lots: np.ndarray
    needs: np.ndarray

    def rows_of(self, resource: SharedResource) -> np.ndarray:
        """The rows of one of the whole plant's resources that the part can use."""
        if resource.used_by is not UsedBy.ORDERS:
            return np.arange(resource.shape[0])
        rows = np.unique(resource.offer_row[self.offers])
        return np.asarray(rows[rows >= 0])

    def select(self, schedule: Schedule) -> Schedule:
        """The part's rows of a plan for the whole plant."""
        orders, transfers = schedule.orders, schedule.transfers
        return Schedule(
            orders[np.isin(orders.offer, self.offers)],
            transfers[np.isin(transfers.material, self.materials)],
        )

    def to_local(self, rows: Schedule) -> Schedule:
        """Rows of the part, with offers and materials numbered as in its own plant."""
        offer = np.searchsorted(self.offers, rows.orders.offer)
        return _renumbered(rows, offer, np.searchsorted(self.materials, rows.transfers.material))

    def to_whole(self, rows: Schedule) -> Schedule:
        """The reverse of `to_local`."""
        offer = self.offers[rows.orders.offer]
        return _renumbered(rows, offer, self.materials[rows.transfers.material])


def is_large(plant: Plant) -> bool:
    return plant.shape[0] > 1 and plant.shape[0] * plant.days > LARGEST_WHOLE


def parts_of(plant: Plant) -> tuple[Part, ...]:
    """Parts of about one size. Materials with one main supplier stay together, so that most
    purchase orders lie inside one part."""
    if plant not in _made:
        materials, offers = plant.shape[0], plant.offers
        count = min(math.ceil(materials * plant.days / PART_SIZE), materials)
        supplier = _main_suppliers(plant)
        owner, order = np.empty(materials, np.int64), np.argsort(supplier, kind="stable")
        owner[order] = np.searchsorted(_cuts(supplier[order], count), np.arange(materials), "right")
        listed = (np.arange(materials), offers.material, plant.lots.material, plant.needs.material)
        groups = (grouped(owner[each], count) for each in listed)
        _made[plant] = tuple(
            Part(own, sold, np.unique(offers.seller[sold]), lots, needs)
            for own, sold, lots, needs in zip(*groups, strict=True)
        )
    return _made[plant]


def _main_suppliers(plant: Plant) -> np.ndarray:
    """[material]: its cheapest supplier, or -1. If it runs out before that one can deliver, it is
    a quicker one with a minimum order value, which the material should not have to reach alone."""
    offers, cheapest = plant.offers, cheapest_offers(plant)
    main = np.append(offers.seller, -1)[cheapest]
    if minimums := plant.tables.resources.get(MinimumOrderValue.resource):
        missing = np.cumsum(plant.requirement - plant.lots_released.sum(axis=1), axis=1)
        reach = timing.first_reach_by_offer(plant)
        day, usual = np.arange(plant.days), reach[cheapest[offers.material]]
        is_bridged = (reach[:, None] <= day) & (day < usual[:, None])
        is_needed = (is_bridged & (missing > plant.tolerance[:, None])[offers.material]).any(axis=1)
        rushed = is_needed & (minimums.offer_row >= 0)
        main[offers.material[rushed]] = offers.seller[rushed]
    return np.asarray(main)


def _cuts(supplier: np.ndarray, count: int) -> np.ndarray:
    """Where each of `count` parts but the first begins, among materials sorted by `supplier`.

    A cut moves to a nearby change of supplier. A few materials that were cut off from the rest
    could not reach their supplier's minimum order value.
    """
    even = np.arange(1, count) * len(supplier) // count
    first, end = (np.searchsorted(supplier, supplier[even], side) for side in ("left", "right"))
    nearest = np.where(even - first <= end - even, first, end)
    return np.where(abs(nearest - even) <= CUT_MOVES * (len(supplier) // count), nearest, even)


def part_with(plant: Plant, materials: np.ndarray) -> Part:
    """Any materials as a part, whichever of the plant's parts they are in."""
    own, offers = np.unique(materials), plant.offers
    listed = offers.material, plant.lots.material, plant.needs.material
    sold, lots, needs = (np.flatnonzero(np.isin(each, own)) for each in listed)
    return Part(own, sold, np.unique(offers.seller[sold]), lots, needs)


def owners(plant: Plant) -> np.ndarray:
    """[material]: the position of its part."""
    owner = np.empty(plant.shape[0], np.int64)
    for index, part in enumerate(parts_of(plant)):
        owner[part.materials] = index
    return owner


def split(plant: Plant, schedule: Schedule) -> list[Schedule]:
    """[part]: the rows that a plan adds to the fixed ones."""
    added, owner, count = beyond_fixed(plant, schedule), owners(plant), len(parts_of(plant))
    orders = grouped(owner[plant.material_of(added.orders)], count)
    transfers = grouped(owner[added.transfers.material], count)
    return [
        Schedule(added.orders[own], added.transfers[moved])
        for own, moved in zip(orders, transfers, strict=True)
    ]


def beyond_fixed(plant: Plant, schedule: Schedule) -> Schedule:
    """A plan without the plant's locked and frozen rows."""
    orders, transfers, fixed = schedule.orders, schedule.transfers, plant.fixed
    return Schedule(
        orders[~np.isin(orders.row, fixed.orders.row)],
        transfers[~np.isin(transfers.row, fixed.transfers.row)],
    )


def grouped(owner: np.ndarray, count: int) -> list[np.ndarray]:
    """For each of so many owners, its rising positions in `owner`."""
    # A small type is sorted by radix, in linear time.
    order = np.argsort(owner.astype(np.min_scalar_type(count)), kind="stable")
    return np.split(order, np.cumsum(np.bincount(owner, minlength=count))[:-1])


def _renumbered(rows: Schedule, offer: np.ndarray, material: np.ndarray) -> Schedule:
    orders, moved = rows.orders, rows.transfers
    return Schedule(
        Orders.of(offer, orders.day, orders.warehouse, orders.batches, orders.row),
        Transfers.of(material, moved.warehouse, moved.day, moved.quantity, moved.row),
    )
