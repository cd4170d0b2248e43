"""Chooses the next move: which materials to rebuild, by which operator, and around which day."""

from __future__ import annotations

import math

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import (
    CHOSEN,
    PlantArrays,
    WorkingSolution,
    Workspace,
)
from solvers.models.replenishment.heuristic.order_moves import (
    choose_purchase_order_move,
    choose_span,
)
from solvers.models.replenishment.heuristic.postponing import NOT_BEGUN
from solvers.models.replenishment.heuristic.rebuild import (
    NUDGE_BUFFER,
    NUDGE_ORDER,
    NUDGE_TRANSFER,
    REBUY,
    REBUY_SOME,
    REBUY_SPAN,
    RELOCATE,
    REVERT,
)
from solvers.models.replenishment.heuristic.solution import (
    add_chosen,
    day_near,
    draw,
    merge_orders,
    order_day_from,
)
from solvers.models.replenishment.problem.plant import MAIN

SWAP = -1
"""Beside the operators: two materials swap the warehouses of two deliveries."""


@inner
def choose_move(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, has_current_plan: bool
) -> tuple[int, int, int]:
    """Draw a move, and fill `work.chosen` with its materials.

    Returns their count, the operator, and the day in focus or -1.
    """
    materials, warehouses = solution.accounts.size, work.ledger.warehouses
    if plant.links.size and np.random.random() < params.PURCHASE_ORDER_MOVE_CHANCE:
        return choose_purchase_order_move(plant, solution, work), REBUY_SPAN, -1
    chance = np.random.random()
    if warehouses > 1 and chance < params.TRUCK_MOVE_CHANCE:
        return _truck_move(plant, solution, work)
    count = add_chosen(work, draw(materials), 0)
    if warehouses > 2 and np.random.random() < params.SWAP_CHANCE:
        count = add_chosen(work, draw(materials), count)
        if count == 2:
            return count, SWAP, -1
    item, chance = plant.materials[work.chosen[0]], np.random.random()
    in_lots = (
        item.multiple > 0
        or item.first_projection >= 0
        or (warehouses > 1 and item.shelf_life < work.net.size)
    )
    changed = has_current_plan and solution.accounts[work.chosen[0]].nervousness > 1e-9
    if changed and np.random.random() < params.REVERT_CHANCE:
        operator = REVERT
    elif in_lots and np.random.random() < params.TRANSFER_NUDGE_CHANCE:
        return count, NUDGE_TRANSFER, -1
    elif chance < params.REBUY_BELOW:
        operator = REBUY
    elif chance < params.NUDGE_ORDER_BELOW:
        operator = NUDGE_ORDER
    elif item.by_line and (warehouses == 1 or np.random.random() < params.REBUY_SPAN_CHANCE):
        choose_span(work, draw(work.net.size))
        operator = REBUY_SPAN
    elif item.is_uncertain and warehouses == 1:
        operator = NUDGE_BUFFER
    elif chance < params.RELOCATE_BELOW:
        operator = RELOCATE
    else:
        return count, NUDGE_TRANSFER, -1
    while np.random.random() < params.COMPANION_CHANCE:
        count = add_chosen(work, draw(materials), count)
    return count, operator, -1


@inner
def choose_polish(plant: PlantArrays, work: Workspace) -> int:
    """Draw an operator for the one material that the move names, and return it."""
    material, chance = work.move[0].material, np.random.random()
    add_chosen(work, material, 0)
    if chance < params.REBUY_SOME_BELOW:
        return REBUY_SOME
    if chance < params.POLISH_SPAN_BELOW and plant.materials[material].by_line:
        choose_span(work, draw(work.net.size))
        return REBUY_SPAN
    return NUDGE_ORDER if chance > params.NUDGE_ORDER_ABOVE else NUDGE_BUFFER


@inner
def next_day_shift(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, material: int
) -> int:
    """Set up the next try at moving one of a material's lines by one order day. Returns 1, or 0
    once the move's `tries` in vain have gone round all its lines, both ways."""
    move, choices = work.move[0], 2 * solution.accounts[material].orders
    if move.cursor == NOT_BEGUN:
        move.cursor = move.tries = 0
    while move.tries < choices:
        position, is_later = divmod(move.cursor % choices, 2)
        order, step = solution.orders[material, position], 2 * is_later - 1
        move.cursor, move.tries = move.cursor + 1, move.tries + 1
        move.to_day = order_day_from(plant, order.offer, order.day + step, step)
        if move.to_day >= 0:
            move.offer, move.from_day, move.passes = order.offer, order.day, 1
            return add_chosen(work, material, 0)
    return 0


@inner
def explore_transfers(plant: PlantArrays, work: Workspace, operator: int) -> int:
    """Vary a move in ways that the flow would never think of, and return its operator.

    It may become a blind change of transfers. Or it `rounds_down` some to a drum less, or
    `seeks_safety` by shipping ahead of stock, or finds the trucks of random days very dear.
    """
    move, ledger = work.move[0], work.ledger
    if operator in (NUDGE_ORDER, RELOCATE) and np.random.random() < params.BLIND_TRANSFER_CHANCE:
        return NUDGE_TRANSFER
    move.rounds_down = np.random.random() < params.ROUND_DOWN_CHANCE
    move.seeks_safety = plant.ship_ahead and np.random.random() < 0.5
    if np.random.random() < params.RANDOM_BARS_CHANCE:
        for row in range(ledger.warehouses + MAIN + 1, 2 * ledger.warehouses):
            for cell in ledger.cells[row]:
                if np.random.random() < 0.5:
                    cell.booked, cell.barred = 0, 1
    return operator


@inner
def _truck_move(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace
) -> tuple[int, int, int]:
    """Cancel a truck, book one more, or both, and choose the materials that this concerns."""
    materials, (warehouses, days) = solution.accounts.size, work.released.shape
    fleets, loads = work.ledger.rows[warehouses:], work.ledger.cells[warehouses:]
    chance, count = np.random.random(), 0
    source, day = MAIN + 1 + draw(warehouses - 1), draw(days)
    if chance < params.CANCEL_TRUCK_BELOW:
        # Of a few running trucks, the emptiest is the likeliest to go.
        emptiest, looks = math.inf, 1 + draw(params.MOST_TRUCKS_COMPARED)
        for _ in range(params.TRUCK_SAMPLES):
            warehouse, each = MAIN + 1 + draw(warehouses - 1), draw(days)
            cell = loads[warehouse, each]
            if cell.booked and plant.warehouse_days[warehouse, each].can_truck and looks:
                looks -= 1
                last_load = cell.use - (cell.booked - 1) * min(fleets[warehouse].block_size, 1e100)
                if last_load < emptiest:
                    emptiest, source, day = last_load, warehouse, each
        cell = loads[source, day]
        if cell.booked:
            cell.booked, cell.barred = cell.booked - 1, 1
            to_shed, turn = emptiest, draw(materials)
            for step in range(materials):
                material = (turn + step) % materials
                shipped = solution.shipped[material, source, day]
                if shipped > 0 and (to_shed > 0 or not cell.booked):
                    to_shed -= shipped * plant.materials[material].space
                    count = add_chosen(work, material, count)
    if chance > params.BOOK_TRUCK_ABOVE:
        near = day_near(day, params.NEAR_DAYS, days)
        stays = np.random.random() < params.SAME_SOURCE_CHANCE
        warehouse = source if stays else MAIN + 1 + draw(warehouses - 1)
        cell = loads[warehouse, near]
        if not cell.barred and cell.booked < fleets[warehouse].max_blocks:
            cell.booked += 1

    # Neighbours on the trucks of these days can make room, or fill the new truck.
    fewest, neighbours = params.FEWEST_NEIGHBOURS, draw(params.FEWEST_NEIGHBOURS)
    if not count:
        neighbours += fewest + draw(fewest + materials // params.MATERIALS_A_NEIGHBOUR)
    for _ in range(params.NEIGHBOUR_SAMPLES * neighbours):
        material, near = (
            draw(materials),
            min(max(day + draw(params.NEIGHBOUR_DAYS) - 1, 0), days - 1),
        )
        rides = plant.need[material, near] > 0
        for warehouse in range(MAIN + 1, warehouses):
            rides |= solution.shipped[material, warehouse, near] > 0
        if rides and neighbours and not work.flags[material] & CHOSEN:
            count, neighbours = add_chosen(work, material, count), neighbours - 1
    return count, RELOCATE, day


@inner
def swap_deliveries(plant: PlantArrays, solution: WorkingSolution, one: int, other: int) -> None:
    """Swap the warehouses of a random order of material `one`, and of the order of material `other`
    that is due nearest to it."""
    if not solution.accounts[one].orders:
        return
    first = solution.orders[one, draw(solution.accounts[one].orders)]
    nearest, partner = math.inf, -1
    for position in range(solution.accounts[other].orders):
        second = solution.orders[other, position]
        apart = second.day + plant.offers[second.offer].lead_time
        apart -= first.day + plant.offers[first.offer].lead_time
        distance = abs(apart) + params.SWAP_NOISE_DAYS * np.random.random()
        allowed = plant.may_store[one, second.warehouse] and plant.may_store[other, first.warehouse]
        if allowed and second.warehouse != first.warehouse and distance < nearest:
            nearest, partner = distance, position
    if partner >= 0:
        second = solution.orders[other, partner]
        first.warehouse, second.warehouse = second.warehouse, first.warehouse
        merge_orders(solution, one)
        merge_orders(solution, other)
