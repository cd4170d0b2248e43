"""What to buy of a material whose batches each add the same cost to an order line.

An order is one step of an unbounded knapsack on the labels, so it takes one pass over them.
"""

from __future__ import annotations

import math

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution, Workspace
from solvers.models.replenishment.heuristic.labels import (
    BEST,
    EXTENDED,
    charge_day,
    cheapest_step,
    make_buckets,
    make_room_for_steps,
    need_rises,
    next_order_day,
    start_labels,
    useful_quantity,
)
from solvers.models.replenishment.heuristic.resources import opening_price, saves_purchase_order
from solvers.models.replenishment.heuristic.risk_prices import (
    lateness_cost,
    price_lateness,
    price_risks,
)
from solvers.models.replenishment.heuristic.solution import reach_day, repeats_line
from solvers.models.replenishment.heuristic.supply import project_supply
from solvers.models.replenishment.problem.axes import ORDER


@inner
def solve_lot_sizing(
    plant: PlantArrays,
    solution: WorkingSolution,
    work: Workspace,
    material: int,
    first_day: int,
    store: int,
    holding_multiplier: float,
) -> int:
    """Find the material's best orders from `first_day` on, as if all its stock lay in the warehouse
    `store` at `holding_multiplier` times the cost.

    Returns the last of their `work.steps`, or -1 for none.
    """
    project_supply(plant, solution, work, material, True)
    price_risks(plant, solution, work, material)
    item = plant.materials[material]
    buckets = make_buckets(plant, work, material, params.EVEN_BUCKETS, 0.0, False)
    if buckets < 2:
        return -1
    start_labels(work, buckets)

    # Until they are placed, the offers' next order days borrow the tally.
    for offer in range(item.first_offer, item.end_offer):
        work.tally[offer, 0] = next_order_day(plant, offer, first_day)
    days, lowest, steps = work.net.size, 0, 0
    for today in range(days):
        for offer in range(item.first_offer, item.end_offer):
            day = work.tally[offer, 0]
            while day < days and reach_day(plant, offer, day, store) <= today:
                following = next_order_day(plant, offer, day + 1)
                later = days
                if following < days:
                    later = reach_day(plant, offer, following, store)
                # Ordering later is no worse, unless orders are capped, a fee is paid already, the
                # delivery may be late, or a need falls between.
                if not repeats_line(plant, solution, material, offer, day) and (
                    plant.offers[offer].max_batches < math.inf
                    or plant.fixed_batches[offer, day] > 0
                    or plant.offers[offer].deviation > 0
                    or saves_purchase_order(work.ledger, plant.offers[offer].supplier, day)
                    or (later > today and day == next_order_day(plant, offer, first_day))
                    or need_rises(plant, work, material, today, later)
                ):
                    if steps + buckets > work.steps.size:
                        steps = make_room_for_steps(work, lowest, buckets, steps)
                    price_lateness(plant, work, material, offer, day, store, work.edges[lowest])
                    steps = _extend_labels(
                        plant, work, material, offer, day, lowest, buckets, steps
                    )
                day = following
            work.tally[offer, 0] = day
        lowest = charge_day(
            plant, work, material, today, store, holding_multiplier, BEST, lowest, buckets
        )
    for offer in range(item.first_offer, item.end_offer):
        work.tally[offer, 0] = 0
    return cheapest_step(plant, work, material, lowest, buckets)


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

    Returns the new count of steps.
    """
    offer, labels, edges = plant.offers[index], work.labels, work.edges
    fixed = plant.fixed_batches[index, day]
    least, most = max(offer.min_batches - fixed, 1.0), offer.max_batches - fixed
    price = work.ledger.weights[ORDER] * offer.price
    order_cost = 0.0 if fixed else work.ledger.weights[ORDER] * offer.fee
    order_cost += opening_price(work.ledger, offer.supplier, day)
    # Inside a bucket, more is worth its price while there is need left, and nothing after.
    worth = work.ledger.weights[ORDER] * plant.materials[material].unit_price
    covered = useful_quantity(plant, work, material)
    for bucket in range(lowest, buckets):
        labels[EXTENDED, bucket].cost = math.inf

    for row in (BEST, EXTENDED):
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
            cost = (
                label.cost
                + more * price
                + (0.0 if row else order_cost + lateness_cost(work, label.quantity))
            )
            while quantity < edges[target]:
                target -= 1
            while target < buckets - 1 and quantity >= edges[target + 1]:
                target += 1
            rival, value = labels[EXTENDED, target], worth if edges[target] < covered else 0.0
            if (
                rival.cost == math.inf
                or cost - value * quantity < rival.cost - value * rival.quantity
            ):
                rival.quantity, rival.cost, rival.step = quantity, cost, label.step
                rival.batches = had + int(more)

    for bucket in range(lowest, buckets):
        new, old = labels[EXTENDED, bucket], labels[BEST, bucket]
        if new.cost == math.inf:
            continue
        new.cost -= lateness_cost(work, new.quantity)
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
