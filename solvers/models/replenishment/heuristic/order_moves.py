"""Moves that open, close, merge, shift or fill a whole purchase order, or share out a limit."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution, Workspace
from solvers.models.replenishment.heuristic.line_costs import joins_order
from solvers.models.replenishment.heuristic.solution import add_chosen, draw, order_day_from


@inner
def reset_move(plant: PlantArrays, move: Any) -> None:
    """Make the move one that changes no purchase order, and sees every cost as it is."""
    move.passes, move.first_day, move.end_day, move.holding_multiplier = (
        0,
        0,
        plant.need.shape[1],
        1.0,
    )
    move.supplier = move.closed_day = move.from_day = move.to_day = move.offer = -1
    move.new_day_chance, move.rounds_down, move.seeks_safety = plant.new_day_chance, 0, 0
    harden(move)


@inner
def harden(move: Any) -> None:
    """Let the move see freight, containers, minimums and new purchase orders as they are."""
    move.softness, move.pressure, move.opening_share, move.opened_day = 0.0, math.inf, 1.0, -1


@inner
def _soften(move: Any) -> None:
    """Give the move a random softness and pressure."""
    spread = params.EXPLORING_PRESSURE_SPREAD if move.explores else params.PRESSURE_SPREAD
    move.softness = np.random.random()
    move.pressure = params.LEAST_PRESSURE * spread ** np.random.random()


@inner
def choose_span(work: Workspace, day: int) -> None:
    """Have the move buy again for some weeks around `day`, at a slightly noisy holding cost."""
    move, days = work.move[0], work.net.size
    move.first_day = max(day - params.LEAST_SPAN - draw(params.SPAN_SPREAD), 0)
    move.end_day = min(day + params.LEAST_SPAN + draw(params.SPAN_SPREAD), days)
    move.holding_multiplier = np.exp(np.random.normal(0.0, params.SPAN_HOLDING_NOISE))


@inner
def choose_purchase_order_move(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace
) -> int:
    """Draw a change to a random purchase order, and fill `work.chosen` with the materials that are
    bought again for it. Returns their count."""
    material, move, days = draw(solution.accounts.size), work.move[0], work.net.size
    item, orders = plant.materials[material], solution.accounts[material].orders
    if item.end_offer == item.first_offer:
        return 0
    offer, day = item.first_offer + draw(item.end_offer - item.first_offer), draw(days)
    if orders and np.random.random() >= params.ANY_OFFER_CHANCE:
        line = solution.orders[material, draw(orders)]
        offer, day = line.offer, line.day
    choose_span(work, day)
    terms = plant.offers[offer]
    if terms.first_link == terms.end_link:
        return add_chosen(work, material, 0)
    row = plant.links[terms.first_link + draw(terms.end_link - terms.first_link)].row
    is_limit = work.ledger.rows[row].block_rate == 0 and work.ledger.rows[row].minimum == 0
    if is_limit or np.random.random() < params.EXCHANGE_CHANCE:
        return _choose_sharers(plant, solution, work, material, row, day)

    move.supplier, chance = terms.supplier, np.random.random()
    step = 1 if np.random.random() < 0.5 else -1
    neighbour = _next_purchase_order(plant, work, offer, day, step)
    gap = abs(neighbour - day)
    if not joins_order(plant, work.ledger, offer, day):
        move.opened_day = order_day_from(plant, offer, day, step)
    elif chance < params.SHIFT_BELOW:
        away = 1 + int(params.LONGEST_PURCHASE_SHIFT * np.random.random() ** params.SHIFT_SKEW)
        move.from_day, move.to_day = day, order_day_from(plant, offer, day + step * away, step)
    elif chance < params.CLOSE_BELOW:
        move.closed_day = day
    elif chance < params.MERGE_BELOW:
        move.closed_day = day
        if 0 <= neighbour < days and gap > 1:
            between = order_day_from(plant, offer, neighbour - step * (1 + draw(gap // 2)), -step)
            move.from_day, move.to_day = neighbour, between
    elif chance < params.OPEN_BELOW:
        move.opened_day = order_day_from(
            plant, offer, day + step * (1 + draw(max(gap - 1, 1))), step
        )
        if np.random.random() < params.SPLIT_CHANCE:
            back = order_day_from(plant, offer, day - step * (1 + draw(1 + gap // 3)), -step)
            move.from_day, move.to_day = day, back
    if move.to_day < 0 or move.to_day == move.closed_day:
        move.from_day = -1
    _choose_softness(plant, work, offer)
    return _choose_customers(plant, solution, work, day)


@inner
def _choose_softness(plant: PlantArrays, work: Workspace, offer: int) -> None:
    """Give the move a soft pass and a hard one, or just one if the supplier has no threshold."""
    move, has_threshold = work.move[0], False
    for index in range(plant.offers[offer].first_link, plant.offers[offer].end_link):
        resource = work.ledger.rows[plant.links[index].row]
        has_threshold |= (
            resource.minimum > 0 or min(resource.waived_from, resource.block_size) < math.inf
        )
    move.passes, move.new_day_chance = 1, 0.0
    if has_threshold:
        move.passes = 2
        _soften(move)


@inner
def _choose_customers(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, day: int
) -> int:
    """Choose the materials on the purchase orders that the move touches, and some others that the
    supplier sells. Returns their count."""
    move, count, others = work.move[0], 0, 0
    most_others = params.MOST_JOINERS if move.opened_day >= 0 else draw(params.MOST_BYSTANDERS)
    materials, turn = solution.accounts.size, draw(solution.accounts.size)
    for step in range(materials):
        material = (turn + step) % materials
        item, is_sold, is_on = plant.materials[material], False, False
        for offer in range(item.first_offer, item.end_offer):
            is_sold |= plant.offers[offer].supplier == move.supplier
        for order in solution.orders[material, : solution.accounts[material].orders * is_sold]:
            if plant.offers[order.offer].supplier == move.supplier:
                is_on |= order.day == day or order.day == move.from_day
        if is_on or (is_sold and others < most_others):
            count, others = add_chosen(work, material, count), others + (not is_on)
    return count


@inner
def _choose_sharers(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, first: int, row: int, day: int
) -> int:
    """Choose a material and a few that compete with it for one period of a ledger's row: those that
    use it, or could and are short. All are taken out together. Returns their count."""
    count, cells = add_chosen(work, first, 0), work.ledger.cells
    wanted = 2 + draw(params.MOST_SHARERS - 1)
    for _ in range(params.SHARER_SAMPLES):
        material = draw(solution.accounts.size)
        item, account, competes = plant.materials[material], solution.accounts[material], False
        for offer in range(item.first_offer, item.end_offer):
            for index in range(plant.offers[offer].first_link, plant.offers[offer].end_link):
                if plant.links[index].row == row:
                    competes |= account.shortage > 0 or np.random.random() < params.OUTSIDER_CHANCE
                    for order in solution.orders[material, : account.orders]:
                        in_period = cells[row, order.day].period == cells[row, day].period
                        competes |= order.offer == offer and in_period
        if competes and count < wanted:
            count = add_chosen(work, material, count)
    if count > 1 and np.random.random() < params.SOFT_EXCHANGE_CHANCE:
        _soften(work.move[0])
    return count


@inner
def _next_purchase_order(
    plant: PlantArrays, work: Workspace, offer: int, day: int, step: int
) -> int:
    """The day of the supplier's next purchase order in one direction, or just past the horizon."""
    day += step
    while 0 <= day < work.net.size and not joins_order(plant, work.ledger, offer, day):
        day += step
    return day
