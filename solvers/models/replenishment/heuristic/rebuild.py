"""The operators: the ways to change one material while the others stand still."""

from __future__ import annotations

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import (
    UNLIMITED,
    PlantArrays,
    WorkingSolution,
    Workspace,
)
from solvers.models.replenishment.heuristic.buffer_moves import keeps_part, nudge_buffer
from solvers.models.replenishment.heuristic.costing import cost_orders, simulate_material
from solvers.models.replenishment.heuristic.expiry_projection import (
    CLEAR_LOTS,
    STRAND_LOTS,
    USE_LOTS,
)
from solvers.models.replenishment.heuristic.line_sizing import solve_line_sizing
from solvers.models.replenishment.heuristic.lot_sizing import solve_lot_sizing
from solvers.models.replenishment.heuristic.placement import order_for_fixed_transfers, place_order
from solvers.models.replenishment.heuristic.resources import post_orders
from solvers.models.replenishment.heuristic.solution import (
    add_order,
    day_near,
    draw,
    merge_orders,
    remove_order,
)
from solvers.models.replenishment.heuristic.transfers import plan_transfers
from solvers.models.replenishment.problem.plant import MAIN

RECOST = 0  # only cost it
REROUTE = 1  # plan its transfers again
RELOCATE = 2  # give its orders a warehouse and a day again
REBUY = 3  # buy again from some day on, at a noisy holding cost
BUY_ANEW = 4  # buy again for all days
REVERT = 5  # go back to the current plan's orders
NUDGE_ORDER, NUDGE_TRANSFER = 6, 7  # change one row at random
REBUY_SPAN = 8  # buy again for the days that the move names
REBUY_SOME = 9  # buy again in place of some orders, which the others cover for
NUDGE_BUFFER = 10  # move quantity between days, for what lot sizing cannot see of the risks
STORE_ANEW = 11  # give all its orders a warehouse again, and leave them their days


@inner
def rebuild(
    plant: PlantArrays,
    solution: WorkingSolution,
    work: Workspace,
    material: int,
    operator: int,
    focus: int,
    truck_discount: float,
) -> None:
    """Apply an operator to a material that is out of the ledger, and cost the result.

    With a `focus` day other than -1, only the orders that are due near it are placed anew.
    """
    item, account, days = plant.materials[material], solution.accounts[material], work.net.size
    is_plain = operator in (BUY_ANEW, STORE_ANEW)
    spare_room_share = 1.0 if is_plain else np.random.random()
    store, first_placed, end_placed = _random_store(plant, material), 0, 0
    if operator in (REBUY, BUY_ANEW, REVERT, REBUY_SPAN, REBUY_SOME):
        first_day, end_day = 0, days
        if operator == REBUY_SPAN:
            first_day = work.move[0].first_day
            # What a later purchase leaves to expire depends on the earlier ones.
            end_day = work.move[0].end_day if item.by_line and item.shelf_life >= days else days
        elif operator in (REBUY, REVERT) and np.random.random() >= params.WHOLE_HORIZON_CHANCE:
            first_day = draw(days)
        if operator == REVERT:
            first_day = days if np.random.random() < params.FULL_REVERT_CHANCE else draw(days)
            account.orders = 0
            for order in plant.current[material]:
                add_order(
                    solution, material, order.offer, order.day, order.warehouse, order.batches
                )
        for day in range(days):
            work.had_line[day] = False
        for position in range(account.orders - 1, -1, -1):
            order = solution.orders[material, position]
            if first_day <= order.day < end_day and not (
                operator == REBUY_SOME and keeps_part(plant, order)
            ):
                work.had_line[order.day] = True
                store = order.warehouse if operator in (REBUY_SPAN, REBUY_SOME) else store
                remove_order(solution, material, position)
        if item.first_projection >= 0:
            account.projection = _choose_projection(operator, account.projection)
        if store >= 0 and first_day < days:
            if not plant.ship_ahead:
                order_for_fixed_transfers(plant, solution, work, material)
            first_placed = account.orders
            multiplier = work.move[0].holding_multiplier
            if operator in (REBUY, REVERT):
                multiplier = np.exp(np.random.normal(0.0, params.HOLDING_NOISE))
            work.move[0].safety_share = params.USUAL_SAFETY_SHARE
            if item.is_uncertain and operator != BUY_ANEW:
                work.move[0].safety_share = np.random.uniform(params.LEAST_SAFETY_SHARE, 1.0)
            if item.miss_cost and operator != BUY_ANEW:
                work.move[0].floor_share = np.random.random() ** params.FLOOR_SKEW
            if item.by_line:
                # The lines that stay share purchase orders and limits with the new ones.
                cost_orders(plant, solution, work, material)
                post_orders(plant, solution, work.ledger, material, 1)
                step = solve_line_sizing(
                    plant, solution, work, material, first_day, end_day, store, multiplier
                )
                post_orders(plant, solution, work.ledger, material, -1)
            else:
                step = solve_lot_sizing(
                    plant, solution, work, material, first_day, store, multiplier
                )
            while step >= 0:
                line = work.steps[step]
                add_order(solution, material, line.offer, line.day, store, line.batches)
                step = line.previous
            end_placed = account.orders
    elif operator in (RELOCATE, STORE_ANEW) and store >= 0:
        end_placed = account.orders
    elif operator == NUDGE_ORDER and store >= 0:
        _nudge_order(plant, solution, material, store)
    elif operator == NUDGE_BUFFER:
        nudge_buffer(plant, solution, material)

    just_one = operator == RELOCATE and focus < 0 and np.random.random() < params.ONE_ORDER_CHANCE
    only = draw(end_placed) if just_one else -1
    jitter = 0.0 if is_plain else np.random.random() ** params.JITTER_SKEW
    # Lot sizing alone knows what another day would cost a line or an uncertain material.
    keeps_day = operator == STORE_ANEW or item.by_line > 0 or item.is_uncertain > 0
    has_choice = work.ledger.warehouses > 1 or not keeps_day
    for position in range(end_placed - 1 if has_choice else -1, first_placed - 1, -1):
        order = solution.orders[material, position]
        due = order.day + plant.offers[order.offer].lead_time + item.release_days
        if (only < 0 or position == only) and (focus < 0 or abs(due - focus) <= params.NEAR_DAYS):
            place_order(
                plant,
                solution,
                work,
                material,
                position,
                truck_discount,
                spare_room_share,
                jitter,
                keeps_day,
            )
    if end_placed or operator in (NUDGE_ORDER, NUDGE_BUFFER):
        merge_orders(solution, material)

    routed = operator not in (RECOST, NUDGE_TRANSFER)
    if routed:
        plan_transfers(plant, solution, work, material, truck_discount, spare_room_share)
    elif operator == NUDGE_TRANSFER:
        _nudge_transfer(plant, solution, material, work.move[0].explores > 0)
    simulate_material(plant, solution, work, material, routed)


@inner
def _choose_projection(operator: int, present: int) -> int:
    """Which of its expiry projections a material follows while it is bought again."""
    if operator == REBUY_SPAN and np.random.random() >= params.NEW_PROJECTION_CHANCE:
        return present
    if operator not in (REBUY, REBUY_SPAN):
        return USE_LOTS
    chance = np.random.random()
    if chance < params.STRAND_LOTS_BELOW:
        return STRAND_LOTS
    return CLEAR_LOTS if chance > params.CLEAR_LOTS_ABOVE else USE_LOTS


@inner
def _random_store(plant: PlantArrays, material: int) -> int:
    """A random warehouse that may receive the material, or -1."""
    choice, seen = -1, 0
    for warehouse in range(plant.may_store.shape[1]):
        if plant.may_store[material, warehouse]:
            seen += 1
            if draw(seen) == 0:
                choice = warehouse
    return choice


@inner
def _nudge_order(plant: PlantArrays, solution: WorkingSolution, material: int, store: int) -> None:
    """Add, resize, drop or move one order at random, for what buying and placing cannot see."""
    item, days = plant.materials[material], plant.need.shape[1]
    other_offer = item.first_offer + draw(item.end_offer - item.first_offer)
    count, chance = solution.accounts[material].orders, np.random.random()
    if item.end_offer == item.first_offer:
        return
    if count == 0 or chance < params.ADD_ORDER_BELOW:
        add_order(
            solution,
            material,
            other_offer,
            draw(days),
            store,
            int(plant.offers[other_offer].min_batches),
        )
        return
    position = draw(count)
    order = solution.orders[material, position]
    offer, day, warehouse = order.offer, order.day, order.warehouse
    batches = (
        order.batches if np.random.random() < params.WHOLE_ROW_CHANCE else 1 + draw(order.batches)
    )
    if chance < params.DROP_BATCH_BELOW:
        batches = 1
    order.batches -= batches
    if chance < params.ADD_BATCH_BELOW:
        batches = 2
    elif chance < params.DROP_BELOW:
        batches = 0
    elif chance < params.OTHER_OFFER_BELOW:
        old, new = plant.offers[offer], plant.offers[other_offer]
        offer, day = other_offer, day + old.lead_time - new.lead_time
        batches = int(
            max(
                np.floor(batches * old.batch_size / new.batch_size + np.random.random()),
                new.min_batches,
            )
        )
    elif chance < params.OTHER_WAREHOUSE_BELOW:
        warehouse = store
    else:
        step = 1 if np.random.random() < 0.5 else -1
        day += step * (
            1 + int(params.LONGEST_ORDER_SHIFT * np.random.random() ** params.SHIFT_SKEW)
        )
        while 0 <= day < days and plant.fixed_batches[offer, day] < 0:
            day += step
        warehouse = store if chance < params.OTHER_DAY_AND_WAREHOUSE_BELOW else warehouse
    add_order(solution, material, offer, min(max(day, 0), days - 1), warehouse, batches)
    if order.batches == 0:
        remove_order(solution, material, position)


@inner
def _nudge_transfer(
    plant: PlantArrays, solution: WorkingSolution, material: int, explores: bool
) -> None:
    """Add, drop or move one transfer at random, for what the flow cannot see: drums and expiry."""
    item, shipped, fixed = plant.materials[material], solution.shipped, plant.fixed_shipped
    warehouses, days = plant.warehouse_days.shape
    if warehouses == 1:
        return
    source, day, seen = MAIN + 1 + draw(warehouses - 1), draw(days), 0
    for warehouse in range(MAIN + 1, warehouses):
        for each in range(days):
            if shipped[material, warehouse, each] > fixed[material, warehouse, each]:
                seen += 1
                if draw(seen) == 0:
                    source, day = warehouse, each
    free, chance = shipped[material, source, day] - fixed[material, source, day], np.random.random()
    amount = free
    if np.random.random() < 1 - params.WHOLE_ROW_CHANCE or free == 0:
        amount = (
            item.multiple
            or plant.need[material, min(day + draw(params.LONGEST_TRANSFER_SHIFT), days - 1)]
        )
    if explores and np.random.random() < params.WHOLE_STOCK_CHANCE:
        # Costing trims a transfer to what is there, unless it may ship ahead.
        amount = plant.safety[material, day] if plant.ship_ahead else UNLIMITED
        shipped[material, source, day] += amount
        return
    if chance < params.TAKE_OFF_BELOW:
        amount = min(amount, free) if free else amount
        shipped[material, source, day] -= min(amount, free)
    if chance > params.PUT_ON_ABOVE:
        elsewhere = np.random.random() < params.OTHER_SOURCE_CHANCE
        target = MAIN + 1 + draw(warehouses - 1) if elsewhere else source
        shipped[material, target, day_near(day, params.LONGEST_TRANSFER_SHIFT, days)] += amount
