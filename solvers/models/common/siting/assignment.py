"""Single sourcing for the decoders: a greedy answer to the generalised assignment problem."""

from __future__ import annotations

import numpy as np

from solvers.models.common.network_columns import CUSTOMER
from solvers.models.common.siting.data import SitingData
from solvers.models.common.siting.routes import Routes

FULL = 1 + 1e-12  # a share of a capacity that still fits
MOST_HEIGHT = 40  # of a source in push-relabel: about the longest chain of moves that is tried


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
    If neither fits, chains of moves relieve the sources that are too full.
    """
    limited = np.isfinite(room).any(axis=0)
    load, room, cheapest = load[:, limited], room[:, limited] * FULL, cost.argmin(axis=1)
    if cost.shape[1] == 1 or (_used(cheapest, load, room) <= room).all():
        return cheapest
    size = load.sum(axis=1)
    best, second = np.partition(cost, 1, axis=1)[:, :2].T
    regret = (second - np.where(np.isfinite(best), best, 0.0)) / np.where(size > 0, size, 1.0)
    tries = []
    for urgency in (regret, size):
        tries.append(_assign_in_turn(cost, load, room, np.argsort(-urgency, kind="stable")))
        if (_used(tries[-1], load, room) <= room).all():
            return tries[-1]
    may_fit = (load.sum(axis=0) <= room[np.isfinite(cost).any(axis=0)].sum(axis=0)).all()
    relieved = _relieved(tries[0], cost, load, room) if may_fit else None
    return tries[1] if relieved is None else relieved


def _used(chosen: np.ndarray, load: np.ndarray, room: np.ndarray) -> np.ndarray:
    """[source, resource]: the `load` of the customers that have `chosen` each source."""
    used = np.zeros(room.shape)
    np.add.at(used, chosen, load)
    return used


def _assign_in_turn(
    cost: np.ndarray, load: np.ndarray, room: np.ndarray, order: np.ndarray
) -> np.ndarray:
    """Each customer's cheapest source with room, or else the least full."""
    chosen, used = np.zeros(len(cost), np.int64), np.zeros(room.shape)
    share = 1 / np.maximum(room, 1e-100)
    for customer in order[np.isfinite(cost[order]).any(axis=1)].tolist():
        fill = np.where(load[customer] > 0, (used + load[customer]) * share, 0.0).max(axis=1)
        offers = np.where(fill <= 1, cost[customer], np.inf)
        if np.isinf(offers[source := offers.argmin()]):
            source = np.where(np.isfinite(cost[customer]), fill, np.inf).argmin()
        chosen[customer] = source
        used[source] += load[customer]
    return chosen


def _relieved(
    chosen: np.ndarray, cost: np.ndarray, load: np.ndarray, room: np.ndarray
) -> np.ndarray | None:
    """`chosen` made to fit by push-relabel, or None: a full source passes a customer downhill."""
    chosen, used, height = chosen.copy(), _used(chosen, load, room), np.zeros(len(room))
    for _ in range(MOST_HEIGHT * len(room) + len(cost)):
        if not len(full := np.flatnonzero((used > room).any(axis=1))):
            return chosen
        source = full[height[full].argmax()]
        own = np.flatnonzero((chosen == source) & load.any(axis=1) & np.isfinite(cost[:, source]))
        dearer = cost[own] - cost[own, source, None]
        dearer[:, source] = np.inf
        fits = (used + load[own, None] <= room).all(axis=2)
        level = np.where(np.isfinite(dearer), np.where(fits, -1, height), np.inf)
        if (lowest := level.min(initial=np.inf)) > MOST_HEIGHT:
            return None
        row, other = np.divmod(np.where(level == lowest, dearer, np.inf).argmin(), len(room))
        height[source] = max(height[source], lowest + 1)
        chosen[own[row]] = other
        used[source] -= load[own[row]]
        used[other] += load[own[row]]
    return None
