"""Bookkeeping for one material of a working solution: its orders, their days and their value."""

from __future__ import annotations

from typing import Any

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic.arrays import (
    CHOSEN,
    PlantArrays,
    WorkingSolution,
    Workspace,
)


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
def add_chosen(work: Workspace, material: int, count: int) -> int:
    """Put a material at a random position among the chosen, if it is new. Returns their count."""
    if work.flags[material] & CHOSEN:
        return count
    work.flags[material] |= CHOSEN
    position = draw(count + 1)
    work.chosen[count] = work.chosen[position]
    work.chosen[position] = material
    return count + 1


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
def goods_value(plant: PlantArrays, offer: int, day: int, batches: float) -> float:
    """What so many batches add to the goods value of an order line, beside its fixed rows."""
    terms = plant.offers[offer]
    if terms.breaks == 1:
        return batches * terms.price
    fixed, before, after = max(plant.fixed_batches[offer, day], 0), terms.price, terms.price
    for index in range(1, terms.breaks):
        each = plant.breaks[offer, index]
        before = each.price if fixed >= each.batches else before
        after = each.price if fixed + batches >= each.batches else after
    return (fixed + batches) * after - fixed * before


@inner
def shift_lines(plant: PlantArrays, solution: WorkingSolution, move: Any, material: int) -> None:
    """Give the material's rows on the purchase order that the move shifts their new day."""
    for order in solution.orders[material, : solution.accounts[material].orders]:
        if is_shifted(plant, move, order) and plant.fixed_batches[order.offer, move.to_day] >= 0:
            order.day = move.to_day
    merge_orders(solution, material)


@inner
def is_shifted(plant: PlantArrays, move: Any, order: Any) -> bool:
    """Whether a row is on the line, or else the purchase order, that the move shifts."""
    if move.offer >= 0:
        return order.day == move.from_day and order.offer == move.offer
    return order.day == move.from_day and plant.offers[order.offer].supplier == move.supplier


@inner
def order_day_from(plant: PlantArrays, offer: int, day: int, step: int) -> int:
    """The first day from `day` on in one direction when the offer may be ordered, or -1."""
    while 0 <= day < plant.need.shape[1]:
        if plant.fixed_batches[offer, day] >= 0:
            return day
        day += step
    return -1


@inner
def repeats_line(
    plant: PlantArrays, solution: WorkingSolution, material: int, offer: int, day: int
) -> bool:
    """Whether the material has this line already, and it may be late. Sizing would take more of it
    for a second delivery, which covers for the first."""
    for position in range(
        solution.accounts[material].orders if plant.offers[offer].deviation else 0
    ):
        order = solution.orders[material, position]
        if order.offer == offer and order.day == day:
            return True
    return False
