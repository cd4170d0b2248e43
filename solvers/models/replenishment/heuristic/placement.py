"""Where to have an order delivered, and on which day to place it."""

from __future__ import annotations

import math

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution, Workspace
from solvers.models.replenishment.heuristic.resources import (
    block_price,
    excess_price,
    spare_room,
    use_price,
)
from solvers.models.replenishment.heuristic.solution import (
    add_order,
    draw,
    order_timing,
    reach_day,
)
from solvers.models.replenishment.heuristic.supply import project_supply
from solvers.models.replenishment.heuristic.transfers import truck_shares
from solvers.models.replenishment.problem.axes import BUFFER, SHORTAGE
from solvers.models.replenishment.problem.plant import MAIN


@inner
def place_order(
    plant: PlantArrays,
    solution: WorkingSolution,
    work: Workspace,
    material: int,
    position: int,
    truck_discount: float,
    spare_room_share: float,
    jitter: float,
    keeps_day: bool,
) -> None:
    """Move one order to the warehouse and nearby day that look cheapest, if stock is used first in,
    first out. `jitter` is the most by which noise raises a warehouse's cost, as a share."""
    order = solution.orders[material, position]
    batches, days = order.batches, work.net.size
    quantity = batches * plant.offers[order.offer].batch_size
    arrives = reach_day(plant, order.offer, order.day, order.warehouse)
    order.batches = 0
    project_supply(plant, solution, work, material, True)
    order.batches = batches
    # `levels` becomes what is left of this order each evening, if it is there when needed.
    left, later_supply = quantity, 0.0
    for day in range(days):
        if day > arrives:
            later_supply += work.net[day] - work.net[day - 1] + plant.need[material, day]
        left = min(left, max(work.net[day] - later_supply + quantity, 0.0))
        work.levels[day] = left

    fills, pays = truck_shares(plant, work.ledger, material, truck_discount)
    spare_share = fills * spare_room_share
    best, best_day, best_warehouse = math.inf, order.day, order.warehouse
    for warehouse in range(work.ledger.warehouses):
        if not plant.may_store[material, warehouse]:
            continue
        noise = 1 + jitter * np.random.random()
        latest, earliest = order.day + params.DAYS_LATER, order.day - params.DAYS_EARLIER
        if keeps_day:
            latest = earliest = order.day
        for day in range(min(latest, days - 1), max(earliest, 0) - 1, -1):
            if day != order.day and not _may_move(plant, solution, material, position, day):
                continue
            arrival, release = order_timing(plant, order.offer, day, warehouse)
            cost = noise * _storage_and_trip_cost(
                plant, work, material, quantity, warehouse, arrival, release, spare_share, pays
            )
            if cost < best:
                best, best_day, best_warehouse = cost, day, warehouse
    order.day, order.warehouse = best_day, best_warehouse


@inner
def _may_move(
    plant: PlantArrays, solution: WorkingSolution, material: int, position: int, day: int
) -> bool:
    """Whether an order can move to `day` without splitting a line or breaking an order size."""
    order = solution.orders[material, position]
    offer, fixed = plant.offers[order.offer], plant.fixed_batches[order.offer, day]
    together = order.batches + fixed
    for index in range(solution.accounts[material].orders):
        other = solution.orders[material, index]
        if index != position and other.offer == order.offer:
            if other.day == order.day and (offer.min_batches > 1 or offer.fee > 0):
                return False
            together += other.batches if other.day == day else 0
    return fixed >= 0 and offer.min_batches <= together <= offer.max_batches


@inner
def _storage_and_trip_cost(
    plant: PlantArrays,
    work: Workspace,
    material: int,
    quantity: float,
    warehouse: int,
    arrival: int,
    release: int,
    spare_share: float,
    new_share: float,
) -> float:
    """Estimate what a delivery costs to store, truck and wait for, if `work.levels` is left of it
    each evening. A unit pays `spare_share` of a truck, and `new_share` more for a new one."""
    item, ledger, weights = plant.materials[material], work.ledger, work.ledger.weights
    store, main, trucks = ledger.rows[warehouse], ledger.rows[MAIN], ledger.warehouses + warehouse
    short, truck_cost = weights[SHORTAGE] * item.penalty, block_price(ledger, trucks)
    unsafe = weights[BUFFER] * item.penalty * plant.safety_factor
    holding, overflow = use_price(ledger, warehouse), excess_price(ledger, warehouse)
    # `access` is the least cost of bringing one unit to production by then.
    cost, before, access = 0.0, quantity, math.inf
    for day in range(work.net.size):
        left = work.levels[day]
        if day >= release and warehouse == MAIN:
            access = 0.0
        elif day >= release and plant.warehouse_days[warehouse, day].can_truck:
            wanted = max(before - left, min(item.usual_need, quantity))
            lacking = 1 - min(spare_room(ledger, trucks, day, item.space) / wanted, 1.0)
            new_truck = new_share * (
                params.BARRED_MARKUP if ledger.cells[trucks, day].barred else 1
            )
            if ledger.cells[trucks, day].booked >= ledger.rows[trucks].max_blocks:
                new_truck += short / max(truck_cost, 1e-30)
            access = min(access, truck_cost * (spare_share + lacking * new_truck))
        if access == math.inf:
            gap = plant.safety[material, day] - max(work.net[day], 0.0)
            thin = unsafe * min(max(gap, 0.0), left) if day < release else 0.0
            cost += short * (quantity - left) + thin
            left = quantity
        else:
            cost += (before - left) * access
            if left <= 0:
                break
            access += weights[main.use_axis] * max(main.use_rate - store.use_rate, 0.0) * item.space
            if ledger.cells[MAIN, day].use >= main.capacity:
                access += excess_price(ledger, MAIN) * item.space
        before = left
        if day >= arrival:
            cell, space = ledger.cells[warehouse, day], left * item.space
            use = cell.use + work.waiting[warehouse, day] + space
            cost += holding * space
            if use > store.capacity:
                cost += overflow * min(use - store.capacity, space)
                # What does not fit has to be trucked on early, if it can be.
                rescue = params.OVERFILL_MARKUP * (
                    use_price(ledger, MAIN) + excess_price(ledger, MAIN)
                )
                rescue += params.OVERFILL_SHORTAGE_SHARE * short / max(item.space, 1e-100)
                cost += max(min(use - cell.limit, space), 0.0) * rescue
    return cost


@inner
def order_for_fixed_transfers(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, material: int
) -> None:
    """Order, from a random offer that is in time, what a locked transfer would not find."""
    item = plant.materials[material]
    for lot in work.lots[: project_supply(plant, solution, work, material, False)]:
        work.released[lot.home, lot.release] += lot.quantity
    for warehouse in range(MAIN + 1, work.ledger.warehouses):
        stock = 0.0
        for today in range(work.net.size if plant.may_store[material, warehouse] else 0):
            stock += (
                work.released[warehouse, today] - plant.fixed_shipped[material, warehouse, today]
            )
            if stock >= -item.noise:
                continue
            offers = item.end_offer - item.first_offer
            turn = draw(offers)
            for day in range(today, -1, -1):
                for count in range(offers):
                    index = item.first_offer + (turn + count) % offers
                    offer, fixed = plant.offers[index], plant.fixed_batches[index, day]
                    release = order_timing(plant, index, day, warehouse)[1]
                    if stock < -item.noise and fixed >= 0 and release <= today:
                        batches = np.ceil((-stock - item.noise) / offer.batch_size) + fixed
                        batches = min(max(batches, offer.min_batches), offer.max_batches) - fixed
                        add_order(solution, material, index, day, warehouse, int(batches))
                        stock += batches * offer.batch_size
