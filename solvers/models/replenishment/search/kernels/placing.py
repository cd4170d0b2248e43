"""Where to have an order delivered, and on which day to place it."""

from __future__ import annotations

import math

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.data import MAIN
from solvers.models.replenishment.search.kernels.arrays import (
    BUFFER,
    HOLDING,
    OVERFLOW,
    SHORTAGE,
    TRANSPORT,
    Desk,
    Draft,
    Site,
)
from solvers.models.replenishment.search.kernels.buying import usable_on
from solvers.models.replenishment.search.kernels.ledger import add_order, draw, remove_order
from solvers.models.replenishment.search.kernels.routing import spare_room, truck_shares
from solvers.models.replenishment.search.kernels.supplies import list_supplies

DAYS_EARLIER, DAYS_LATER = 3, 2


@inner
def place(
    site: Site,
    draft: Draft,
    desk: Desk,
    material: int,
    position: int,
    boldness: float,
    fare: float,
    jitter: float,
) -> None:
    """Move the order to the warehouse and nearby day that look cheapest, first in first out."""
    order = draft.orders[material, position]
    batches, days = order.batches, desk.net.size
    quantity = batches * site.offers[order.offer].size
    arrives = usable_on(site, material, order.offer, order.day, order.warehouse)
    order.batches = 0
    list_supplies(site, draft, desk, material, True)
    order.batches = batches
    # `levels` becomes what is left of this order each evening, if it is there when needed.
    left, later_supply = quantity, 0.0
    for day in range(days):
        if day > arrives:
            later_supply += desk.net[day] - desk.net[day - 1] + site.need[material, day]
        left = min(left, max(desk.net[day] - later_supply + quantity, 0.0))
        desk.levels[day] = left

    fills, pays = truck_shares(site, material, boldness)
    best, best_day, best_warehouse = math.inf, order.day, order.warehouse
    for warehouse in range(site.warehouses.size):
        if not site.may_store[material, warehouse]:
            continue
        luck = 1 + jitter * np.random.random()
        for day in range(
            min(order.day + DAYS_LATER, days - 1), max(order.day - DAYS_EARLIER, 0) - 1, -1
        ):
            if day != order.day and not _may_move(site, draft, material, position, day):
                continue
            cost = luck * _stay_and_trips(
                site, desk, material, order.offer, quantity, day, warehouse, fills * fare, pays
            )
            if cost < best:
                best, best_day, best_warehouse = cost, day, warehouse
    order.day, order.warehouse = best_day, best_warehouse


@inner
def _may_move(site: Site, draft: Draft, material: int, position: int, day: int) -> bool:
    order = draft.orders[material, position]
    offer, fixed = site.offers[order.offer], site.fixed_batches[order.offer, day]
    together = order.batches + fixed
    for index in range(draft.accounts[material].orders):
        other = draft.orders[material, index]
        if index != position and other.offer == order.offer:
            if other.day == order.day and (offer.least > 1 or offer.order_cost > 0):
                return False
            together += other.batches if other.day == day else 0
    return fixed >= 0 and offer.least <= together <= offer.most


@inner
def _stay_and_trips(
    site: Site,
    desk: Desk,
    material: int,
    offer: int,
    quantity: float,
    ordered: int,
    index: int,
    fare: float,
    pays: float,
) -> float:
    item, weights, days = site.materials[material], desk.weights, desk.net.size
    warehouse, main = site.warehouses[index], site.warehouses[MAIN]
    arrival = site.next_open[index, ordered + site.offers[offer].lead_time]
    release = arrival + item.release_days
    short, truck_cost = weights[SHORTAGE] * item.penalty, weights[TRANSPORT] * warehouse.truck_cost
    unsafe = weights[BUFFER] * item.penalty * site.safety_factor
    cost, before, access = 0.0, quantity, math.inf
    for day in range(days):
        left = desk.levels[day]
        if day >= release and index == MAIN:
            access = 0.0
        elif day >= release and site.slots[index, day].can_truck:
            wanted = max(before - left, min(item.usual_need, quantity))
            lacking = 1 - min(spare_room(site, desk, index, day, item.space) / wanted, 1.0)
            new_truck = pays * (20 if desk.traffic[index, day].barred else 1)
            if desk.traffic[index, day].booked >= warehouse.most_trucks:
                new_truck += short / max(truck_cost, 1e-30)
            access = min(access, truck_cost * (fare + lacking * new_truck))
        if access == math.inf:
            gap = site.safety[material, day] - max(desk.net[day], 0.0)
            cost += short * (quantity - left) + (
                unsafe * min(max(gap, 0.0), left) if day < release else 0.0
            )
            left = quantity
        else:
            cost += (before - left) * access
            if left <= 0:
                break
            access += weights[HOLDING] * max(main.holding - warehouse.holding, 0.0) * item.space
            if desk.traffic[MAIN, day].space >= main.capacity:
                access += weights[OVERFLOW] * main.overflow * item.space
        before = left
        if day >= arrival:
            others, space = (
                desk.traffic[index, day].space + desk.waiting[index, day],
                left * item.space,
            )
            cost += weights[HOLDING] * warehouse.holding * space
            if others + space > warehouse.capacity:
                over = min(others + space - warehouse.capacity, space)
                cost += weights[OVERFLOW] * warehouse.overflow * over
                too_much = min(others + space - site.slots[index, day].limit, space)
                # What does not fit has to be trucked on early, if it can be.
                rescue = weights[HOLDING] * main.holding + weights[OVERFLOW] * main.overflow
                cost += max(too_much, 0.0) * (2 * rescue + 0.1 * short / max(item.space, 1e-100))
    return cost


@inner
def serve_fixed_transfers(site: Site, draft: Draft, desk: Desk, material: int) -> None:
    """Order, from a random offer that is in time, what a locked transfer would not find."""
    item = site.materials[material]
    list_supplies(site, draft, desk, material, False)
    for index in range(item.first_lot, item.end_lot):
        desk.released[site.lots[index].home, site.lots[index].release] += site.lots[index].quantity
    for warehouse in range(MAIN + 1, site.warehouses.size):
        stock = 0.0
        for today in range(desk.net.size if site.may_store[material, warehouse] else 0):
            stock += (
                desk.released[warehouse, today] - site.fixed_shipped[material, warehouse, today]
            )
            if stock >= -item.noise:
                continue
            offers = item.end_offer - item.first_offer
            turn = draw(offers)
            for day in range(today, -1, -1):
                for count in range(offers):
                    index = item.first_offer + (turn + count) % offers
                    offer = site.offers[index]
                    release = site.next_open[warehouse, day + offer.lead_time] + item.release_days
                    fixed = site.fixed_batches[index, day]
                    if stock < -item.noise and fixed >= 0 and release <= today:
                        batches = max(
                            np.ceil((-stock - item.noise) / offer.size), offer.least - fixed
                        )
                        batches = min(batches, offer.most - fixed)
                        add_order(draft, material, index, day, warehouse, int(batches))
                        stock += batches * offer.size


@inner
def join_orders(draft: Draft, material: int) -> None:
    """Merge rows that a move has given the same offer, day and warehouse."""
    for position in range(draft.accounts[material].orders - 1, -1, -1):
        order = draft.orders[material, position]
        offer, day, warehouse, batches = order.offer, order.day, order.warehouse, order.batches
        remove_order(draft, material, position)
        add_order(draft, material, offer, day, warehouse, batches)
