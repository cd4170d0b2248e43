"""What to buy of a material with price breaks, supplier terms or a shelf life.

A line's cost is then no sum over its batches, so each label is extended by whole lines: those that
just last until another order could come, and those at which the line's cost jumps.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution, Workspace
from solvers.models.replenishment.heuristic.labels import (
    BEST,
    EXTENDED,
    RESERVE,
    charge_day,
    cheapest_step,
    holding_price,
    make_buckets,
    make_room_for_steps,
    start_labels,
    useful_quantity,
)
from solvers.models.replenishment.heuristic.line_costs import (
    list_jumps,
    marginal_cost,
    period_start,
    room_for_line,
)
from solvers.models.replenishment.heuristic.line_options import list_options, safety_days
from solvers.models.replenishment.heuristic.risk_prices import (
    buffer_wanted,
    lateness_cost,
    price_lateness,
    price_risks,
    risk_cost,
)
from solvers.models.replenishment.heuristic.solution import goods_value, order_timing, repeats_line
from solvers.models.replenishment.heuristic.supply import project_supply
from solvers.models.replenishment.problem.axes import BUFFER, ORDER


@inner
def solve_line_sizing(
    plant: PlantArrays,
    solution: WorkingSolution,
    work: Workspace,
    material: int,
    first_day: int,
    end_day: int,
    store: int,
    holding_multiplier: float,
) -> int:
    """Find the material's best order lines from `first_day` up to `end_day`, as if all its stock
    lay in the warehouse `store` at `holding_multiplier` times the cost.

    Returns the last of their `work.steps`, or -1 for none.
    """
    project_supply(plant, solution, work, material, True)
    price_risks(plant, solution, work, material)
    item, days, finest = plant.materials[material], work.net.size, math.inf
    options = list_options(plant, work, material, first_day, end_day, store)
    if not options:
        return -1
    for offer in range(item.first_offer, item.end_offer):
        finest = min(finest, plant.offers[offer].batch_size * (1 - 1e-9))
    buckets = make_buckets(plant, work, material, params.EVEN_LINE_BUCKETS, finest, True)
    start_labels(work, buckets)
    holding = holding_multiplier * holding_price(plant, work, material, store)

    lowest, steps, position, period = 0, 0, 0, -1
    for today in range(days + 1):
        while position < options and work.options[position].reach == today:
            option, position = work.options[position], position + 1
            if repeats_line(plant, solution, material, option.offer, option.day):
                continue
            is_tight = item.is_limited and _may_reach_limit(plant, work, option, buckets)
            if is_tight and period_start(plant, work.ledger, option.offer, option.day) > period:
                # The cheapest way to a quantity may use up a limit that another leaves free.
                period = period_start(plant, work.ledger, option.offer, option.day)
                for bucket in range(lowest, buckets):
                    work.labels[RESERVE, bucket] = work.labels[BEST, bucket]
            if steps + buckets > work.steps.size:
                steps = make_room_for_steps(work, lowest, buckets, steps)
            price_lateness(
                plant, work, material, option.offer, option.day, store, work.edges[lowest]
            )
            _extend_labels(plant, work, material, option, store, holding, lowest, buckets, is_tight)
            steps = _keep_better(plant, work, material, option, holding, lowest, buckets, steps)
        if today < days and (position or item.shelf_life < days):
            new_lowest = buckets
            for layer in range(BEST, RESERVE + 1 if period >= 0 else BEST + 1, RESERVE):
                if item.shelf_life < days:
                    _follow_undated_stock(plant, work, material, today, layer, lowest, buckets)
                own = charge_day(
                    plant, work, material, today, store, holding_multiplier, layer, lowest, buckets
                )
                new_lowest = min(new_lowest, own)
            lowest = new_lowest
    return cheapest_step(plant, work, material, lowest, buckets)


@inner
def _extend_labels(
    plant: PlantArrays,
    work: Workspace,
    material: int,
    option: Any,
    store: int,
    holding: float,
    lowest: int,
    buckets: int,
    is_tight: bool,
) -> None:
    """Fill the layer EXTENDED with the best that one line of the option makes of the labels.

    Far from the label that just lasts, and far above each source, ever more are passed over.
    If it `is_tight`, a label's own earlier lines count against the limits.
    """
    item, index, day, days = plant.materials[material], option.offer, option.day, work.net.size
    offer, labels, edges, move = plant.offers[index], work.labels, work.edges, work.move[0]
    jumps, cache, fixed = work.counts, work.line_costs, plant.fixed_batches[index, day]
    least, size = max(offer.min_batches - fixed, 1.0), offer.batch_size
    arrival = order_timing(plant, index, day, store)[0]
    expiry, usable = arrival + item.shelf_life, size if option.reach < days else 0.0
    waiting = holding * size * (option.reach - min(arrival, option.reach))
    eve = min(option.reach + safety_days(plant, work, material, index), days) - 1
    until_then = -work.net[eve] - item.noise if eve >= 0 else 0.0
    list_jumps(plant, work, index, day)
    free_room = room_for_line(plant, work, index, day, -1)
    for bucket in range(lowest, buckets):
        labels[EXTENDED, bucket].cost = math.inf
    for slot in range(cache.size):
        cache[slot].batches = 0

    for layer in range(BEST, RESERVE + 1 if is_tight else BEST + 1, RESERVE):
        rank = 0  # 0 for the last label that is short on the line's eve, and 1 for the next
        for bucket in range(lowest, buckets):
            label = labels[layer, bucket]
            rank -= label.cost < math.inf and label.quantity < until_then
        first_rank = rank + 1
        for bucket in range(lowest, buckets):
            label = labels[layer, bucket]
            if label.cost == math.inf:
                continue
            rank += 1
            is_passed_over = abs(rank) % (1 << min(abs(rank) // params.SOURCES_IN_FULL, 30)) > 0
            is_twin = layer == RESERVE and label.step == labels[BEST, bucket].step
            if (is_passed_over and rank > first_rank) or (
                is_twin and labels[BEST, bucket].cost < math.inf
            ):
                continue
            room, most_value = free_room
            if is_tight:
                room, most_value = room_for_line(plant, work, index, day, label.step)
            most = min(offer.max_batches - fixed, room)
            lasting = wanted = math.inf
            if expiry < days:
                lasting = max(label.undated - work.net[expiry], label.quantity)
                wanted = (
                    lasting
                    + buffer_wanted(plant, work, material, min(option.reach, expiry), item.safety_z)
                    - item.noise
                )

            before = label.cost + lateness_cost(work, label.quantity)
            count, target, above, jump, tried = least, bucket, bucket, 0, 0
            while count <= most:
                batches = int(count)
                line = cache[batches % params.CACHED_LINES]
                if line.batches != batches:
                    line.batches, line.value = batches, goods_value(plant, index, day, count)
                    line.cost = waiting * count + marginal_cost(
                        plant, work.ledger, move, index, day, batches, line.value
                    )
                bought = label.quantity + count * usable
                quantity = min(bought, lasting)
                cost = before + line.cost - lateness_cost(work, quantity)
                if bought > quantity:
                    cost += _waste_cost(
                        plant, work, material, option.reach, expiry, quantity, bought, holding
                    )
                while above < buckets and edges[above] <= bought:
                    target, above = above if edges[above] <= quantity else target, above + 1
                rival = labels[EXTENDED, target]
                value = _worth_of_more(plant, work, material, edges[target], option.reach, holding)
                if line.value <= most_value and cost < rival.cost + value * (
                    quantity - rival.quantity
                ):
                    rival.quantity, rival.cost, rival.undated = quantity, cost, label.undated
                    rival.step, rival.batches = label.step, batches

                while jumps[jump] <= count:
                    jump += 1
                following, tried = jumps[jump], tried + (bought >= until_then)
                if above < buckets and usable and bought < wanted:
                    edge = edges[min(above + tried * tried // params.THINNING, buckets - 1)]
                    following = min(
                        following, max(np.ceil((edge - label.quantity) / size), count + 1)
                    )
                if following == math.inf or count == most:
                    break
                count = min(following, most)


@inner
def _may_reach_limit(plant: PlantArrays, work: Workspace, option: Any, buckets: int) -> bool:
    """Whether the material's needs are large beside what an option's week or budget has left."""
    room = room_for_line(plant, work, option.offer, option.day, -1)[0]
    offer = plant.offers[option.offer]
    needed = work.edges[buckets - 1] / offer.batch_size + offer.min_batches
    return room < params.TIGHT_BELOW * needed


@inner
def _worth_of_more(
    plant: PlantArrays, work: Workspace, material: int, quantity: float, today: int, holding: float
) -> float:
    """What one unit more than `quantity` is worth, for comparing two labels in one bucket: its
    price while it has a use, less holding it to the end if no need before then takes it."""
    item, days = plant.materials[material], work.net.size
    has_use = quantity < useful_quantity(plant, work, material)
    is_left = quantity >= -work.net[days - 1] - item.noise
    return (
        work.ledger.weights[ORDER] * item.unit_price * has_use - holding * (days - today) * is_left
    )


@inner
def _waste_cost(
    plant: PlantArrays,
    work: Workspace,
    material: int,
    first: int,
    expiry: int,
    used: float,
    bought: float,
    holding: float,
) -> float:
    """The cost of holding what a line takes a label past `used`, which expires. Until then it
    serves as a buffer, and counts against Maximum stock."""
    item, waste, cost = plant.materials[material], bought - used, 0.0
    unsafe = work.ledger.weights[BUFFER] * item.penalty * plant.safety_factor
    for day in range(first, expiry):
        stock = max(used + work.net[day], 0.0)
        if stock + waste + work.unusable[day] > plant.most_stock[material, day] + item.noise:
            return math.inf
        cost += holding * waste - unsafe * min(waste, max(plant.safety[material, day] - stock, 0.0))
    for day in range(first, expiry + 1 if item.is_uncertain else 0):
        stock = max(used + work.net[day], 0.0)
        cost += risk_cost(plant, work, material, day, stock + waste)
        cost -= risk_cost(plant, work, material, day, stock)
    return cost


@inner
def _keep_better(
    plant: PlantArrays,
    work: Workspace,
    material: int,
    option: Any,
    holding: float,
    lowest: int,
    buckets: int,
    steps: int,
) -> int:
    """Let each extended label replace a worse one, and return the new count of steps."""
    for bucket in range(lowest, buckets):
        new, old = work.labels[EXTENDED, bucket], work.labels[BEST, bucket]
        value = _worth_of_more(plant, work, material, work.edges[bucket], option.reach, holding)
        if new.cost < old.cost + value * (new.quantity - old.quantity):
            step = work.steps[steps]
            step.previous, step.offer, step.day = new.step, option.offer, option.day
            step.batches, step.reach = new.batches, option.reach
            step.value = goods_value(plant, option.offer, option.day, float(new.batches))
            old.quantity, old.cost, old.undated = new.quantity, new.cost, new.undated
            old.step, steps = steps, steps + 1
    return steps


@inner
def _follow_undated_stock(
    plant: PlantArrays,
    work: Workspace,
    material: int,
    day: int,
    layer: int,
    lowest: int,
    buckets: int,
) -> None:
    """Move each label's undated stock on by a day. It is drawn only when no dated lot is left."""
    comes = 0.0
    for warehouse in range(work.ledger.warehouses):
        comes += plant.supply[material, warehouse, day]
    for label in work.labels[layer, lowest:buckets]:
        label.undated = min(label.undated + comes, max(label.quantity + work.net[day], 0.0))
