"""The ways to change one material while the others stand still."""

from __future__ import annotations

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.data import MAIN
from solvers.models.replenishment.search.kernels.arrays import Desk, Draft, Site
from solvers.models.replenishment.search.kernels.buying import any_store, buy
from solvers.models.replenishment.search.kernels.ledger import add_order, draw, remove_order
from solvers.models.replenishment.search.kernels.placing import (
    join_orders,
    place,
    serve_fixed_transfers,
)
from solvers.models.replenishment.search.kernels.routing import route
from solvers.models.replenishment.search.kernels.settling import settle

RECOST, REROUTE, REPLACE, REBUY, BUY_ANEW, REVERT, NUDGE_ORDER, NUDGE_TRANSFER = range(8)
NEAR_DAYS = 2


@inner
def rebuild(
    site: Site, draft: Draft, desk: Desk, material: int, way: int, focus: int, boldness: float
) -> None:
    """Change the material, which must be out of the totals. `focus` is a day, or -1 for any."""
    item, account, days = site.materials[material], draft.accounts[material], desk.net.size
    fare = 1.0 if way == BUY_ANEW else np.random.random()
    store, first_placed, end_placed = any_store(site, material), 0, 0
    if way in (REBUY, BUY_ANEW, REVERT):
        first_day = 0 if way == BUY_ANEW or np.random.random() < 0.6 else draw(days)
        if way == REVERT:
            first_day = days if np.random.random() < 0.3 else draw(days)
            account.orders = 0
            for order in site.current[material]:
                add_order(draft, material, order.offer, order.day, order.warehouse, order.batches)
        for position in range(account.orders - 1, -1, -1):
            if draft.orders[material, position].day >= first_day:
                remove_order(draft, material, position)
        if item.first_course >= 0:
            account.course = way == REBUY and np.random.random() < 0.3
        if store >= 0 and first_day < days:
            if not site.ship_ahead:
                serve_fixed_transfers(site, draft, desk, material)
            first_placed = account.orders
            rent = 1.0 if way == BUY_ANEW else np.exp(np.random.normal(0.0, 0.8))
            buy(site, draft, desk, material, first_day, store, rent)
            end_placed = account.orders
    elif way == REPLACE and store >= 0:
        end_placed = account.orders
    elif way == NUDGE_ORDER and store >= 0:
        _nudge_order(site, draft, material, store)

    only = draw(end_placed) if way == REPLACE and focus < 0 and np.random.random() < 0.7 else -1
    jitter = 0.0 if way == BUY_ANEW else np.random.random() ** 3
    for position in range(end_placed - 1, first_placed - 1, -1):
        order = draft.orders[material, position]
        due = order.day + site.offers[order.offer].lead_time + item.release_days
        if (only < 0 or position == only) and (focus < 0 or abs(due - focus) <= NEAR_DAYS):
            place(site, draft, desk, material, position, boldness, fare, jitter)
    if end_placed or way == NUDGE_ORDER:
        join_orders(draft, material)

    routed = way not in (RECOST, NUDGE_TRANSFER)
    if routed:
        route(site, draft, desk, material, boldness, fare)
    elif way == NUDGE_TRANSFER:
        _nudge_transfer(site, draft, material)
    settle(site, draft, desk, material, routed)


@inner
def _nudge_order(site: Site, draft: Draft, material: int, store: int) -> None:
    """A blind change, for what the estimates of buying and placing cannot see."""
    item, days = site.materials[material], site.need.shape[1]
    other_offer = item.first_offer + draw(item.end_offer - item.first_offer)
    count, luck = draft.accounts[material].orders, np.random.random()
    if item.end_offer == item.first_offer:
        return
    if count == 0 or luck < 0.04:
        add_order(
            draft, material, other_offer, draw(days), store, int(site.offers[other_offer].least)
        )
        return
    position = draw(count)
    order = draft.orders[material, position]
    offer, day, warehouse = order.offer, order.day, order.warehouse
    batches = order.batches if np.random.random() < 0.5 else 1 + draw(order.batches)
    if 0.04 <= luck < 0.1:
        batches = 1
    order.batches -= batches
    if luck < 0.07:
        batches = 2
    elif luck < 0.14:
        batches = 0
    elif luck < 0.24:
        old, new = site.offers[offer], site.offers[other_offer]
        offer, day = other_offer, day + old.lead_time - new.lead_time
        batches = int(max(np.floor(batches * old.size / new.size + np.random.random()), new.least))
    elif luck < 0.6:
        warehouse = store
    else:
        step = 1 if np.random.random() < 0.5 else -1
        day += step * (1 + int(4 * np.random.random() ** 3))
        while 0 <= day < days and site.fixed_batches[offer, day] < 0:
            day += step
        warehouse = store if luck < 0.72 else warehouse
    add_order(draft, material, offer, min(max(day, 0), days - 1), warehouse, batches)
    if order.batches == 0:
        remove_order(draft, material, position)


@inner
def _nudge_transfer(site: Site, draft: Draft, material: int) -> None:
    """A blind change, for what the flow cannot see: whole drums, and lots in order of expiry."""
    item, shipped, fixed = site.materials[material], draft.shipped, site.fixed_shipped
    warehouses, days = site.slots.shape
    if warehouses == 1:
        return
    source, day, seen = MAIN + 1 + draw(warehouses - 1), draw(days), 0
    for warehouse in range(MAIN + 1, warehouses):
        for each in range(days):
            if shipped[material, warehouse, each] > fixed[material, warehouse, each]:
                seen += 1
                if draw(seen) == 0:
                    source, day = warehouse, each
    free, luck = shipped[material, source, day] - fixed[material, source, day], np.random.random()
    amount = free
    if np.random.random() < 0.5 or free == 0:
        amount = item.multiple or site.need[material, min(day + draw(3), days - 1)]
    if luck < 0.8:
        amount = min(amount, free) if free else amount
        shipped[material, source, day] -= min(amount, free)
    if luck > 0.2:
        target = MAIN + 1 + draw(warehouses - 1) if np.random.random() < 0.3 else source
        shipped[material, target, min(max(day + draw(7) - 3, 0), days - 1)] += amount
