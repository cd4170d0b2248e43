"""What one order line adds to a plan's cost, given the other materials' lines in the ledger."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import Ledger, PlantArrays, Workspace
from solvers.models.replenishment.heuristic.resources import (
    block_price,
    blocks_holding,
    crowding_cost,
    opening_price,
)
from solvers.models.replenishment.heuristic.solution import goods_value
from solvers.models.replenishment.problem.axes import HOLDING, ORDER


@inner
def joins_order(plant: PlantArrays, ledger: Ledger, offer: int, day: int) -> int:
    """The rows already on the purchase order that a line would join, if that shares any cost."""
    for index in range(plant.offers[offer].first_link, plant.offers[offer].end_link):
        row = plant.links[index].row
        if ledger.rows[row].block_rate > 0 or ledger.rows[row].minimum > 0:
            return ledger.cells[row, day].users
    return 0


@inner
def marginal_cost(
    plant: PlantArrays, ledger: Ledger, move: Any, index: int, day: int, batches: int, value: float
) -> float:
    """The weighted cost of a line of offer `index`, worth `value`, with all that it changes in its
    purchase order. It is negative where the line earns free freight or reaches a minimum.

    A move can blur the steps, so that several materials together cross one that none can alone.
    `softness` spreads that share of freight and containers evenly over their use. `pressure` prices
    each unit of money that a minimum lacks, and if inf forbids lacking any. A line that starts a
    purchase order pays only its `opening_share`.
    """
    offer, weight = plant.offers[index], ledger.weights[ORDER]
    cost = weight * (value + (0.0 if plant.fixed_batches[index, day] else offer.fee))
    is_opened = offer.supplier == move.supplier and day == move.opened_day
    if not is_opened:
        cost += move.opening_share * opening_price(ledger, offer.supplier, day)
    for position in range(offer.first_link, offer.end_link):
        link = plant.links[position]
        resource, cell = ledger.rows[link.row], ledger.cells[link.row, day]
        use = cell.use + batches * link.per_batch + value * link.per_value
        exists = cell.users > 0 or is_opened
        if resource.block_rate > 0:
            blocks = _soft_blocks(resource, use, move.softness)
            if exists:
                blocks -= _soft_blocks(resource, cell.use, move.softness)
            elif resource.block_size == math.inf:
                blocks *= move.opening_share
            cost += block_price(ledger, link.row) * blocks
        if resource.margin:
            period = ledger.cells[link.row, cell.period]
            crowded = crowding_cost(resource, period.use + use - cell.use, period.limit)
            cost += weight * (crowded - crowding_cost(resource, period.use, period.limit))
        if resource.minimum > 0:
            lacks, lacked = max(resource.minimum - use, 0.0), max(resource.minimum - cell.use, 0.0)
            if move.pressure < math.inf:
                change = lacks - lacked if exists else lacks * move.opening_share
                cost += weight * move.pressure * change
            elif lacks:
                return math.inf
            elif lacked and cell.users:
                scale = max(weight, ledger.weights[HOLDING])
                cost -= params.FILLING_REWARD * scale * resource.minimum
    return cost


@inner
def _soft_blocks(resource: Any, use: float, softness: float) -> float:
    """The blocks paid for so much use: whole ones at a `softness` of 0, and pro rata at 1."""
    blocks = blocks_holding(resource, use)
    if resource.block_size == math.inf:
        return blocks * (1 - softness * use / resource.waived_from)
    return blocks + softness * (use / resource.block_size - blocks)


@inner
def list_jumps(plant: PlantArrays, work: Workspace, index: int, day: int) -> int:
    """Fill `work.counts` with the numbers of batches that just reach a price break, a minimum or
    free freight, or just fill a container. They rise, and end with inf. Returns how many."""
    offer, counts, found = plant.offers[index], work.counts, 0
    for each in range(1, offer.breaks):
        counts[found] = plant.breaks[index, each].batches - plant.fixed_batches[index, day]
        found += 1
    for position in range(offer.first_link, offer.end_link):
        link = plant.links[position]
        resource, use = work.ledger.rows[link.row], work.ledger.cells[link.row, day].use
        wanted = resource.minimum if resource.minimum > 0 else resource.waived_from
        if use < wanted < math.inf:
            # A break can take a line's value back below what fewer batches were worth.
            for each in range(offer.breaks):
                counts[found] = np.ceil(_batches_worth(plant, index, day, each, wanted - use))
                found += 1
        elif resource.block_size < math.inf and link.per_batch > 0:
            begun = blocks_holding(resource, use)
            for more in range(params.CONTAINERS_TRIED):
                room = (begun + more) * resource.block_size - use
                counts[found] = np.floor(room / link.per_batch + 1e-9)
                found += 1
    for end in range(1, found):
        count, place = counts[end], end
        while place and counts[place - 1] > count:
            counts[place], place = counts[place - 1], place - 1
        counts[place] = count
    counts[found] = math.inf
    return found


@inner
def _batches_worth(plant: PlantArrays, index: int, day: int, at_break: int, value: float) -> float:
    """The batches, not rounded, that add `value` to a line if all of it pays one break's price."""
    price, fixed = plant.breaks[index, at_break].price, plant.fixed_batches[index, day]
    before = -goods_value(plant, index, day, -fixed)
    return (value + before) / price - fixed if price > 0 else math.inf


@inner
def room_for_line(
    plant: PlantArrays, work: Workspace, index: int, day: int, last_step: int
) -> tuple[float, float]:
    """The most batches and the most goods value that weekly limits and budgets leave for a line,
    beside the ledger's lines and those of lot sizing that lead to `last_step`."""
    offer, cells = plant.offers[index], work.ledger.cells
    most_batches = most_value = math.inf
    for position in range(offer.first_link, offer.end_link):
        link = plant.links[position]
        if work.ledger.rows[link.row].may_overrun:
            continue
        period = cells[link.row, day].period
        room = cells[link.row, period].limit * (1 + 1e-11) - cells[link.row, period].use
        earlier = last_step if room < math.inf else -1
        while earlier >= 0 and work.steps[earlier].reach >= period:
            step = work.steps[earlier]
            if cells[link.row, step.day].period == period:
                for other in range(
                    plant.offers[step.offer].first_link, plant.offers[step.offer].end_link
                ):
                    own = plant.links[other]
                    if own.row == link.row:
                        room -= step.batches * own.per_batch + step.value * own.per_value
            earlier = step.previous
        if link.per_value:
            most_value = min(most_value, room)
        elif link.per_batch:
            most_batches = min(most_batches, np.floor(room / link.per_batch))
    if most_value < math.inf:
        affordable = 0.0
        for each in range(offer.breaks):
            batches = np.floor(_batches_worth(plant, index, day, each, most_value))
            if batches + plant.fixed_batches[index, day] >= plant.breaks[index, each].batches:
                affordable = max(affordable, batches)
        most_batches = min(most_batches, affordable)
    return most_batches, most_value


@inner
def period_start(plant: PlantArrays, ledger: Ledger, offer: int, day: int) -> int:
    """The latest first day among the weeks and budget spans that limit an order on `day`."""
    start = -1
    for index in range(plant.offers[offer].first_link, plant.offers[offer].end_link):
        row = plant.links[index].row
        period = ledger.cells[row, day].period
        start = max(start, period) if ledger.cells[row, period].limit < math.inf else start
    return start
