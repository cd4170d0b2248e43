"""Bookkeeping for one material of a working solution: its orders, and the supply that they give."""

from __future__ import annotations

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution, Workspace


class OrdersFull(Exception):
    """A material needs more rows of orders than the solution's arrays have room for."""


@inner
def draw(count: int) -> int:
    """A random whole number from 0 up to, but not including, `count`."""
    return int(np.random.random() * count)


@inner
def day_near(day: int, reach: int, days: int) -> int:
    """A random day of the horizon, at most `reach` days from `day`."""
    return min(max(day + draw(2 * reach + 1) - reach, 0), days - 1)


@inner
def copy_material(source: WorkingSolution, target: WorkingSolution, material: int) -> None:
    """Copy one material's account, orders, transfers and space from one solution to another."""
    target.accounts[material] = source.accounts[material]
    for position in range(source.accounts[material].orders):
        target.orders[material, position] = source.orders[material, position]
    for warehouse in range(source.shipped.shape[1]):
        for day in range(source.shipped.shape[2]):
            target.shipped[material, warehouse, day] = source.shipped[material, warehouse, day]
            target.space[material, warehouse, day] = source.space[material, warehouse, day]


@inner
def add_order(
    solution: WorkingSolution, material: int, offer: int, day: int, warehouse: int, batches: int
) -> None:
    """Add batches to the row of this offer, day and warehouse, or start that row."""
    account = solution.accounts[material]
    for position in range(account.orders):
        order = solution.orders[material, position]
        if order.offer == offer and order.day == day and order.warehouse == warehouse:
            order.batches += batches
            return
    if batches > 0:
        if account.orders == solution.orders.shape[1]:
            raise OrdersFull
        order = solution.orders[material, account.orders]
        order.offer, order.day, order.warehouse, order.batches = offer, day, warehouse, batches
        account.orders += 1


@inner
def remove_order(solution: WorkingSolution, material: int, position: int) -> None:
    """Remove a row. The last one takes its position."""
    account = solution.accounts[material]
    account.orders -= 1
    solution.orders[material, position] = solution.orders[material, account.orders]


@inner
def merge_orders(solution: WorkingSolution, material: int) -> None:
    """Merge rows that a move has given the same offer, day and warehouse."""
    for position in range(solution.accounts[material].orders - 1, -1, -1):
        order = solution.orders[material, position]
        offer, day, warehouse, batches = order.offer, order.day, order.warehouse, order.batches
        remove_order(solution, material, position)
        add_order(solution, material, offer, day, warehouse, batches)


@inner
def order_timing(plant: PlantArrays, offer: int, day: int, warehouse: int) -> tuple[int, int]:
    """The arrival day and the release day of an order placed on `day`, from `problem.timing`."""
    timing = plant.timing[plant.offers[offer].profile, warehouse, day]
    return timing.arrival, timing.release


@inner
def reach_day(plant: PlantArrays, offer: int, day: int, warehouse: int) -> int:
    """The first day on which production can have an order placed on `day`, or the horizon."""
    days, release = plant.need.shape[1], order_timing(plant, offer, day, warehouse)[1]
    return plant.warehouse_days[warehouse, release].reach if release < days else days


@inner
def projection_of(plant: PlantArrays, solution: WorkingSolution, material: int) -> int:
    """The expiry projection that the material follows, or -1 if none of its lots expires."""
    first = plant.materials[material].first_projection
    return first + solution.accounts[material].projection if first >= 0 else -1


@inner
def project_supply(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, material: int, with_lots: bool
) -> None:
    """Fill `work.released`, `work.waiting` and `work.net` from the material's orders and stock.

    Lots that expire count as their projection foresees, or without `with_lots` not at all.
    """
    item, (warehouses, days) = plant.materials[material], work.released.shape
    projection = projection_of(plant, solution, material) if with_lots else -1
    for warehouse in range(warehouses):
        for day in range(days):
            released = plant.supply[material, warehouse, day]
            held = plant.held[material, warehouse, day]
            if projection >= 0:
                released = plant.projections[projection, warehouse, day].inflow
                held += plant.projections[projection, warehouse, day].idle
            work.released[warehouse, day] = released
            work.waiting[warehouse, day] = held * item.space

    for position in range(solution.accounts[material].orders):
        order = solution.orders[material, position]
        quantity, warehouse = order.batches * plant.offers[order.offer].batch_size, order.warehouse
        arrival, release = order_timing(plant, order.offer, order.day, warehouse)
        if projection >= 0 and release < days:
            release = plant.projections[projection, warehouse, release].ready
        for day in range(arrival, min(release, days)):
            work.waiting[warehouse, day] += quantity * item.space
        if release < days:
            work.released[warehouse, release] += quantity

    net = 0.0
    for day in range(days):
        net -= plant.need[material, day]
        for warehouse in range(warehouses):
            net += work.released[warehouse, day]
        work.net[day] = net
