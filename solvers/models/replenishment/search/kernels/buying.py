"""What to buy of one material: a dynamic programme over the quantity bought so far.

The warehouses are pooled. Quantities are kept exactly, one for each bucket of a grid that has an
edge at every level that just covers a need. So any batch sizes in any unit take the same time.
"""

from __future__ import annotations

import math

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.data import MAIN
from solvers.models.replenishment.search.kernels.arrays import (
    BUFFER,
    HOLDING,
    ORDER_COST,
    OVERFLOW,
    SHORTAGE,
    Desk,
    Draft,
    Site,
)
from solvers.models.replenishment.search.kernels.ledger import add_order, draw
from solvers.models.replenishment.search.kernels.supplies import list_supplies

EVEN_BUCKETS = 256


@inner
def usable_on(site: Site, material: int, offer: int, day: int, warehouse: int) -> int:
    """The first day on which production can have an order placed on `day`, or the horizon."""
    days = site.need.shape[1]
    arrival = site.next_open[warehouse, day + site.offers[offer].lead_time]
    release = arrival + site.materials[material].release_days
    return site.slots[warehouse, release].reach if release < days else days


@inner
def any_store(site: Site, material: int) -> int:
    """A random warehouse that may receive the material, or -1."""
    choice, seen = -1, 0
    for warehouse in range(site.may_store.shape[1]):
        if site.may_store[material, warehouse]:
            seen += 1
            if draw(seen) == 0:
                choice = warehouse
    return choice


@inner
def buy(
    site: Site, draft: Draft, desk: Desk, material: int, first_day: int, store: int, rent: float
) -> None:
    """Add the best orders from `first_day` on, as if stock lay in `store` at `rent` × its cost."""
    list_supplies(site, draft, desk, material, True)
    item, labels = site.materials[material], desk.labels
    buckets = _make_buckets(site, desk, material)
    if buckets < 2:
        return
    for bucket in range(buckets):
        labels[0, bucket].cost = math.inf
    labels[0, 0].quantity, labels[0, 0].cost, labels[0, 0].step = 0.0, 0.0, -1

    # Until they are placed, the offers' next order days borrow the tally.
    for offer in range(item.first_offer, item.end_offer):
        desk.tally[offer, 0] = _next_order_day(site, offer, first_day)
    days, lowest, steps = desk.net.size, 0, 0
    for today in range(days):
        for offer in range(item.first_offer, item.end_offer):
            day = desk.tally[offer, 0]
            while day < days and usable_on(site, material, offer, day, store) <= today:
                following = _next_order_day(site, offer, day + 1)
                later = days
                if following < days:
                    later = usable_on(site, material, offer, following, store)
                # Ordering later is no worse, unless a need falls between or orders are capped.
                if (
                    site.offers[offer].most < math.inf
                    or site.fixed_batches[offer, day] > 0
                    or (later > today and day == _next_order_day(site, offer, first_day))
                    or _rises(site, desk, material, today, later)
                ) and steps + buckets <= desk.steps.size:
                    steps = _try_offer(site, desk, material, offer, day, lowest, buckets, steps)
                day = following
            desk.tally[offer, 0] = day
        lowest = _charge_day(site, desk, material, today, store, rent, lowest, buckets)
    for offer in range(item.first_offer, item.end_offer):
        desk.tally[offer, 0] = 0

    best = lowest
    for bucket in range(lowest, buckets):
        if labels[0, bucket].cost < labels[0, best].cost:
            best = bucket
    index = labels[0, best].step
    while index >= 0:
        step = desk.steps[index]
        add_order(draft, material, step.offer, step.day, store, step.batches)
        index = step.previous


@inner
def _next_order_day(site: Site, offer: int, day: int) -> int:
    while day < site.need.shape[1] and site.fixed_batches[offer, day] < 0:
        day += 1
    return day


@inner
def _rises(site: Site, desk: Desk, material: int, first: int, end: int) -> bool:
    """More is wanted on one of these days than on the day before."""
    for day in range(first, end):
        if day == 0:
            return True
        fall = desk.net[day - 1] - desk.net[day]
        if fall > 0 or site.safety[material, day] - site.safety[material, day - 1] + fall > 0:
            return True
    return False


@inner
def _make_buckets(site: Site, desk: Desk, material: int) -> int:
    """Fill `desk.edges` with each bucket's least quantity. The last is open above."""
    levels, edges, noise = desk.levels, desk.edges, site.materials[material].noise
    count = 0
    for day in range(desk.net.size):
        for level in (-desk.net[day], site.safety[material, day] - desk.net[day]):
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
        spacing = levels[count - 1] / EVEN_BUCKETS
        while even * spacing < levels[position] - noise:
            edges[buckets] = even * spacing
            buckets, even = buckets + 1, even + 1
        edges[buckets] = levels[position] - noise
        buckets += 1
    return buckets


@inner
def _try_offer(
    site: Site,
    desk: Desk,
    material: int,
    index: int,
    day: int,
    lowest: int,
    buckets: int,
    steps: int,
) -> int:
    """One knapsack step: row 1 of the labels holds those with an order of this offer and day."""
    offer, labels, edges = site.offers[index], desk.labels, desk.edges
    fixed = site.fixed_batches[index, day]
    least, most = max(offer.least - fixed, 1.0), offer.most - fixed
    price = desk.weights[ORDER_COST] * offer.price
    order_cost = 0.0 if fixed else desk.weights[ORDER_COST] * offer.order_cost
    # Inside a bucket, more is worth its price while there is need left, and nothing after.
    worth = desk.weights[ORDER_COST] * site.materials[material].unit_price
    covered = -desk.net[desk.net.size - 1] - site.materials[material].noise
    for bucket in range(lowest, buckets):
        labels[1, bucket].cost = math.inf

    for row in range(2):
        target = lowest
        for bucket in range(lowest, buckets - 1):
            label = labels[row, bucket]
            if label.cost == math.inf:
                continue
            more = max(
                np.ceil((edges[bucket + 1] - label.quantity) / offer.size), 1.0 if row else least
            )
            had = label.batches if row else 0
            more = min(more, most - had)
            if more < (1 if row else least):
                continue
            quantity = label.quantity + more * offer.size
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
            step = desk.steps[steps]
            step.previous, step.offer, step.day, step.batches = new.step, index, day, new.batches
            old.quantity, old.cost, old.step = new.quantity, new.cost, steps
            steps += 1
    return steps


@inner
def _charge_day(
    site: Site,
    desk: Desk,
    material: int,
    day: int,
    store: int,
    rent: float,
    lowest: int,
    buckets: int,
) -> int:
    """Add the day's costs, drop labels too far behind to recover, and return the lowest left."""
    item, weights, warehouse = site.materials[material], desk.weights, site.warehouses[store]
    per_space = 1 / max(item.space, 1e-100)
    room = max(warehouse.capacity - desk.traffic[store, day].space, 0.0) * per_space
    all_room, short = 0.0, weights[SHORTAGE] * item.penalty
    for index in range(site.warehouses.size):
        others = desk.traffic[index, day].space + desk.waiting[index, day]
        all_room += max(site.slots[index, day].limit - others, 0.0) * per_space
        if site.ship_ahead and index != MAIN and rent > 1:
            factor = site.warehouses[index].shortage_factor
            short = min(short, weights[BUFFER] * item.penalty * factor)
    holding = rent * weights[HOLDING] * warehouse.holding * item.space
    overflow = rent * weights[OVERFLOW] * warehouse.overflow * item.space
    unsafe = weights[BUFFER] * item.penalty * site.safety_factor
    forbidden = 4 * (short + unsafe + holding) * desk.net.size
    net, safety = desk.net[day], site.safety[material, day]

    covering = -1
    for bucket in range(lowest, buckets):
        label = desk.labels[0, bucket]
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
        safe, rest = desk.labels[0, covering], (holding + overflow) * (desk.net.size - day)
        while lowest < covering:
            label = desk.labels[0, lowest]
            if label.cost < safe.cost + rest * (safe.quantity - label.quantity):
                break
            lowest += 1
    return lowest
