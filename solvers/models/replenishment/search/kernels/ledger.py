"""Bookkeeping: each material's orders, and its share of the trucks and the space."""

from __future__ import annotations

import math

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.search.kernels.arrays import (
    BUFFER,
    CHANGES,
    EASED,
    HOLDING,
    MEASURES,
    ORDER_COST,
    OVERFLOW,
    SHORTAGE,
    TOTAL,
    TRANSPORT,
    VIOLATION,
    Desk,
    Draft,
    Site,
)


@inner
def draw(count: int) -> int:
    return int(np.random.random() * count)


@inner
def trucks_for(load: float, riders: int, capacity: float) -> float:
    if riders == 0:
        return 0.0
    if capacity == math.inf:
        return 1.0
    # A tenth of the evaluator's allowance, so that the two can never round differently.
    return max(np.ceil(load / capacity - 1e-7), 0.0)


@inner
def post(site: Site, draft: Draft, desk: Desk, material: int, space: int, load: int) -> None:
    """Add (1), take out (-1) or leave (0) the material's space and its load."""
    per_unit = site.materials[material].space
    for warehouse in range(desk.traffic.shape[0]):
        for day in range(desk.traffic.shape[1]):
            traffic = desk.traffic[warehouse, day]
            traffic.space += space * draft.taken[material, warehouse, day]
            shipped = draft.shipped[material, warehouse, day]
            if shipped > 0:
                traffic.load += load * shipped * per_unit
                traffic.riders += load


@inner
def copy_material(source: Draft, target: Draft, material: int) -> None:
    target.accounts[material] = source.accounts[material]
    for position in range(source.accounts[material].orders):
        target.orders[material, position] = source.orders[material, position]
    for warehouse in range(source.shipped.shape[1]):
        for day in range(source.shipped.shape[2]):
            target.shipped[material, warehouse, day] = source.shipped[material, warehouse, day]
            target.taken[material, warehouse, day] = source.taken[material, warehouse, day]


@inner
def add_order(
    draft: Draft, material: int, offer: int, day: int, warehouse: int, batches: int
) -> None:
    account = draft.accounts[material]
    for position in range(account.orders):
        order = draft.orders[material, position]
        if order.offer == offer and order.day == day and order.warehouse == warehouse:
            order.batches += batches
            return
    if batches > 0 and account.orders < draft.orders.shape[1]:
        order = draft.orders[material, account.orders]
        order.offer, order.day, order.warehouse, order.batches = offer, day, warehouse, batches
        account.orders += 1


@inner
def remove_order(draft: Draft, material: int, position: int) -> None:
    account = draft.accounts[material]
    account.orders -= 1
    draft.orders[material, position] = draft.orders[material, account.orders]


@inner
def measure(site: Site, draft: Draft, desk: Desk, totals: np.ndarray, steepness: float) -> None:
    """The whole plan's costs. A violation is in days over a limit, and by what share.

    A truck is eased until 1 ÷ `steepness` of it is full, so that emptying one pays step by step.
    """
    for index in range(MEASURES):
        totals[index] = 0.0
    totals[ORDER_COST] = site.fixed_order_cost
    for account in draft.accounts:
        totals[ORDER_COST] += account.order_cost
        totals[SHORTAGE] += account.shortage
        totals[BUFFER] += account.buffer
        totals[CHANGES] += account.changes
        totals[VIOLATION] += account.violation
    for index in range(desk.traffic.shape[0]):
        warehouse = site.warehouses[index]
        space = overflow = trucks = 0.0
        for day in range(desk.traffic.shape[1]):
            traffic, limit = desk.traffic[index, day], site.slots[index, day].limit
            space += traffic.space
            if traffic.space > warehouse.capacity * (1 + 1e-11):
                overflow += traffic.space - warehouse.capacity
                if traffic.space > limit * (1 + 1e-10) + 1e-10:
                    totals[VIOLATION] += 0.01 + (traffic.space - limit) / (limit + traffic.space)
            running = trucks_for(traffic.load, traffic.riders, site.truck_capacity)
            trucks += running
            if running and steepness < math.inf and site.truck_capacity < math.inf:
                last_load = traffic.load / site.truck_capacity - (running - 1)
                totals[EASED] += warehouse.truck_cost * max(1 - steepness * last_load, 0.0)
            totals[VIOLATION] += max(running - warehouse.most_trucks, 0.0)
        totals[HOLDING] += warehouse.holding * space
        totals[OVERFLOW] += warehouse.overflow * overflow
        totals[TRANSPORT] += warehouse.truck_cost * trucks
    for index in range(TOTAL):
        totals[TOTAL] += totals[index]
