"""The ledger of shared resources: what the materials use, what that costs, and what more would."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import (
    RELIEF,
    UNLIMITED,
    VIOLATION,
    Ledger,
    PlantArrays,
    WorkingSolution,
)
from solvers.models.replenishment.problem.plant import MAIN


@inner
def blocks_for(resource: Any, cell: Any) -> float:
    """The whole trucks, or other blocks, that one day's use of a resource takes."""
    if cell.users == 0:
        return 0.0
    if resource.block_size == math.inf:
        return 1.0
    # A tenth of the evaluator's allowance, so that the two can never round differently.
    return max(np.ceil(cell.use / resource.block_size - 1e-7), 0.0)


@inner
def post(
    plant: PlantArrays,
    solution: WorkingSolution,
    ledger: Ledger,
    material: int,
    space_sign: int,
    flow_sign: int,
) -> None:
    """Enter a material's use in the ledger.

    Each sign is 1 to add, -1 to take out or 0 to leave: `space_sign` for its stock, and
    `flow_sign` for its transfers and orders.
    """
    per_unit = plant.materials[material].space
    for warehouse in range(ledger.warehouses):
        trucks = ledger.warehouses + warehouse
        ledger.rows[warehouse].stale = ledger.rows[trucks].stale = 1
        for day in range(ledger.cells.shape[1]):
            ledger.cells[warehouse, day].use += (
                space_sign * solution.space[material, warehouse, day]
            )
            shipped = solution.shipped[material, warehouse, day]
            if shipped > 0:
                ledger.cells[trucks, day].use += flow_sign * shipped * per_unit
                ledger.cells[trucks, day].users += flow_sign
    for resource in range(plant.offer_uses.shape[1]):
        for position in range(solution.accounts[material].orders):
            order = solution.orders[material, position]
            link = plant.offer_uses[order.offer, resource]
            if link.row >= 0:
                ledger.rows[link.row].stale = 1
                ledger.cells[link.row, order.day].use += flow_sign * order.batches * link.use
                ledger.cells[link.row, order.day].users += flow_sign


@inner
def charge_resources(
    ledger: Ledger, weights: np.ndarray, steepness: float, totals: np.ndarray
) -> None:
    """Add the costs and violations of all shared resources to `totals` [measure]."""
    for row in range(ledger.rows.size):
        resource = ledger.rows[row]
        if resource.stale:
            _sum_over_days(resource, ledger.cells, row, steepness)
        totals[resource.use_axis] += resource.use_rate * resource.use
        totals[resource.excess_axis] += resource.excess_rate * resource.excess
        totals[resource.block_axis] += resource.block_rate * resource.blocks
        totals[RELIEF] += weights[resource.block_axis] * resource.block_rate * resource.relief
        totals[VIOLATION] += resource.violation


@inner
def _sum_over_days(resource: Any, cells: np.ndarray, row: int, steepness: float) -> None:
    """Bring a row's sums up to date. A violation is in days over a limit, and by what share.

    A block earns relief until 1 ÷ `steepness` of it is full, so that emptying it pays step by step.
    """
    use = excess = blocks = relief = violation = 0.0
    capacity, smoothed = resource.capacity, max(steepness, resource.block_size) < math.inf
    for day in range(cells.shape[1]):
        cell = cells[row, day]
        use += cell.use
        if cell.use > capacity * (1 + 1e-11):
            excess += cell.use - capacity
        if cell.use > cell.limit * (1 + 1e-10) + 1e-10:
            violation += params.LEAST_VIOLATION + (cell.use - cell.limit) / (cell.limit + cell.use)
        if cell.users:
            taken = blocks_for(resource, cell)
            blocks += taken
            violation += max(taken - resource.max_blocks, 0.0)
            if taken and smoothed:
                relief += max(1 - steepness * (cell.use / resource.block_size - (taken - 1)), 0.0)
    resource.use, resource.excess, resource.blocks = use, excess, blocks
    resource.relief, resource.violation, resource.stale = relief, violation, 0


@inner
def reset_bookings(ledger: Ledger) -> None:
    """Before a move: the trucks that run count as booked, and nothing else is booked or barred."""
    for row in range(ledger.warehouses + MAIN + 1, ledger.rows.size):
        resource, is_trucks = ledger.rows[row], row < 2 * ledger.warehouses
        if is_trucks or resource.marked:
            for day in range(ledger.cells.shape[1]):
                cell = ledger.cells[row, day]
                cell.booked, cell.barred = int(blocks_for(resource, cell)) if is_trucks else 0, 0
            resource.marked = 0


@inner
def use_price(ledger: Ledger, row: int) -> float:
    """The weighted cost of one unit of use for one day."""
    return ledger.weights[ledger.rows[row].use_axis] * ledger.rows[row].use_rate


@inner
def excess_price(ledger: Ledger, row: int) -> float:
    """The weighted cost of one unit past capacity for one day."""
    return ledger.weights[ledger.rows[row].excess_axis] * ledger.rows[row].excess_rate


@inner
def block_price(ledger: Ledger, row: int) -> float:
    """The weighted cost of one truck or other block."""
    return ledger.weights[ledger.rows[row].block_axis] * ledger.rows[row].block_rate


@inner
def spare_room(ledger: Ledger, row: int, day: int, per_unit: float) -> float:
    """The units, each using `per_unit`, that still fit in the blocks that are in use or booked."""
    resource, cell = ledger.rows[row], ledger.cells[row, day]
    blocks = max(blocks_for(resource, cell), cell.booked)
    if resource.block_size == math.inf:
        return UNLIMITED if blocks else 0.0
    return max(blocks * resource.block_size - cell.use, 0.0) / per_unit if per_unit else UNLIMITED


@inner
def joining_cost(plant: PlantArrays, ledger: Ledger, offer: int, day: int) -> float:
    """The weighted cost of the new blocks that ordering an offer on a day would start, such as a
    purchase order. Nothing, where it can join one that is there or booked."""
    cost = 0.0
    for resource in range(plant.offer_uses.shape[1]):
        link = plant.offer_uses[offer, resource]
        if link.row >= 0 and spare_room(ledger, link.row, day, link.use) < 1:
            barred = ledger.cells[link.row, day].barred
            cost += block_price(ledger, link.row) * (params.BARRED_MARKUP if barred else 1)
    return cost
