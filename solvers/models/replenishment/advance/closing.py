"""What lies where on a later morning, lot by lot, once the plan has been carried out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.core.plan import round_significant
from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.deliveries import Deliveries
from solvers.models.replenishment.shelf import ANY_LOT, Shelf

NO_DELIVERY = -1
"""Of stock that was shipped ahead, and so belongs to no lot."""


class Holding(NamedTuple):
    material: int
    warehouse: int
    delivery: int
    quantity: float


def holdings(
    plant: Plant, deliveries: Deliveries, shipped: np.ndarray, morning: int
) -> list[Holding]:
    """Before the day `morning`. No support warehouse may be below zero by then."""
    there = deliveries.arrival < morning
    released = there & (deliveries.release < morning) & (deliveries.release <= deliveries.expiry)
    waiting = np.flatnonzero(there & ~released & (deliveries.expiry >= morning)).tolist()
    found = [
        Holding(deliveries.material[i], deliveries.warehouse[i], i, deliveries.quantity[i])
        for i in waiting
    ]
    by_material = defaultdict(list)
    for index in sorted(np.flatnonzero(released).tolist(), key=deliveries.release.__getitem__):
        by_material[int(deliveries.material[index])].append(index)
    for material, own in by_material.items():
        found += _left(plant, deliveries, material, own, shipped[material, :, :morning])
    return sorted(
        holding._replace(quantity=round_significant(holding.quantity))
        for holding in found
        if holding.quantity > plant.tolerance[holding.material]
    )


def _left(
    plant: Plant, deliveries: Deliveries, material: int, own: list[int], shipped: np.ndarray
) -> Iterator[Holding]:
    """Earliest expiry first, and between equals the oldest, as `own` lists them."""
    shelves = [Shelf() for _ in shipped]
    receipts = defaultdict(list)
    for age, index in enumerate(own):
        receipts[deliveries.release[index]].append((age, index))
    for day, leaving in enumerate(shipped.T.tolist()):
        for age, index in receipts[day]:
            parcel = int(deliveries.expiry[index]), age
            shelves[deliveries.warehouse[index]].put(parcel, float(deliveries.quantity[index]))
        for warehouse in range(MAIN + 1, len(shelves)):
            shelves[warehouse].draw(leaving[warehouse], shelves[MAIN])
        shelves[MAIN].draw(float(plant.requirement[material, day]))
        for shelf in shelves:
            shelf.write_off(day)
    for warehouse, shelf in enumerate(shelves):
        for parcel, quantity in shelf.lots.items():
            yield Holding(
                material, warehouse, NO_DELIVERY if parcel == ANY_LOT else own[parcel[1]], quantity
            )
