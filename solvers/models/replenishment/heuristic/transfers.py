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
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import (
    UNLIMITED,
    Ledger,
    PlantArrays,
    WorkingSolution,
    Workspace,
)
from solvers.models.replenishment.heuristic.resources import (
    block_price,
    excess_price,
    spare_room,
    use_price,
)
from solvers.models.replenishment.heuristic.supply import project_supply, projection_of
from solvers.models.replenishment.problem.axes import BUFFER, SHORTAGE
from solvers.models.replenishment.problem.plant import MAIN

# How a shortest path reached a node. A warehouse's own number means "across from it".
SOURCE, YESTERDAY, TOMORROW = -1, -2, -3


@inner
def truck_shares(
    plant: PlantArrays, ledger: Ledger, material: int, truck_discount: float
) -> tuple[float, float]:
    """The share of a truck that one unit fills, and the share of a new one that it pays.

    At a `truck_discount` of 0, the material pays for a whole truck with its usual need. At 1 it
    counts on others to fill the rest.
    """
    item = plant.materials[material]
    fills = item.space / ledger.rows[ledger.warehouses + MAIN].block_size
    alone = max(1 / item.usual_need, fills)
    return fills, alone * (max(fills, alone / params.MOST_TRUCK_SHARERS) / alone) ** truck_discount


@inner
def plan_transfers(
    plant: PlantArrays,
    solution: WorkingSolution,
    work: Workspace,
    material: int,
    truck_discount: float,
    spare_room_share: float,
) -> None:
    """Set the material's transfers. Spare room on a truck costs `spare_room_share` of its price."""
    project_supply(plant, solution, work, material, True)
    item, nodes, ledger = plant.materials[material], work.nodes, work.ledger
    days, warehouses = nodes.shape[0] - 1, nodes.shape[1]
    if warehouses == 1:
        return
    fills, pays = truck_shares(plant, ledger, material, truck_discount)
    # `scale` is more than one unit can cost in a day, and sets the tolerances.
    short = max(ledger.weights[SHORTAGE], ledger.weights[BUFFER]) * item.penalty
    scale = 1e-30 + short + item.unit_price
    for warehouse in range(warehouses):
        storing = use_price(ledger, warehouse) + excess_price(ledger, warehouse)
        scale += storing * item.space + block_price(ledger, warehouses + warehouse) * pays
    _build_network(plant, solution, work, material, fills * spare_room_share, pays, scale)

    for _ in range(params.MOST_AUGMENTATIONS_A_NODE * nodes.size):
        if not _find_shortest_paths(nodes, 1e-11 * scale * days, item.noise):
            break
        pushed = waits = False
        for day in range(days):
            for warehouse in range(warehouses):
                if nodes[day, warehouse].excess < -item.noise:
                    waits = True
                    pushed |= _augment(plant, work, material, day, warehouse, scale)
        # The end takes what is left, and only once every need has had its turn.
        if not (pushed or (not waits and _augment(plant, work, material, days, MAIN, scale))):
            break
    for warehouse in range(MAIN + 1, warehouses):
        for day in range(days):
            extra, fixed = nodes[day, warehouse].ship, plant.fixed_shipped[material, warehouse, day]
            solution.shipped[material, warehouse, day] = fixed + (
                extra if extra > item.noise else 0
            )


@inner
def _build_network(
    plant: PlantArrays,
    solution: WorkingSolution,
    work: Workspace,
    material: int,
    spare_share: float,
    new_share: float,
    scale: float,
) -> None:
    """Fill `work.nodes` with the material's supplies and needs, and price the arcs at no flow."""
    item, nodes, ledger = plant.materials[material], work.nodes, work.ledger
    days, warehouses = nodes.shape[0] - 1, nodes.shape[1]
    per_space, projection = 1 / max(item.space, 1e-100), projection_of(plant, solution, material)
    for warehouse in range(warehouses):
        came, trucks = 0.0, warehouses + warehouse
        fleet, truck_cost = ledger.rows[trucks], block_price(ledger, trucks)
        for day in range(days):
            node, cell = nodes[day, warehouse], ledger.cells[warehouse, day]
            node.waiting = work.waiting[warehouse, day]
            others = cell.use + node.waiting
            node.stock = node.ship = 0.0
            node.free_until = max(ledger.rows[warehouse].capacity - others, 0.0) * per_space
            node.fits_until = max(cell.limit - others, 0.0) * per_space
            node.safe_from = 0.0
            if warehouse == MAIN:
                node.fits_until = min(node.fits_until, plant.most_stock[material, day])
                if work.move[0].seeks_safety and work.net[day] < plant.safety[material, day]:
                    node.safe_from = plant.safety[material, day]
            came += work.released[warehouse, day]
            due = plant.projections[projection, warehouse, day].due if projection >= 0 else 0.0
            node.due_until = max(came - due, 0.0) if due > 0 else UNLIMITED
            fixed = plant.fixed_shipped[material, warehouse, day]
            node.excess = work.released[warehouse, day] - fixed
            if warehouse == MAIN:
                node.excess -= plant.need[material, day]
            else:
                nodes[day, MAIN].excess += fixed
                load = ledger.cells[trucks, day]
                spare, most = spare_room(ledger, trucks, day, item.space), UNLIMITED
                if fleet.block_size < math.inf and item.space:
                    most = (fleet.max_blocks * fleet.block_size - load.use) * per_space
                elif fleet.block_size == math.inf and not fleet.max_blocks:
                    most = 0.0
                if item.multiple:
                    # Rounding the flow up to whole drums then cannot overfill a truck.
                    spare = np.floor(spare / item.multiple + 1e-9) * item.multiple
                    most = np.floor(most / item.multiple + 1e-9) * item.multiple
                can_truck = plant.warehouse_days[warehouse, day].can_truck
                node.most = max(most - fixed, 0.0) if can_truck else 0.0
                rides_free = fixed > 0 and spare == 0 and item.space == 0
                node.spare = UNLIMITED if rides_free else max(spare - fixed, 0.0)
                node.spare_price = truck_cost * spare_share + 1e-8 * scale
                markup = params.BARRED_MARKUP if load.barred else 1
                node.new_truck_price = node.spare_price + truck_cost * new_share * markup
                _price_truck_arc(node, item.noise)
            _price_holding_arc(plant, ledger, material, node, warehouse, scale)
        end = nodes[days, warehouse]
        end.excess = -work.net[days - 1] if warehouse == MAIN else 0.0
        end.ship_up = end.ship_down = 0.0
        end.ship_up_room = end.ship_down_room = UNLIMITED


@inner
def _price_holding_arc(
    plant: PlantArrays, ledger: Ledger, material: int, node: Any, warehouse: int, scale: float
) -> None:
    """Set what one unit more (up) or less (down) of closing stock costs, and for how many units."""
    item, weights, stock = plant.materials[material], ledger.weights, node.stock
    forbidden, noise = params.FORBIDDEN_MARKUP * scale * plant.need.shape[1], item.noise
    if warehouse == MAIN:
        short = weights[SHORTAGE] * item.penalty
    elif plant.ship_ahead:
        short = weights[BUFFER] * item.penalty * plant.ship_ahead_factor[warehouse]
    else:
        short = params.OVERDRAW_MARKUP * forbidden
    unsafe = weights[BUFFER] * item.penalty * plant.safety_factor if node.safe_from else 0.0
    up = down = -short - unsafe
    up_room = down_room = UNLIMITED
    for level, rise in (
        (0.0, short + use_price(ledger, warehouse) * item.space),
        (node.safe_from, unsafe),
        (node.free_until, excess_price(ledger, warehouse) * item.space),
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
def _price_truck_arc(node: Any, noise: float) -> None:
    """Set what shipping one unit more (up) or less (down) costs, and for how many units."""
    ship, spare = node.ship, min(node.spare, node.most)
    if ship < spare - noise:
        node.ship_up, node.ship_up_room = node.spare_price, spare - ship
    elif ship < node.most - noise:
        node.ship_up, node.ship_up_room = node.new_truck_price, node.most - ship
    else:
        node.ship_up, node.ship_up_room = math.inf, 0.0
    if ship > spare + noise:
        node.ship_down, node.ship_down_room = -node.new_truck_price, ship - spare
    elif ship > noise:
        node.ship_down, node.ship_down_room = -node.spare_price, ship
    else:
        node.ship_down, node.ship_down_room = math.inf, 0.0


@inner
def _find_shortest_paths(nodes: np.ndarray, gain: float, noise: float) -> bool:
    """Bellman-Ford from every node with stock to place, sweeping forth and back in time.

    A path must be shorter by `gain` to count. False if no node has stock to place.
    """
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
def _augment(
    plant: PlantArrays, work: Workspace, material: int, last_day: int, last: int, scale: float
) -> bool:
    """Push flow to a node along its shortest path. False if an earlier push made that dearer."""
    nodes, noise = work.nodes, plant.materials[material].noise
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
                    _price_holding_arc(plant, work.ledger, material, arc, warehouse, scale)
                elif parent == YESTERDAY:
                    amount, cost = min(amount, arc.up_room), cost + arc.up
                else:
                    amount, cost = min(amount, arc.down_room), cost + arc.down
                day += -1 if parent == YESTERDAY else 1
            else:
                arc = nodes[day, max(parent, warehouse)]
                if moving and day < work.net.size:
                    arc.ship += amount if warehouse == MAIN else -amount
                    _price_truck_arc(arc, noise)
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
        dearer = cost > nodes[last_day, last].distance + 1e-9 * scale * work.net.size
        if source.parent != SOURCE or amount <= noise or dearer:
            break
    return False
