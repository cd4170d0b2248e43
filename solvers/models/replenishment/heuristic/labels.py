"""The labels of lot sizing, a dynamic programme over the quantity bought so far of one material.

The warehouses are pooled. A label is one exact quantity with its cost, and each bucket of a grid
keeps one. The grid has an edge at every level that just covers a need, so any batch sizes in any
unit take the same time.
"""

from __future__ import annotations

import math

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import PlantArrays, Workspace
from solvers.models.replenishment.heuristic.resources import use_price
from solvers.models.replenishment.heuristic.risk_prices import buffer_wanted, risk_cost
from solvers.models.replenishment.problem.axes import (
    AVOIDABLE,
    BUFFER,
    HOLDING,
    ORDER,
    SHORTAGE,
    STOCK_VALUE,
)
from solvers.models.replenishment.problem.plant import MAIN

BEST, EXTENDED, RESERVE = range(3)
"""The layers of labels: the best so far, those with the order in hand, and the best as they were
when a weekly limit or a budget last began anew."""


@inner
def next_order_day(plant: PlantArrays, offer: int, day: int) -> int:
    """The first day from `day` on when the offer may be ordered, or the horizon."""
    while day < plant.need.shape[1] and plant.fixed_batches[offer, day] < 0:
        day += 1
    return day


@inner
def need_rises(plant: PlantArrays, work: Workspace, material: int, first: int, end: int) -> bool:
    """Whether more must have been bought by one of these days than by the day before it."""
    for day in range(first, end):
        if day == 0:
            return True
        fall = work.net[day - 1] - work.net[day]
        if fall > 0 or plant.safety[material, day] - plant.safety[material, day - 1] + fall > 0:
            return True
    return False


@inner
def make_buckets(
    plant: PlantArrays, work: Workspace, material: int, evenly: int, finest: float, sparse: bool
) -> int:
    """Fill `work.edges` with each bucket's least quantity, and return how many there are.

    Beside the needs' levels, up to `evenly` edges are spaced evenly, and at least `finest` apart.
    If `sparse`, a need has a level only on the days that `work.ends_cover` marks.
    """
    levels, edges, noise = work.levels, work.edges, plant.materials[material].noise
    count, bare, safe, item = 0, -math.inf, -math.inf, plant.materials[material]
    z = item.safety_z * work.move[0].safety_share if sparse else item.safety_z + params.SPARE_Z
    # Uncertain use leaves no level that is special.
    only_highest = item.use_spread > 0 and not sparse
    for day in range(work.net.size):
        bare = max(bare, -work.net[day])
        safe = max(safe, buffer_wanted(plant, work, material, day, z) - work.net[day])
        if (sparse and not work.ends_cover[day]) or (only_highest and day < work.net.size - 1):
            continue
        wanted, bare, safe = (bare, safe), -math.inf, -math.inf
        for level in wanted:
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
        spacing = max(levels[count - 1] / evenly, finest)
        while even * spacing < levels[position] - noise:
            edges[buckets] = even * spacing
            buckets, even = buckets + 1, even + 1
        edges[buckets] = levels[position] - noise
        buckets += 1
    work.move[0].grid_step = max(edges[buckets - 1], item.usual_need) / (params.GRID_POINTS - 2)
    useful = useful_quantity(plant, work, material)
    if plant.is_rolling and useful > edges[buckets - 1]:
        edges[buckets], buckets = useful, buckets + 1
    return buckets


@inner
def useful_quantity(plant: PlantArrays, work: Workspace, material: int) -> float:
    """The quantity bought past which more has no worth, now or after the last day."""
    item = plant.materials[material]
    return item.worth_keeping - work.net[work.net.size - 1] - item.noise


@inner
def charge_day(
    plant: PlantArrays,
    work: Workspace,
    material: int,
    day: int,
    store: int,
    holding_multiplier: float,
    layer: int,
    lowest: int,
    buckets: int,
) -> int:
    """Add a day's costs to a layer's labels, drop those too far behind to recover, and return the
    lowest bucket that is left."""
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
    holding = holding_multiplier * holding_price(plant, work, material, store)
    if plant.is_rolling and day < ledger.horizon:
        holding += holding_multiplier * weights[STOCK_VALUE] * item.unit_cost / ledger.horizon
    overflow = holding_multiplier * weights[space.excess_axis] * space.excess_rate * item.space
    unsafe = weights[BUFFER] * item.penalty * plant.safety_factor
    forbidden = params.FORBIDDEN_MARKUP * (short + unsafe + holding) * work.net.size
    net, safety = work.net[day], plant.safety[material, day]
    most = plant.most_stock[material, day] - work.unusable[day] + item.noise

    covering, safe_from = -1, work.risk_days[day].safe_from if plant.is_rolling else -math.inf
    for bucket in range(lowest, buckets):
        label = work.labels[layer, bucket]
        if label.cost == math.inf:
            continue
        stock = label.quantity + net
        if stock < safe_from:
            label.cost += risk_cost(plant, work, material, day, stock)
        if stock < -item.noise:
            label.cost += unsafe * safety - short * stock
            continue
        label.cost += holding * stock + unsafe * max(safety - stock, 0.0)
        label.cost += overflow * max(stock - room, 0.0) + forbidden * max(stock - all_room, 0.0)
        if stock > most:
            label.cost += forbidden * (stock - most + item.usual_need)
        covering = bucket if covering < 0 else covering
    if covering >= 0:
        safe, rest = work.labels[layer, covering], (holding + overflow) * (work.net.size - day)
        while lowest < covering:
            label = work.labels[layer, lowest]
            if label.cost < safe.cost + rest * (safe.quantity - label.quantity):
                break
            label.cost, lowest = math.inf, lowest + 1
    return lowest


@inner
def make_room_for_steps(work: Workspace, lowest: int, buckets: int, count: int) -> int:
    """Compact `work.steps` to those that lead to a label, and return how many that leaves.

    While they fill more than half of it, every other label is given up as well.
    """
    steps, labels = work.steps, work.labels
    while True:
        for index in range(count):
            steps[index].new_place = -1
        for layer in (BEST, RESERVE):
            for label in labels[layer, lowest:buckets]:
                index = label.step if label.cost < math.inf else -1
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
                target.value, target.reach = step.value, step.reach
        count, live, crowded = kept, 0, 2 * kept > steps.size
        for layer in (BEST, RESERVE):
            for label in labels[layer, lowest:buckets]:
                if label.cost < math.inf:
                    label.step = steps[label.step].new_place if label.step >= 0 else -1
                    label.cost, live = math.inf if crowded and live % 2 else label.cost, live + 1
        if not crowded:
            return count


@inner
def start_labels(work: Workspace, buckets: int) -> None:
    """Begin with one label: nothing bought, at no cost."""
    for bucket in range(buckets):
        work.labels[BEST, bucket].cost = work.labels[RESERVE, bucket].cost = math.inf
    label = work.labels[BEST, 0]
    label.quantity, label.cost, label.undated, label.step = 0.0, 0.0, 0.0, -1


@inner
def holding_price(plant: PlantArrays, work: Workspace, material: int, store: int) -> float:
    """The weighted cost of one unit for one night. It is never quite 0, so that later is better."""
    item, weights = plant.materials[material], work.ledger.weights
    price = use_price(work.ledger, store) * item.space + weights[HOLDING] * item.holding
    return price or params.TIE_BREAK * (weights[ORDER] * item.unit_price or 1.0)


@inner
def cheapest_step(
    plant: PlantArrays, work: Workspace, material: int, lowest: int, buckets: int
) -> int:
    """The last step on the way to the cheapest label, or -1 if that buys nothing."""
    labels, best, useful = work.labels[BEST], lowest, useful_quantity(plant, work, material)
    for bucket in range(lowest, buckets):
        if plant.is_rolling:
            worth = work.ledger.weights[AVOIDABLE] * plant.materials[material].lowest_price
            labels[bucket].cost -= worth * min(labels[bucket].quantity, useful)
        if labels[bucket].cost < labels[best].cost:
            best = bucket
    return labels[best].step
