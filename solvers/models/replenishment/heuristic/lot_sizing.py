"""What to buy of one material: lot sizing by dynamic programming over the quantity bought so far.

The warehouses are pooled. A label is one exact quantity with its cost, and each bucket of a grid
keeps one. The grid has an edge at every level that just covers a need, so any batch sizes in any
unit take the same time.
"""

from __future__ import annotations

import math

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution, Workspace
from solvers.models.replenishment.heuristic.resources import joining_cost
from solvers.models.replenishment.heuristic.solution import add_order, project_supply, reach_day
from solvers.models.replenishment.problem.axes import BUFFER, ORDER, SHORTAGE
from solvers.models.replenishment.problem.plant import MAIN


@inner
def solve_lot_sizing(
    plant: PlantArrays,
    solution: WorkingSolution,
    work: Workspace,
    material: int,
    first_day: int,
    store: int,
    holding_multiplier: float,
) -> None:
    """Add the material's best orders from `first_day` on, as if all its stock lay in the warehouse
    `store` at `holding_multiplier` times the cost."""
    project_supply(plant, solution, work, material, True)
    item, labels = plant.materials[material], work.labels
    buckets = _make_buckets(plant, work, material)
    if buckets < 2:
        return
    for bucket in range(buckets):
        labels[0, bucket].cost = math.inf
    labels[0, 0].quantity, labels[0, 0].cost, labels[0, 0].step = 0.0, 0.0, -1

    # Until they are placed, the offers' next order days borrow the tally.
    for offer in range(item.first_offer, item.end_offer):
        work.tally[offer, 0] = _next_order_day(plant, offer, first_day)
    days, lowest, steps = work.net.size, 0, 0
    for today in range(days):
        for offer in range(item.first_offer, item.end_offer):
            day = work.tally[offer, 0]
            while day < days and reach_day(plant, offer, day, store) <= today:
                following = _next_order_day(plant, offer, day + 1)
                later = days
                if following < days:
                    later = reach_day(plant, offer, following, store)
                # Ordering later is no worse, unless orders are capped, a fee is paid already, or
                # a need falls between.
                if (
                    plant.offers[offer].max_batches < math.inf
                    or plant.fixed_batches[offer, day] > 0
                    or (later > today and day == _next_order_day(plant, offer, first_day))
                    or _need_rises(plant, work, material, today, later)
                    or (later < days and _joins_more_cheaply(plant, work, offer, day, following))
                ):
                    if steps + buckets > work.steps.size:
                        steps = _make_room_for_steps(work, lowest, buckets, steps)
                    steps = _extend_labels(
                        plant, work, material, offer, day, lowest, buckets, steps
                    )
                day = following
            work.tally[offer, 0] = day
        lowest = _charge_day(
            plant, work, material, today, store, holding_multiplier, lowest, buckets
        )
    for offer in range(item.first_offer, item.end_offer):
        work.tally[offer, 0] = 0

    best = lowest
    for bucket in range(lowest, buckets):
        if labels[0, bucket].cost < labels[0, best].cost:
            best = bucket
    index = labels[0, best].step
    while index >= 0:
        step = work.steps[index]
        add_order(solution, material, step.offer, step.day, store, step.batches)
        index = step.previous


@inner
def _next_order_day(plant: PlantArrays, offer: int, day: int) -> int:
    """The first day from `day` on when the offer may be ordered, or the horizon."""
    while day < plant.need.shape[1] and plant.fixed_batches[offer, day] < 0:
        day += 1
    return day


@inner
def _joins_more_cheaply(
    plant: PlantArrays, work: Workspace, offer: int, day: int, other: int
) -> bool:
    """Whether ordering an offer on `day` starts fewer purchase orders than on the `other` day."""
    ledger = work.ledger
    return joining_cost(plant, ledger, offer, day) < joining_cost(plant, ledger, offer, other)


@inner
def _need_rises(plant: PlantArrays, work: Workspace, material: int, first: int, end: int) -> bool:
    """Whether more must have been bought by one of these days than by the day before it."""
    for day in range(first, end):
        if day == 0:
            return True
        fall = work.net[day - 1] - work.net[day]
        if fall > 0 or plant.safety[material, day] - plant.safety[material, day - 1] + fall > 0:
            return True
    return False


@inner
def _make_buckets(plant: PlantArrays, work: Workspace, material: int) -> int:
    """Fill `work.edges` with each bucket's least quantity, and return how many there are."""
    levels, edges, noise = work.levels, work.edges, plant.materials[material].noise
    count = 0
    for day in range(work.net.size):
        for level in (-work.net[day], plant.safety[material, day] - work.net[day]):
            position = count
            while position and levels[position - 1] > level:
                position -= 1
            if level > noise and (position == 0 or levels[position - 1] < level):
                for moved in range(count, position, -1):
                    levels[moved] = levels[moved - 1]
                levels[position] = level
                count += 1
    edges[0], buckets, even = 0.0, 1, 1
    for position in range(count):
        spacing = levels[count - 1] / params.EVEN_BUCKETS
        while even * spacing < levels[position] - noise:
            edges[buckets] = even * spacing
            buckets, even = buckets + 1, even + 1
        edges[buckets] = levels[position] - noise
        buckets += 1
    return buckets


@inner
def _extend_labels(
    plant: PlantArrays,
    work: Workspace,
    material: int,
    index: int,
    day: int,
    lowest: int,
    buckets: int,
    steps: int,
) -> int:
    """Improve the labels by ordering offer `index` on `day`: one step of an unbounded knapsack.

    Row 1 of the labels holds those that have such an order. Returns the new count of steps.
    """
    offer, labels, edges = plant.offers[index], work.labels, work.edges
    fixed = plant.fixed_batches[index, day]
    least, most = max(offer.min_batches - fixed, 1.0), offer.max_batches - fixed
    price = work.ledger.weights[ORDER] * offer.price
    order_cost = 0.0 if fixed else work.ledger.weights[ORDER] * offer.fee
    order_cost += joining_cost(plant, work.ledger, index, day)
    # Inside a bucket, more is worth its price while there is need left, and nothing after.
    worth = work.ledger.weights[ORDER] * plant.materials[material].unit_price
    covered = -work.net[work.net.size - 1] - plant.materials[material].noise
    for bucket in range(lowest, buckets):
        labels[1, bucket].cost = math.inf

    for row in range(2):
        target = lowest
        for bucket in range(lowest, buckets - 1):
            label = labels[row, bucket]
            if label.cost == math.inf:
                continue
            more = max(
                np.ceil((edges[bucket + 1] - label.quantity) / offer.batch_size),
                1.0 if row else least,
            )
            had = label.batches if row else 0
            more = min(more, most - had)
            if more < (1 if row else least):
                continue
            quantity = label.quantity + more * offer.batch_size
            cost = label.cost + more * price + (0.0 if row else order_cost)
            while quantity < edges[target]:
                target -= 1
            while target < buckets - 1 and quantity >= edges[target + 1]:
                target += 1
            rival, value = labels[1, target], worth if edges[target] < covered else 0.0
            if (
                rival.cost == math.inf
                or cost - value * quantity < rival.cost - value * rival.quantity
            ):
                rival.quantity, rival.cost, rival.step = quantity, cost, label.step
                rival.batches = had + int(more)

    for bucket in range(lowest, buckets):
        new, old = labels[1, bucket], labels[0, bucket]
        if new.cost == math.inf:
            continue
        value = worth if edges[bucket] < covered else 0.0
        if (
            old.cost == math.inf
            or new.cost - value * new.quantity < old.cost - value * old.quantity
        ):
            step = work.steps[steps]
            step.previous, step.offer, step.day, step.batches = new.step, index, day, new.batches
            old.quantity, old.cost, old.step = new.quantity, new.cost, steps
            steps += 1
    return steps


@inner
def _charge_day(
    plant: PlantArrays,
    work: Workspace,
    material: int,
    day: int,
    store: int,
    holding_multiplier: float,
    lowest: int,
    buckets: int,
) -> int:
    """Add a day's costs to the labels, drop those too far behind to recover, and return the lowest
    bucket that is left."""
    item, ledger, weights = plant.materials[material], work.ledger, work.ledger.weights
    per_space, space = 1 / max(item.space, 1e-100), ledger.rows[store]
    room = max(space.capacity - ledger.cells[store, day].use, 0.0) * per_space
    all_room, short = 0.0, weights[SHORTAGE] * item.penalty
    for warehouse in range(ledger.warehouses):
        cell = ledger.cells[warehouse, day]
        all_room += max(cell.limit - (cell.use + work.waiting[warehouse, day]), 0.0) * per_space
        if plant.ship_ahead and warehouse != MAIN and holding_multiplier > 1:
            factor = plant.ship_ahead_factor[warehouse]
            short = min(short, weights[BUFFER] * item.penalty * factor)
    holding = holding_multiplier * weights[space.use_axis] * space.use_rate * item.space
    overflow = holding_multiplier * weights[space.excess_axis] * space.excess_rate * item.space
    unsafe = weights[BUFFER] * item.penalty * plant.safety_factor
    forbidden = params.FORBIDDEN_MARKUP * (short + unsafe + holding) * work.net.size
    net, safety = work.net[day], plant.safety[material, day]

    covering = -1
    for bucket in range(lowest, buckets):
        label = work.labels[0, bucket]
        if label.cost == math.inf:
            continue
        stock = label.quantity + net
        if stock < -item.noise:
            label.cost += unsafe * safety - short * stock
            continue
        label.cost += holding * stock + unsafe * max(safety - stock, 0.0)
        label.cost += overflow * max(stock - room, 0.0) + forbidden * max(stock - all_room, 0.0)
        covering = bucket if covering < 0 else covering
    if covering >= 0:
        safe, rest = work.labels[0, covering], (holding + overflow) * (work.net.size - day)
        while lowest < covering:
            label = work.labels[0, lowest]
            if label.cost < safe.cost + rest * (safe.quantity - label.quantity):
                break
            lowest += 1
    return lowest


@inner
def _make_room_for_steps(work: Workspace, lowest: int, buckets: int, count: int) -> int:
    """Compact `work.steps` to those that lead to a label, and return how many that leaves.

    While they fill more than half of it, every other label is given up as well.
    """
    steps, labels = work.steps, work.labels
    while True:
        for index in range(count):
            steps[index].new_place = -1
        for bucket in range(lowest, buckets):
            index = labels[0, bucket].step if labels[0, bucket].cost < math.inf else -1
            while index >= 0 and steps[index].new_place < 0:
                steps[index].new_place, index = 0, steps[index].previous
        kept = 0
        for index in range(count):
            step = steps[index]
            if step.new_place >= 0:
                step.previous = steps[step.previous].new_place if step.previous >= 0 else -1
                step.new_place, target, kept = kept, steps[kept], kept + 1
                target.previous, target.offer = step.previous, step.offer
                target.day, target.batches = step.day, step.batches
        count, live, crowded = kept, 0, 2 * kept > steps.size
        for bucket in range(lowest, buckets):
            label = labels[0, bucket]
            if label.cost < math.inf:
                label.step = steps[label.step].new_place if label.step >= 0 else -1
                label.cost, live = math.inf if crowded and live % 2 else label.cost, live + 1
        if not crowded:
            return count
