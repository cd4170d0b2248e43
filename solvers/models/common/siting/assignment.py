"""Single sourcing for the decoders: a greedy answer to the generalised assignment problem."""

from __future__ import annotations

import numpy as np

from solvers.models.common.network_columns import CUSTOMER
from solvers.models.common.siting.data import SitingData
from solvers.models.common.siting.routes import Routes

FULL = 1 + 1e-12  # a share of a capacity that still fits


def landed_prices(routes: Routes, moving: np.ndarray, at_source: np.ndarray) -> np.ndarray:
    """[site, item, step]: the least price of a unit there, with no regard for capacities.

    Bellman-Ford from the prices `at_source`, with `moving` [route, step] infinite where barred.
    """
    landed = at_source.copy()
    onward = np.isin(routes.destination, routes.origin)
    start, end, item = (each[onward] for each in (routes.origin, routes.destination, routes.item))
    moving = moving[onward]
    while ((offer := landed[start, item] + moving) < landed[end, item]).any():
        np.minimum.at(landed, (end, item), offer)
    return landed


def single_source_routes(
    data: SitingData, price: np.ndarray, load: np.ndarray, room: np.ndarray
) -> np.ndarray:
    """Marks the routes that stay in use once each customer has one source.

    `price` [route, step] is that of a delivered unit, and infinite where none can come. A customer
    takes `load` [site, resource] from the `room` [site, resource] of its source.
    """
    routes, customers = data.transport.routes, np.flatnonzero(data.sites.are(CUSTOMER))
    last = data.sites.are(CUSTOMER)[routes.destination]
    if not last.any():
        return ~last
    sources, source = np.unique(routes.origin[last], return_inverse=True)
    customer = np.searchsorted(customers, routes.destination[last])
    wanted, price = data.demand[routes.destination[last], routes.item[last]], price[last]
    usable = np.isfinite(price) & (wanted > 0)
    shape, pair = (len(customers), len(sources)), customer * len(sources) + source
    cost, served = (
        np.bincount(pair, each.sum(axis=1), shape[0] * shape[1]).reshape(shape)
        for each in (np.where(usable, price, 0.0) * wanted, usable)
    )
    # A source that cannot bring everything comes after all that can.
    missing = (data.demand[customers] > 0).sum(axis=(1, 2))[:, None] - served
    cost = np.where(served > 0, cost + missing * (np.abs(cost).max() * 2 + 1), np.inf)
    chosen = assign(cost, load[customers], room[sources])
    if data.locks is not None:
        locked = (data.locks.flows[last] > 0).any(axis=1)
        chosen[customer[locked]] = source[locked]
    kept = ~last
    kept[last] = chosen[customer] == source
    return kept


def assign(cost: np.ndarray, load: np.ndarray, room: np.ndarray) -> np.ndarray:
    """A source for each row of `cost` [customer, source], inside `room` where that is found.

    Customers choose in the order of their regret for each unit, or failing that the largest first.
    """
    limited = np.isfinite(room).any(axis=0)
    load, room, cheapest = load[:, limited], room[:, limited], cost.argmin(axis=1)
    used = np.zeros(room.shape)
    np.add.at(used, cheapest, load)
    if cost.shape[1] == 1 or (used <= room * FULL).all():
        return cheapest
    size = load.sum(axis=1)
    best, second = np.partition(cost, 1, axis=1)[:, :2].T
    regret = (second - np.where(np.isfinite(best), best, 0.0)) / np.where(size > 0, size, 1.0)
    chosen, excess = _assign_in_turn(cost, load, room, np.argsort(-regret, kind="stable"))
    if excess:
        other, its_excess = _assign_in_turn(cost, load, room, np.argsort(-size, kind="stable"))
        return other if its_excess < excess else chosen
    return chosen


def _assign_in_turn(
    cost: np.ndarray, load: np.ndarray, room: np.ndarray, order: np.ndarray
) -> tuple[np.ndarray, float]:
    """Each customer's cheapest source with room, or else the least full. And the total excess."""
    chosen, used = np.zeros(len(cost), np.int64), np.zeros(room.shape)
    share = 1 / np.maximum(room, 1e-100)
    for customer in order[np.isfinite(cost[order]).any(axis=1)].tolist():
        fill = np.where(load[customer] > 0, (used + load[customer]) * share, 0.0).max(axis=1)
        offers = np.where(fill <= FULL, cost[customer], np.inf)
        if np.isinf(offers[source := offers.argmin()]):
            source = np.where(np.isfinite(cost[customer]), fill, np.inf).argmin()
        chosen[customer] = source
        used[source] += load[customer]
    return chosen, float(np.maximum(used - room * FULL, 0.0).sum())
