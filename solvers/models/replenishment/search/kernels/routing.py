"""One material's best transfers, given the space and the trucks that the others leave.

It is a least-cost flow on a ladder of days and warehouses. Stock carries on to the next day at a
convex price (short, stored, overflowing, not fitting), and a truck crosses to the main warehouse,
free where one has room. It is solved by successive shortest paths.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.data import MAIN
from solvers.models.replenishment.search.kernels.arrays import (
    BUFFER,
    ENDLESS,
    HOLDING,
    OVERFLOW,
    SHORTAGE,
    TRANSPORT,
    Desk,
    Draft,
    Site,
)
from solvers.models.replenishment.search.kernels.ledger import trucks_for
from solvers.models.replenishment.search.kernels.supplies import list_supplies

# How a shortest path reached a node. A warehouse's own number means "across from it".
SOURCE, YESTERDAY, TOMORROW = -1, -2, -3


@inner
def spare_room(site: Site, desk: Desk, warehouse: int, day: int, per_unit: float) -> float:
    """The units that still fit on the trucks that run or are booked."""
    traffic, capacity = desk.traffic[warehouse, day], site.truck_capacity
    trucks = max(trucks_for(traffic.load, traffic.riders, capacity), traffic.booked)
    if capacity == math.inf:
        return ENDLESS if trucks else 0.0
    return max(trucks * capacity - traffic.load, 0.0) / per_unit if per_unit else ENDLESS


@inner
def truck_shares(site: Site, material: int, boldness: float) -> tuple[float, float]:
    """The part of a truck that one unit fills, and the part that it pays of a new one.

    A timid material pays for a whole truck with its usual need. A bold one counts on others.
    """
    item = site.materials[material]
    fills = item.space / site.truck_capacity
    alone = max(1 / item.usual_need, fills)
    return fills, alone * (max(fills, alone / 30) / alone) ** boldness


@inner
def route(
    site: Site, draft: Draft, desk: Desk, material: int, boldness: float, fare: float
) -> None:
    """Set the material's transfers. `fare` is the share of a truck's cost that spare room costs."""
    list_supplies(site, draft, desk, material, True)
    item, nodes, weights = site.materials[material], desk.nodes, desk.weights
    days, warehouses = nodes.shape[0] - 1, nodes.shape[1]
    if warehouses == 1:
        return
    fills, pays = truck_shares(site, material, boldness)
    short = max(weights[SHORTAGE], weights[BUFFER]) * item.penalty
    scale = 1e-30 + short + item.unit_price
    for warehouse in site.warehouses:
        rent = weights[HOLDING] * warehouse.holding + weights[OVERFLOW] * warehouse.overflow
        scale += rent * item.space + weights[TRANSPORT] * warehouse.truck_cost * pays
    _lay_out(site, draft, desk, material, fills * fare, pays, scale)

    for _ in range(20 * nodes.size):
        if not _find_paths(nodes, 1e-11 * scale * days, item.noise):
            break
        pushed = waits = False
        for day in range(days):
            for warehouse in range(warehouses):
                if nodes[day, warehouse].excess < -item.noise:
                    waits = True
                    pushed |= _push(site, desk, material, day, warehouse, scale)
        # The end takes what is left, and only once every need has had its turn.
        if not (pushed or (not waits and _push(site, desk, material, days, MAIN, scale))):
            break
    for warehouse in range(MAIN + 1, warehouses):
        for day in range(days):
            extra = nodes[day, warehouse].ship
            draft.shipped[material, warehouse, day] = site.fixed_shipped[
                material, warehouse, day
            ] + (extra if extra > item.noise else 0.0)


@inner
def _lay_out(
    site: Site, draft: Draft, desk: Desk, material: int, fare: float, pays: float, scale: float
) -> None:
    item, nodes = site.materials[material], desk.nodes
    days, warehouses = nodes.shape[0] - 1, nodes.shape[1]
    per_space = 1 / max(item.space, 1e-100)
    course = item.first_course + draft.accounts[material].course if item.first_course >= 0 else -1
    for index in range(warehouses):
        warehouse, came = site.warehouses[index], 0.0
        truck_cost = desk.weights[TRANSPORT] * warehouse.truck_cost
        for day in range(days):
            node, slot, traffic = (
                nodes[day, index],
                site.slots[index, day],
                desk.traffic[index, day],
            )
            others = traffic.space + desk.waiting[index, day]
            node.stock = node.ship = 0.0
            node.free_until = max(warehouse.capacity - others, 0.0) * per_space
            node.fits_until = max(slot.limit - others, 0.0) * per_space
            came += desk.released[index, day]
            node.due_until = ENDLESS
            if course >= 0 and site.courses[course, index, day].due > 0:
                node.due_until = max(came - site.courses[course, index, day].due, 0.0)
            fixed = site.fixed_shipped[material, index, day]
            node.excess = desk.released[index, day] - fixed
            if index == MAIN:
                node.excess -= site.need[material, day]
            else:
                nodes[day, MAIN].excess += fixed
                spare, most = spare_room(site, desk, index, day, item.space), ENDLESS
                if site.truck_capacity < math.inf and item.space:
                    most = (warehouse.most_trucks * site.truck_capacity - traffic.load) * per_space
                elif site.truck_capacity == math.inf and not warehouse.most_trucks:
                    most = 0.0
                if item.multiple:
                    # Rounding the flow up to whole drums then cannot overfill a truck.
                    spare = np.floor(spare / item.multiple + 1e-9) * item.multiple
                    most = np.floor(most / item.multiple + 1e-9) * item.multiple
                node.most = max(most - fixed, 0.0) if slot.can_truck else 0.0
                node.spare = (
                    ENDLESS if fixed and spare == 0 == item.space else max(spare - fixed, 0.0)
                )
                node.fare = truck_cost * fare + 1e-8 * scale
                node.surcharge = node.fare + truck_cost * pays * (20 if traffic.barred else 1)
                _price_trip(node, item.noise)
            _price_stay(site, desk, material, node, index, scale)
        end = nodes[days, index]
        end.excess = -desk.net[days - 1] if index == MAIN else 0.0
        end.ship_up = end.ship_down = 0.0
        end.ship_up_room = end.ship_down_room = ENDLESS


@inner
def _price_stay(site: Site, desk: Desk, material: int, node: Any, index: int, scale: float) -> None:
    """What one unit more (up) or less (down) of closing stock costs, and for how many units."""
    item, warehouse, weights = site.materials[material], site.warehouses[index], desk.weights
    forbidden, stock, noise = 4 * scale * desk.net.size, node.stock, item.noise
    if index == MAIN:
        short = weights[SHORTAGE] * item.penalty
    elif site.ship_ahead:
        short = weights[BUFFER] * item.penalty * warehouse.shortage_factor
    else:
        short = 8 * forbidden
    up = down = -short
    up_room = down_room = ENDLESS
    for level, rise in (
        (0.0, short + weights[HOLDING] * warehouse.holding * item.space),
        (node.free_until, weights[OVERFLOW] * warehouse.overflow * item.space),
        (node.fits_until, forbidden),
        (node.due_until, item.unit_price + weights[SHORTAGE] * item.penalty),
    ):
        if stock >= level - noise:
            up += rise
        else:
            up_room = min(up_room, level - stock)
        if stock > level + noise:
            down += rise
            down_room = min(down_room, stock - level)
    node.up, node.up_room, node.down, node.down_room = up, up_room, -down, down_room


@inner
def _price_trip(node: Any, noise: float) -> None:
    ship, spare = node.ship, min(node.spare, node.most)
    if ship < spare - noise:
        node.ship_up, node.ship_up_room = node.fare, spare - ship
    elif ship < node.most - noise:
        node.ship_up, node.ship_up_room = node.surcharge, node.most - ship
    else:
        node.ship_up, node.ship_up_room = math.inf, 0.0
    if ship > spare + noise:
        node.ship_down, node.ship_down_room = -node.surcharge, ship - spare
    elif ship > noise:
        node.ship_down, node.ship_down_room = -node.fare, ship
    else:
        node.ship_down, node.ship_down_room = math.inf, 0.0


@inner
def _find_paths(nodes: np.ndarray, gain: float, noise: float) -> bool:
    """Bellman-Ford from every node with stock to place, sweeping forth and back in time."""
    rows, warehouses = nodes.shape
    any_source = False
    for day in range(rows):
        for warehouse in range(warehouses):
            node = nodes[day, warehouse]
            any_source |= node.excess > noise
            node.distance = 0.0 if node.excess > noise else math.inf
            node.parent = SOURCE
    if not any_source:
        return False
    for sweep in range(2 * rows):
        forward, changed = sweep % 2 == 0, False
        for step in range(1 if sweep else 0, rows):
            day = step if forward else rows - 1 - step
            moved = sweep == 0
            for warehouse in range(warehouses if step else 0):
                node = nodes[day, warehouse]
                if forward:
                    distance = nodes[day - 1, warehouse].distance + nodes[day - 1, warehouse].up
                else:
                    distance = nodes[day + 1, warehouse].distance + node.down
                if distance < node.distance - gain:
                    node.distance, node.parent = distance, YESTERDAY if forward else TOMORROW
                    moved = True
            if not moved:
                continue
            changed, main = True, nodes[day, MAIN]
            for warehouse in range(MAIN + 1, warehouses):
                distance = nodes[day, warehouse].distance + nodes[day, warehouse].ship_up
                if distance < main.distance - gain:
                    main.distance, main.parent = distance, warehouse
            for warehouse in range(MAIN + 1, warehouses):
                node = nodes[day, warehouse]
                if main.distance + node.ship_down < node.distance - gain:
                    node.distance, node.parent = main.distance + node.ship_down, MAIN
        if not changed:
            break
    return True


@inner
def _push(site: Site, desk: Desk, material: int, last_day: int, last: int, scale: float) -> bool:
    """Serve a node along its path, unless an earlier push has made that path dearer."""
    nodes, noise = desk.nodes, site.materials[material].noise
    amount, cost = -nodes[last_day, last].excess, 0.0
    for moving in (False, True):
        day, warehouse = last_day, last
        for _ in range(nodes.size):
            node = nodes[day, warehouse]
            parent = node.parent
            if parent == SOURCE:
                break
            if parent < 0:
                arc = nodes[day - 1, warehouse] if parent == YESTERDAY else node
                if moving:
                    arc.stock += amount if parent == YESTERDAY else -amount
                    _price_stay(site, desk, material, arc, warehouse, scale)
                elif parent == YESTERDAY:
                    amount, cost = min(amount, arc.up_room), cost + arc.up
                else:
                    amount, cost = min(amount, arc.down_room), cost + arc.down
                day += -1 if parent == YESTERDAY else 1
            else:
                arc = nodes[day, max(parent, warehouse)]
                if moving and day < desk.net.size:
                    arc.ship += amount if warehouse == MAIN else -amount
                    _price_trip(arc, noise)
                elif not moving and warehouse == MAIN:
                    amount, cost = min(amount, arc.ship_up_room), cost + arc.ship_up
                elif not moving:
                    amount, cost = min(amount, arc.ship_down_room), cost + arc.ship_down
                warehouse = parent
        source = nodes[day, warehouse]
        if moving:
            source.excess -= amount
            nodes[last_day, last].excess += amount
            return True
        amount = min(amount, source.excess)
        dearer = cost > nodes[last_day, last].distance + 1e-9 * scale * desk.net.size
        if source.parent != SOURCE or amount <= noise or dearer:
            break
    return False
