"""Among plans of equal cost, the one that orders latest wins. These are the moves that seek it."""

from __future__ import annotations

from typing import Any

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution, Workspace
from solvers.models.replenishment.heuristic.line_costs import joins_order
from solvers.models.replenishment.heuristic.rebuild import BUY_ANEW, RECOST, REROUTE
from solvers.models.replenishment.heuristic.solution import (
    add_chosen,
    is_shifted,
    order_timing,
    reach_day,
)
from solvers.models.replenishment.heuristic.supply import project_supply

NOT_BEGUN = 1 << 60
"""The move's `cursor` before a material's first try."""


@inner
def next_postponement(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, material: int
) -> tuple[int, int]:
    """Set up the next try at ordering a material later. Returns the count of materials that it
    changes, which is 0 when no try is left, and the operator.

    Stock that is free to hold is first bought anew. Then each line, from the last, is tried on its
    latest harmless days: by itself, and with the rest of its purchase order.
    """
    move, offers = work.move[0], plant.offers.size
    if move.cursor == NOT_BEGUN:
        move.cursor, move.tries, move.new_day_chance = NOT_BEGUN - 1, 0, 1.0
        for order in solution.orders[material, : solution.accounts[material].orders]:
            if _is_free_to_hold(plant, work, material, order.warehouse):
                return add_chosen(work, material, 0), BUY_ANEW
    while True:
        position, latest = -1, -1
        for index in range(solution.accounts[material].orders):
            order = solution.orders[material, index]
            if latest < order.day * offers + order.offer <= move.cursor:
                position, latest = index, order.day * offers + order.offer
        if position < 0:
            return 0, RECOST
        move.tries = move.tries + 1 if latest == move.cursor else 1
        move.cursor, order = latest, solution.orders[material, position]
        if (
            move.tries > 4 * params.POSTPONING_DAYS
            or _latest_day(plant, solution, work, material, order) == order.day
        ):
            move.cursor, move.tries = latest - 1, 0
            continue
        skipped, kind = divmod(move.tries - 1, 4)
        is_whole, reroutes = kind % 2 == 1, kind > 1
        # A line that arrives as before needs no other transfers.
        may_arrive_later = _is_free_to_hold(plant, work, material, order.warehouse)
        if not reroutes or (work.ledger.warehouses > 1 and may_arrive_later):
            count = _shift_later(plant, solution, work, material, order, is_whole, skipped)
            if count:
                return count, REROUTE if reroutes else RECOST


@inner
def _shift_later(
    plant: PlantArrays,
    solution: WorkingSolution,
    work: Workspace,
    material: int,
    order: Any,
    is_whole: bool,
    skipped: int,
) -> int:
    """Make the move shift a row's line, or its whole purchase order, to its latest day but so many.

    Returns the count of chosen materials, or 0 if there is no such day.
    """
    move, shared = work.move[0], joins_order(plant, work.ledger, order.offer, order.day) > 1
    move.supplier, move.offer = plant.offers[order.offer].supplier, -1 if is_whole else order.offer
    move.from_day, move.passes, day = order.day, 1, work.net.size
    first, end = (0, solution.accounts.size) if is_whole else (material, material + 1)
    if is_whole and not shared:
        return 0
    # Only its first and last material try it, or the time would grow as the square of its lines.
    if _has_shifted_row(plant, solution, move, material + 1, end) and _has_shifted_row(
        plant, solution, move, first, material
    ):
        return 0
    for each in range(first, end):
        for row in solution.orders[each, : solution.accounts[each].orders]:
            if is_shifted(plant, move, row):
                day = min(day, _latest_day(plant, solution, work, each, row))
    while day > order.day:
        # A line that leaves a shared purchase order must find another, or it pays for a new one.
        has_place = is_whole or not shared or joins_order(plant, work.ledger, order.offer, day) > 0
        skipped -= plant.fixed_batches[order.offer, day] >= 0 and has_place
        if skipped < 0:
            move.to_day, count = day, 0
            for each in range(first, end):
                for row in solution.orders[each, : solution.accounts[each].orders]:
                    count = add_chosen(work, each, count) if is_shifted(plant, move, row) else count
            return count
        day -= 1
    return 0


@inner
def _has_shifted_row(
    plant: PlantArrays, solution: WorkingSolution, move: Any, first: int, end: int
) -> bool:
    """Whether the move shifts a row of any material from `first` up to `end`."""
    for each in range(first, end):
        for row in solution.orders[each, : solution.accounts[each].orders]:
            if is_shifted(plant, move, row):
                return True
    return False


@inner
def _latest_day(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, material: int, order: Any
) -> int:
    """The last day for a row that may cost the same: one with the same arrival, or where stock is
    free to hold, one that is in time for the first need that would miss the row."""
    days, latest = work.net.size, order.day
    arrival = order_timing(plant, order.offer, order.day, order.warehouse)[0]
    needed = reach_day(plant, order.offer, order.day, order.warehouse)
    is_free = _is_free_to_hold(plant, work, material, order.warehouse)
    if is_free:
        project_supply(plant, solution, work, material, True)
        quantity = order.batches * plant.offers[order.offer].batch_size
        least = quantity - plant.materials[material].noise
        while needed < days and work.net[needed] - plant.safety[material, needed] >= least:
            needed += 1
    for day in range(order.day + 1, days):
        in_time = is_free and reach_day(plant, order.offer, day, order.warehouse) <= needed
        if not in_time and order_timing(plant, order.offer, day, order.warehouse)[0] > arrival:
            break
        latest = day if plant.fixed_batches[order.offer, day] >= 0 else latest
    return latest


@inner
def _is_free_to_hold(plant: PlantArrays, work: Workspace, material: int, warehouse: int) -> bool:
    """Whether the material has no holding cost at all in the warehouse."""
    item = plant.materials[material]
    return item.holding + item.space * work.ledger.rows[warehouse].use_rate == 0


@inner
def earliness(plant: PlantArrays, solution: WorkingSolution, material: int) -> float:
    """The material's ordered quantities, each times the days from its order to the horizon."""
    total = 0.0
    for order in solution.orders[material, : solution.accounts[material].orders]:
        total += (
            order.batches * plant.offers[order.offer].batch_size * (plant.need.shape[1] - order.day)
        )
    return total
