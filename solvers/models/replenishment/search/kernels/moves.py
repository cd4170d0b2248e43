"""Chooses the next move: which materials to rebuild, in which way, and around which day."""

from __future__ import annotations

import math

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.data import MAIN
from solvers.models.replenishment.search.kernels.arrays import Desk, Draft, Site
from solvers.models.replenishment.search.kernels.ledger import draw, trucks_for
from solvers.models.replenishment.search.kernels.placing import join_orders
from solvers.models.replenishment.search.kernels.rebuilding import (
    NUDGE_ORDER,
    NUDGE_TRANSFER,
    REBUY,
    REPLACE,
    REVERT,
)

SWAP = -1
"""Beside the ways to rebuild: two materials swap the warehouses of two deliveries."""
CHOSEN, UNSAVED = 1, 2
"""The bits of `Desk.flags`."""
TRUCK_MOVES, SWAPS, REBUYS, COMPANY = 0.45, 0.3, 0.15, 0.2
"""The chances of a move about a truck, of a swap, of buying again, and of one more material."""


@inner
def book_running_trucks(site: Site, desk: Desk) -> None:
    for warehouse in range(MAIN + 1, desk.traffic.shape[0]):
        for traffic in desk.traffic[warehouse]:
            traffic.booked = int(trucks_for(traffic.load, traffic.riders, site.truck_capacity))
            traffic.barred = 0


@inner
def choose(site: Site, draft: Draft, desk: Desk, steady: bool) -> tuple[int, int, int]:
    """Fill `desk.chosen`. Returns their count, the way to rebuild them, and the day in focus."""
    materials, warehouses = draft.accounts.size, desk.traffic.shape[0]
    luck = np.random.random()
    if warehouses > 1 and luck < TRUCK_MOVES:
        return _choose_by_truck(site, draft, desk)
    count = _take(desk, draw(materials), 0)
    if warehouses > 2 and np.random.random() < SWAPS:
        count = _take(desk, draw(materials), count)
        if count == 2:
            return count, SWAP, -1
    item, luck = site.materials[desk.chosen[0]], np.random.random()
    if steady and draft.accounts[desk.chosen[0]].changes > 1e-9 and np.random.random() < 0.4:
        way = REVERT
    elif (item.multiple or item.first_course >= 0) and np.random.random() < 0.25:
        return count, NUDGE_TRANSFER, -1
    elif luck < REBUYS:
        way = REBUY
    elif luck < 0.55:
        way = NUDGE_ORDER
    elif luck < 0.97:
        way = REPLACE
    else:
        return count, NUDGE_TRANSFER, -1
    while np.random.random() < COMPANY:
        count = _take(desk, draw(materials), count)
    return count, way, -1


@inner
def _choose_by_truck(site: Site, draft: Draft, desk: Desk) -> tuple[int, int, int]:
    """Cancel a truck, book one more, or both, and choose the materials that this concerns."""
    materials, (warehouses, days) = draft.accounts.size, desk.traffic.shape
    luck, count = np.random.random(), 0
    source, day = MAIN + 1 + draw(warehouses - 1), draw(days)
    if luck < 0.8:
        # Of a few running trucks, the emptiest is the likeliest to go.
        emptiest, looks = math.inf, 1 + draw(2)
        for _ in range(20):
            warehouse, each = MAIN + 1 + draw(warehouses - 1), draw(days)
            traffic = desk.traffic[warehouse, each]
            if traffic.booked and site.slots[warehouse, each].can_truck and looks:
                looks -= 1
                last_load = traffic.load - (traffic.booked - 1) * min(site.truck_capacity, 1e100)
                if last_load < emptiest:
                    emptiest, source, day = last_load, warehouse, each
        traffic = desk.traffic[source, day]
        if traffic.booked:
            traffic.booked, traffic.barred = traffic.booked - 1, 1
            to_shed, turn = emptiest, draw(materials)
            for step in range(materials):
                material = (turn + step) % materials
                shipped = draft.shipped[material, source, day]
                if shipped > 0 and (to_shed > 0 or not traffic.booked):
                    to_shed -= shipped * site.materials[material].space
                    count = _take(desk, material, count)
    if luck > 0.4:
        near = min(max(day + draw(5) - 2, 0), days - 1)
        warehouse = source if np.random.random() < 0.5 else MAIN + 1 + draw(warehouses - 1)
        traffic = desk.traffic[warehouse, near]
        if not traffic.barred and traffic.booked < site.warehouses[warehouse].most_trucks:
            traffic.booked += 1

    # Neighbours on the trucks of these days can make room, or fill the new truck.
    neighbours = draw(2) + (0 if count else 2 + draw(2 + materials // 20))
    for _ in range(8 * neighbours):
        material, near = draw(materials), min(max(day + draw(4) - 1, 0), days - 1)
        rides = site.need[material, near] > 0
        for warehouse in range(MAIN + 1, warehouses):
            rides |= draft.shipped[material, warehouse, near] > 0
        if rides and neighbours and not desk.flags[material] & CHOSEN:
            count, neighbours = _take(desk, material, count), neighbours - 1
    return count, REPLACE, day


@inner
def _take(desk: Desk, material: int, count: int) -> int:
    """Put the material at a random position among the chosen, unless it is there."""
    if desk.flags[material] & CHOSEN:
        return count
    desk.flags[material] |= CHOSEN
    position = draw(count + 1)
    desk.chosen[count] = desk.chosen[position]
    desk.chosen[position] = material
    return count + 1


@inner
def swap_deliveries(site: Site, draft: Draft, one: int, other: int) -> None:
    """A random order of `one`, and the order of `other` that is due nearest to it."""
    if not draft.accounts[one].orders:
        return
    first = draft.orders[one, draw(draft.accounts[one].orders)]
    nearest, partner = math.inf, -1
    for position in range(draft.accounts[other].orders):
        second = draft.orders[other, position]
        apart = second.day + site.offers[second.offer].lead_time
        apart -= first.day + site.offers[first.offer].lead_time
        distance = abs(apart) + 3 * np.random.random()
        allowed = site.may_store[one, second.warehouse] and site.may_store[other, first.warehouse]
        if allowed and second.warehouse != first.warehouse and distance < nearest:
            nearest, partner = distance, position
    if partner >= 0:
        second = draft.orders[other, partner]
        first.warehouse, second.warehouse = second.warehouse, first.warehouse
        join_orders(draft, one)
        join_orders(draft, other)
