"""The ledger of shared resources: what the materials use, what that costs, and what more would."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import (
    RELIEF,
    UNFILLED,
    UNLIMITED,
    VIOLATION,
    Ledger,
    PlantArrays,
    WorkingSolution,
)
from solvers.models.replenishment.problem.axes import ORDER, PURCHASE_ORDERS
from solvers.models.replenishment.problem.plant import MAIN


@inner
def blocks_for(resource: Any, cell: Any) -> float:
    """The whole trucks, or other blocks, that are paid for one day's use of a resource."""
    return blocks_holding(resource, cell.use) if cell.users else 0.0


@inner
def blocks_holding(resource: Any, use: float) -> float:
    """The blocks that are paid for so much use, given that there is some user."""
    if resource.block_size == math.inf:
        return 1.0 if use < resource.waived_from else 0.0
    # A tenth of the evaluator's allowance, so that the two can never round differently.
    return max(np.ceil(use / resource.block_size - 1e-7), 0.0)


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
    post_orders(plant, solution, ledger, material, flow_sign)


@inner
def post_orders(
    plant: PlantArrays, solution: WorkingSolution, ledger: Ledger, material: int, sign: int
) -> None:
    """Add a material's costed orders to the ledger, or with a `sign` of -1 take them out."""
    for position in range(
        solution.accounts[material].orders if plant.links.size or plant.is_rolling else 0
    ):
        order = solution.orders[material, position]
        offer = plant.offers[order.offer]
        if order.day < ledger.lines.shape[1]:
            before = ledger.lines[offer.supplier, order.day]
            ledger.lines[offer.supplier, order.day] = before + sign
            ledger.purchase_orders[0] += int(before + sign > 0) - int(before > 0)
        for index in range(offer.first_link, offer.end_link):
            link = plant.links[index]
            ledger.rows[link.row].stale = 1
            cell = ledger.cells[link.row, ledger.cells[link.row, order.day].period]
            cell.use += sign * (order.batches * link.per_batch + order.value * link.per_value)
            cell.users += sign
            if not cell.users:
                cell.use = 0.0  # or rounding errors would pile up


@inner
def charge_resources(
    ledger: Ledger, weights: np.ndarray, whole_weight: float, steepness: float, totals: np.ndarray
) -> float:
    """Add the costs and violations of all shared resources to `totals` [measure].

    Returns their cost with the days past the horizon, which has the weight `whole_weight`.
    """
    whole_cost = 0.0
    for row in range(ledger.rows.size):
        resource = ledger.rows[row]
        if resource.stale:
            _sum_over_days(resource, ledger, row, steepness)
        totals[resource.use_axis] += resource.use_rate * resource.use
        totals[resource.excess_axis] += resource.excess_rate * resource.excess
        totals[resource.block_axis] += resource.block_rate * resource.blocks
        totals[RELIEF] += (
            (weights[resource.block_axis] + whole_weight) * resource.block_rate * resource.relief
        )
        totals[RELIEF] -= (weights[ORDER] + whole_weight) * resource.crowding
        totals[VIOLATION] += resource.violation + resource.unfilled
        totals[UNFILLED] += resource.unfilled
        whole_cost += resource.whole_cost
    return whole_cost


@inner
def _sum_over_days(resource: Any, ledger: Ledger, row: int, steepness: float) -> None:
    """Bring a row's sums up to date. A violation is in days over a limit, and by what share.

    A block earns relief until 1 ÷ `steepness` of it is full, so that emptying it pays step by step.
    """
    use = excess = blocks = relief = crowding = violation = unfilled = 0.0
    capacity, smoothed = resource.capacity, max(steepness, resource.block_size) < math.inf
    for day in range(ledger.cells.shape[1]):
        cell = ledger.cells[row, day]
        use += cell.use
        if cell.use > capacity * (1 + 1e-11):
            excess += cell.use - capacity
        if cell.use > cell.limit * (1 + 1e-10) + 1e-10:
            over = params.LEAST_VIOLATION + (cell.use - cell.limit) / (cell.limit + cell.use)
            unfilled += over * resource.may_overrun
            violation += over * (1 - resource.may_overrun)
        if cell.users:
            taken = blocks_for(resource, cell)
            blocks += taken
            crowding += crowding_cost(resource, cell.use, cell.limit)
            unfilled += resource.minimum > 0 and cell.use < resource.minimum
            violation += max(taken - resource.max_blocks, 0.0)
            if taken and smoothed:
                relief += max(1 - steepness * (cell.use / resource.block_size - (taken - 1)), 0.0)
        if day == ledger.horizon - 1:
            resource.use, resource.excess, resource.blocks = use, excess, blocks
    resource.whole_cost = (
        resource.use_rate * use + resource.excess_rate * excess + resource.block_rate * blocks
    )
    resource.relief, resource.violation, resource.unfilled = relief, violation, unfilled
    resource.crowding, resource.stale = crowding, 0


@inner
def crowding_cost(resource: Any, use: float, limit: float) -> float:
    """A quadratic penalty on the last `margin` of a limit that many materials share.

    Its slope is a shadow price, from 0 to `full_price` at the limit. Without one, whichever
    material came first would keep the room, however little it gained by that.
    """
    if not resource.margin or not 0 < limit < math.inf:
        return 0.0
    zone = resource.margin * limit
    return resource.full_price * max(use - limit + zone, 0.0) ** 2 / (2 * zone)


@inner
def reset_bookings(ledger: Ledger) -> None:
    """Before a move: the trucks that run count as booked, and nothing else is booked or barred."""
    for row in range(ledger.warehouses + MAIN + 1, 2 * ledger.warehouses):
        for day in range(ledger.cells.shape[1]):
            cell = ledger.cells[row, day]
            cell.booked, cell.barred = int(blocks_for(ledger.rows[row], cell)), 0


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
def opening_price(ledger: Ledger, supplier: int, day: int) -> float:
    """What a line pays on the axis Purchase orders: its weight, unless the line joins one."""
    if day < ledger.lines.shape[1] and not ledger.lines[supplier, day]:
        return ledger.weights[PURCHASE_ORDERS]
    return 0.0


@inner
def saves_purchase_order(ledger: Ledger, supplier: int, day: int) -> bool:
    """Whether purchase orders are weighed, and a line on this day would add none."""
    if day >= ledger.horizon or not ledger.lines.size:
        return ledger.lines.size > 0 and day == ledger.horizon
    return ledger.weights[PURCHASE_ORDERS] > 0 and ledger.lines[supplier, day] > 0


@inner
def spare_room(ledger: Ledger, row: int, day: int, per_unit: float) -> float:
    """The units, each using `per_unit`, that still fit in the blocks that are in use or booked."""
    resource, cell = ledger.rows[row], ledger.cells[row, day]
    blocks = max(blocks_for(resource, cell), cell.booked)
    if resource.block_size == math.inf:
        return UNLIMITED if blocks else 0.0
    return max(blocks * resource.block_size - cell.use, 0.0) / per_unit if per_unit else UNLIMITED
