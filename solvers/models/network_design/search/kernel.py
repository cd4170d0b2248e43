"""Serves demand along the cheapest path that still has room, making and buying what it takes.

A place is an item at a site, numbered site × items + item. The kernels allocate nothing, so they
count no references.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.engines.kernels.compiling import entry, inner

LOOK_BACK = 12
"""The most periods by which anything is made or bought ahead."""
HALVINGS = 12  # of the bisection for the largest lot whose materials can be had
HELD, IN_STOCK, MADE = -1, -2, -3
"""How goods come to be at a place, where they do not come along a route."""


class Graph(NamedTuple):
    """The network as flat arrays, with the routes sorted by the place that they lead to."""

    items: int
    noise: float
    first: np.ndarray
    """[place + 1]: where the routes that lead to it start."""
    source: np.ndarray
    lane: np.ndarray
    """[route]"""
    make: np.ndarray
    """[place]: its production route, or -1."""
    recipes: np.ndarray
    minimum_lot: np.ndarray
    maximum_lot: np.ndarray
    stores: np.ndarray
    """The open plants, and then the open depots."""
    customers: np.ndarray


class Prices(NamedTuple):
    """The price of one unit, as [route or place, period], and infinite for what is barred."""

    moving: np.ndarray
    holding: np.ndarray
    new_lot: np.ndarray
    larger_lot: np.ndarray


class State(NamedTuple):
    """The plan so far, the room that it leaves, and the shortest-path labels."""

    flows: np.ndarray
    lots: np.ndarray
    lane_room: np.ndarray
    room: np.ndarray
    closing: np.ndarray
    price: np.ndarray
    way: np.ndarray
    """[place, period]: the cheapest way to have one more there, as a route or a constant above."""
    offer: np.ndarray
    """[item]: the price of its cheapest delivery, when last looked at."""
    bought: np.ndarray
    bought_amount: np.ndarray
    """A purchase's route, place and period, and its amount, kept until its lot is certain."""


@entry
def serve(
    graph: Graph, prices: Prices, state: State, period: int, wanted: np.ndarray, most: float
) -> float:
    """Deliver up to `most` in all, and take it off `wanted` [place]. Returns how much."""
    left = most
    state.offer[:] = -1.0
    while left > graph.noise:
        item = int(np.argmin(state.offer))
        if state.offer[item] == np.inf:
            break
        route, place = _cheapest_delivery(graph, prices, state, item, period, wanted)
        if route >= 0 and np.argmin(state.offer) == item:
            amount = _deliver(graph, prices, state, route, period, min(wanted[place], left))
            wanted[place] -= amount
            left -= amount
    return most - left


@inner
def _cheapest_delivery(
    graph: Graph, prices: Prices, state: State, item: int, period: int, wanted: np.ndarray
) -> tuple[int, int]:
    """The (route, place) of the cheapest delivery of `item`, or -1s. Records its price."""
    state.offer[item], best, lacking = np.inf, (-1, -1), False
    for site in graph.customers:
        lacking |= wanted[site * graph.items + item] > graph.noise
    if not lacking:
        return best
    start = max(0, period - LOOK_BACK)
    for site in graph.stores:
        _label_place(graph, prices, state, site * graph.items + item, start, period)
    for site in graph.customers:
        place = site * graph.items + item
        if wanted[place] > graph.noise:
            price, route = _cheapest_route(graph, prices, state, place, period)
            if price < state.offer[item]:
                state.offer[item], best = price, (route, place)
    return best


@inner
def _label_place(
    graph: Graph, prices: Prices, state: State, place: int, start: int, end: int
) -> None:
    """Record the cheapest price and way to have one more at `place`, from `start` to `end`."""
    make = graph.make[place]
    for period in range(start, end + 1):
        price, way = np.inf, HELD
        if _min_from(state.closing, place, period) > graph.noise:
            price, way = 0.0, IN_STOCK
        elif state.room[place, period] > graph.noise:
            if make >= 0:
                begun = state.lots[make, period] > 0
                price, way = (prices.larger_lot if begun else prices.new_lot)[make, period], MADE
            else:
                price, way = _cheapest_route(graph, prices, state, place, period)
            if period > start:
                held = state.price[place, period - 1] + prices.holding[place, period - 1]
                if held < price:
                    price, way = held, HELD
        state.price[place, period], state.way[place, period] = price, way


@inner
def _cheapest_route(
    graph: Graph, prices: Prices, state: State, place: int, period: int
) -> tuple[float, int]:
    """The price and the index of the cheapest route with room into `place`, or (inf, HELD)."""
    least, best = np.inf, HELD
    for route in range(graph.first[place], graph.first[place + 1]):
        price = prices.moving[route, period] + state.price[graph.source[route], period]
        if price < least and state.lane_room[graph.lane[route], period] > graph.noise:
            least, best = price, route
    return least, best


@inner
def _deliver(
    graph: Graph, prices: Prices, state: State, last: int, period: int, amount: float
) -> float:
    """Send up to `amount` along the cheapest path ending in route `last`. Returns how much."""
    route, when = last, period
    while route >= 0:
        amount = min(amount, state.lane_room[graph.lane[route], when])
        place, drawn = graph.source[route], when
        while state.way[place, when] == HELD:
            amount = min(amount, state.room[place, when])
            when -= 1
        route = state.way[place, when]
        there = (
            _min_from(state.closing, place, when) if route == IN_STOCK else state.room[place, when]
        )
        amount = min(amount, there)
    if route == MADE:
        amount = _make_lot(graph, prices, state, place, when, drawn, amount)
    route, when = last, period
    while route >= 0:
        place = graph.source[route]
        _carry(graph, state, route, when, amount)
        _draw(state, place, when, amount)
        while state.way[place, when] == HELD:
            when -= 1
        route = state.way[place, when]
        if route >= 0:
            _receive(state, place, when, amount)
    return amount


@inner
def _make_lot(
    graph: Graph, prices: Prices, state: State, place: int, period: int, drawn: int, wanted: float
) -> float:
    """Make up to `wanted` at `place`, and return how much. A lot that falls short is barred."""
    make = graph.make[place]
    lot, most = state.lots[make, period], graph.maximum_lot[make, period]
    low = max(graph.minimum_lot[make, period] - lot, 0.0)
    high = min(max(wanted, low), most - lot)
    for later in range(period, state.room.shape[1]):
        high = min(high, state.room[place, later] + (wanted if later > drawn else 0.0))
    amount = high if high >= max(low, graph.noise) else 0.0
    if amount > 0 and not _buy_materials(graph, prices, state, place, period, amount, False):
        amount = 0.0
        if _buy_materials(graph, prices, state, place, period, low, False):
            for _ in range(HALVINGS):
                middle = (low + high) / 2
                enough = _buy_materials(graph, prices, state, place, period, middle, False)
                low, high = (middle, high) if enough else (low, middle)
            amount = low
    if amount > 0:
        _buy_materials(graph, prices, state, place, period, amount, True)
        state.lots[make, period] += amount
        _receive(state, place, period, amount)
    if amount < wanted:
        prices.new_lot[make, period] = prices.larger_lot[make, period] = np.inf
    return min(amount, wanted)


@inner
def _buy_materials(
    graph: Graph, prices: Prices, state: State, place: int, period: int, lot: float, keep: bool
) -> bool:
    """Whether the materials for `lot` can be had, as late as may be. Only `keep` takes them."""
    product, count, enough = place % graph.items, 0, True
    for material in range(graph.items):
        needed, store = graph.recipes[product, material] * lot, place - product + material
        if needed == 0:
            continue
        lacking, when, room = needed - _min_from(state.closing, store, period), period, np.inf
        while lacking > graph.noise and when >= max(0, period - LOOK_BACK):
            room = min(room, state.room[store, when])
            route = _cheapest_route(graph, prices, state, store, when)[1]
            if room <= graph.noise or count == len(state.bought):
                break
            if route < 0:
                when -= 1
                continue
            amount = min(lacking, room, state.lane_room[graph.lane[route], when])
            _carry(graph, state, route, when, amount)
            _receive(state, store, when, amount)
            state.bought[count, 0], state.bought[count, 1] = route, store
            state.bought[count, 2], state.bought_amount[count] = when, amount
            count, lacking, room = count + 1, lacking - amount, room - amount
        if keep:
            _draw(state, store, period, needed)
        elif lacking > graph.noise:
            enough = False
            break
    for undone in range(0 if keep else count):
        when, amount = state.bought[undone, 2], -state.bought_amount[undone]
        _carry(graph, state, state.bought[undone, 0], when, amount)
        _receive(state, state.bought[undone, 1], when, amount)
    return enough


@inner
def _carry(graph: Graph, state: State, route: int, period: int, amount: float) -> None:
    """Add `amount` to a route's flow, and take it off the room of its lane."""
    state.flows[route, period] += amount
    state.lane_room[graph.lane[route], period] -= amount


@inner
def _receive(state: State, place: int, period: int, amount: float) -> None:
    """Add `amount` to the stock of `place` from `period` on, and take it off the room."""
    for later in range(period, state.room.shape[1]):
        state.closing[place, later] += amount
        state.room[place, later] -= amount


@inner
def _draw(state: State, place: int, period: int, amount: float) -> None:
    """Take `amount` out of stock from `period` on. Its room is free only after that period."""
    _receive(state, place, period, -amount)
    state.room[place, period] -= amount


@inner
def _min_from(values: np.ndarray, place: int, start: int) -> float:
    """The least of `values[place, start:]`."""
    least = np.inf
    for period in range(start, values.shape[1]):
        least = min(least, values[place, period])
    return least
