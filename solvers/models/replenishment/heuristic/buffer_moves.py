"""Changes to the orders of a material whose deliveries or use are uncertain.

Two orders in transit cover for each other, so splitting one can allow a thinner buffer. Lot sizing
sees that only between a new order and one that stands.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution
from solvers.models.replenishment.heuristic.solution import (
    add_order,
    draw,
    order_day_from,
    remove_order,
)


@inner
def keeps_part(plant: PlantArrays, order: Any) -> bool:
    """Decide at random whether an order stands while its material is bought again, maybe halved."""
    if np.random.random() < params.REBUY_SOME_SHARE:
        return False
    if np.random.random() < params.HALVING_CHANCE:
        order.batches = max(
            (order.batches + draw(2)) // 2, int(plant.offers[order.offer].min_batches)
        )
    return True


@inner
def nudge_buffer(plant: PlantArrays, solution: WorkingSolution, material: int) -> None:
    """Shift, split, resize or drop one order, or pass some of it to a neighbour."""
    count = solution.accounts[material].orders
    if not count:
        return
    # The first orders are those that get placed.
    order, rival = solution.orders[material, draw(count)], solution.orders[material, draw(count)]
    order = rival if rival.day < order.day else order
    offer, chance = plant.offers[order.offer], np.random.random()
    part = 1 + int(max(order.batches - 1, 0) * np.random.random() ** 2)
    if chance < params.SHIFT_ONE_BELOW:
        _shift(plant, order, _short_step())
    elif chance < params.PASS_ON_BELOW:
        _pass_on(plant, solution, material, order, order.batches if draw(3) == 0 else part)
    elif chance < params.SPLIT_ORDER_BELOW and order.batches >= 2 * offer.min_batches:
        part = int(
            min(
                max((order.batches + draw(2)) // 2 if draw(2) else part, offer.min_batches),
                order.batches - offer.min_batches,
            )
        )
        _shift(plant, order, draw(2 + int(offer.deviation)))
        day = order_day_from(
            plant,
            order.offer,
            order.day + 1 + int(3 * offer.deviation * np.random.random() ** 2),
            1,
        )
        if day >= 0:
            order.batches -= part
            add_order(solution, material, order.offer, day, order.warehouse, part)
    elif chance < params.SHIFT_TWO_BELOW:
        step = _short_step()
        _shift(plant, order, step)
        neighbour = _neighbour(plant, solution, material, order, 1)
        if neighbour >= 0:
            _shift(plant, solution.orders[material, neighbour], step if draw(2) else -step)
    else:
        part = 1 + int(order.batches * np.random.random() ** 4 / 2)
        order.batches += part if draw(2) else -part
    for position in range(solution.accounts[material].orders - 1, -1, -1):
        if solution.orders[material, position].batches <= 0:
            remove_order(solution, material, position)


@inner
def _short_step() -> int:
    """A few days either way, and mostly one."""
    days = 1 + int(params.LONGEST_ORDER_SHIFT * np.random.random() ** params.SHIFT_SKEW)
    return days if draw(2) else -days


@inner
def _shift(plant: PlantArrays, order: Any, days: int) -> None:
    """Move an order by so many days, or on to the next on which it may be placed."""
    day = order_day_from(plant, order.offer, max(order.day + days, 0), -1 if days < 0 else 1)
    order.day = day if day >= 0 else order.day


@inner
def _neighbour(
    plant: PlantArrays, solution: WorkingSolution, material: int, order: Any, step: int
) -> int:
    """The position of the order that is due next after this one, or before it, or -1."""
    due, nearest, found = order.day + plant.offers[order.offer].lead_time, 1 << 30, -1
    for position in range(solution.accounts[material].orders):
        other = solution.orders[material, position]
        apart = step * (other.day + plant.offers[other.offer].lead_time - due)
        if 0 < apart < nearest:
            nearest, found = apart, position
    return found


@inner
def _pass_on(
    plant: PlantArrays, solution: WorkingSolution, material: int, order: Any, batches: int
) -> None:
    """Give batches to the order before or after. The later of the two then moves by up to the days
    that they last, so that the buffer can stay as it was."""
    step, days = 1 if draw(2) else -1, plant.need.shape[1]
    position = _neighbour(plant, solution, material, order, step)
    order.batches -= batches
    if position < 0:
        return
    other, quantity = (
        solution.orders[material, position],
        batches * plant.offers[order.offer].batch_size,
    )
    other.batches += int(quantity / plant.offers[other.offer].batch_size + np.random.random())
    later = other if step > 0 else order
    terms = plant.offers[later.offer]
    first = later.day + terms.lead_time + int(2 * terms.deviation * np.random.random())
    lasts = 0
    quantity *= np.random.uniform(0.0, 1.3)
    while quantity > 0 and 0 <= first - step * lasts < days:
        quantity -= plant.need[material, first - step * lasts]
        lasts += quantity > 0
    _shift(plant, later, -step * lasts)
    if order.batches and draw(2):
        _shift(plant, order if step > 0 else other, _short_step())
