"""Serves demand along the cheapest path that still has room, making and buying what it takes.

The kernels allocate nothing, so they count no references.
"""

from __future__ import annotations

import numpy as np

from solvers.engines.kernels.compiling import entry, inner
from solvers.models.network_design.search.kernel_data import (
    BOUGHT,
    HELD,
    IN_STOCK,
    MADE,
    Graph,
    Prices,
    State,
)

LOOK_BACK = 12
"""The most periods by which anything is made or bought ahead."""
HALVINGS = 12  # of the bisection for the largest lot whose materials can be had


@entry
def serve(
    graph: Graph, prices: Prices, state: State, period: int, wanted: np.ndarray, most: float
) -> float:
    """Deliver up to `most` in all, and take it off `wanted` [place]. Returns how much.

    Labels are kept until a delivery falls short or begins a lot, since only then can they be wrong.
    """
    left = most
    for item in range(graph.items):
        state.offer[item], state.stale[item] = -1.0, True
        for customer in range(len(graph.customers)):
            state.quote[item, customer] = -1.0
    while left > graph.noise:
        item = int(np.argmin(state.offer))
        if state.offer[item] == np.inf:
            break
        route, place = _cheapest_delivery(graph, prices, state, item, period, wanted)
        if route >= 0 and np.argmin(state.offer) == item:
            asked = min(wanted[place], left)
            amount = _deliver(graph, prices, state, route, period, asked)
            state.stale[item] |= amount < asked
            wanted[place] -= amount
            left -= amount
    return most - left


@entry
def place_locked(
    graph: Graph, prices: Prices, state: State, route: int, place: int, period: int, amount: float
) -> bool:
    """Bring exactly `amount` to `place` along `route`, or make it there, and say if that worked."""
    if route == MADE:
        if not _buy_materials(graph, prices, state, place, period, amount, False):
            return False
        _buy_materials(graph, prices, state, place, period, amount, True)
        state.lots[graph.make[place], period] += amount
        _receive(state, place, period, amount)
        return True
    source, left = graph.source[route], amount
    if state.way[source, period] == BOUGHT:
        left -= min(left, _route_room(graph, state, route, period))
        _carry(graph, state, route, period, amount - left)
    while left > graph.noise and _route_room(graph, state, route, period) > graph.noise:
        _label_stores(graph, prices, state, place % graph.items, period)
        if state.price[source, period] == np.inf:
            break
        left -= _deliver(graph, prices, state, route, period, left)
    _receive(state, place, period, amount)
    return left <= graph.noise


@inner
def _cheapest_delivery(
    graph: Graph, prices: Prices, state: State, item: int, period: int, wanted: np.ndarray
) -> tuple[int, int]:
    """The (route, place) of the cheapest delivery of `item`, or -1s. Records its price."""
    state.offer[item], best, lacking = np.inf, (-1, -1), False
    for site in graph.customers:
        if wanted[site * graph.items + item] > graph.noise:
            lacking = True
            break
    if not lacking:
        return best
    if state.stale[item] and _label_stores(graph, prices, state, item, period):
        for customer in range(len(graph.customers)):
            state.quote[item, customer] = -1.0
    state.stale[item] = False
    for customer in range(len(graph.customers)):
        place = graph.customers[customer] * graph.items + item
        # A route that fills up only makes a quote dearer, so a beaten one need not be renewed.
        if state.quote[item, customer] < state.offer[item] and wanted[place] > graph.noise:
            price, route = state.quote[item, customer], state.quoted_route[item, customer]
            if price < 0 or _route_room(graph, state, route, period) <= graph.noise:
                price, route = _cheapest_route(graph, prices, state, place, period)
                state.quote[item, customer], state.quoted_route[item, customer] = price, route
            if price < state.offer[item]:
                state.offer[item], best = price, (route, place)
    return best


@inner
def _label_stores(graph: Graph, prices: Prices, state: State, item: int, end: int) -> bool:
    """Label `item` at every store, up to period `end`. Returns whether a price then changed."""
    start, changed = max(0, end - LOOK_BACK), False
    for period in range(start, end + 1):
        # Old labels could hold each other up around a cycle.
        for site in graph.stores:
            place = site * graph.items + item
            state.old_price[site] = state.price[place, period]
            state.price[place, period], state.way[place, period] = np.inf, HELD
        for _ in range(graph.sweeps):
            improved = False
            for site in graph.stores:
                place = site * graph.items + item
                price, way = _cheapest_way(graph, prices, state, place, period, period > start)
                if price < state.price[place, period]:
                    state.price[place, period], state.way[place, period] = price, way
                    improved = True
            if not improved:
                break
    for site in graph.stores:
        changed |= state.old_price[site] != state.price[site * graph.items + item, end]
    return changed


@inner
def _cheapest_way(
    graph: Graph, prices: Prices, state: State, place: int, period: int, may_hold: bool
) -> tuple[float, int]:
    """The price and the way of one more at `place`: from stock, made, brought or held."""
    if _min_from(state.closing, place, period) > graph.noise:
        return 0.0, IN_STOCK
    if state.room[place, period] <= graph.noise:
        return np.inf, HELD
    price, way = _cheapest_route(graph, prices, state, place, period)
    make = graph.make[place]
    if make >= 0:
        made = prices.new_lot[make, period]
        if state.lots[make, period] > 0:
            made = prices.larger_lot[make, period]
        if made <= price:
            price, way = made, MADE
    if may_hold:
        held = state.price[place, period - 1] + prices.holding[place, period - 1]
        if held < price:
            price, way = held, HELD
    return price, way


@inner
def _cheapest_route(
    graph: Graph, prices: Prices, state: State, place: int, period: int
) -> tuple[float, int]:
    """The price and the index of the cheapest route with room into `place`, or (inf, HELD)."""
    least, best = np.inf, HELD
    for route in range(graph.first[place], graph.first[place + 1]):
        price = prices.moving[route, period] + state.price[graph.source[route], period]
        if price < least and _route_room(graph, state, route, period) > graph.noise:
            least, best = price, route
    return least, best


@inner
def _route_room(graph: Graph, state: State, route: int, period: int) -> float:
    """How much more a route can take, by its lane and by the Throughput of its origin."""
    room, weight = state.lane_room[graph.lane[route], period], graph.weight[route]
    if weight > 0:
        room = min(room, state.throughput_left[graph.origin[route], period] / weight)
    return room


@inner
def _deliver(
    graph: Graph, prices: Prices, state: State, last: int, period: int, amount: float
) -> float:
    """Send up to `amount` along the cheapest path ending in route `last`. Returns how much."""
    route, when = last, period
    while route >= 0:
        amount = min(amount, _route_room(graph, state, route, when))
        place, drawn = graph.source[route], when
        while state.way[place, when] == HELD:
            amount = min(amount, state.room[place, when])
            when -= 1
        route = state.way[place, when]
        there = (
            _min_from(state.closing, place, when) if route == IN_STOCK else state.room[place, when]
        )
        amount = min(amount, there)
    if amount <= graph.noise:
        return 0.0
    if route == MADE:
        state.stale[place % graph.items] |= state.lots[graph.make[place], when] == 0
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
            amount = min(lacking, room, _route_room(graph, state, route, when))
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
    """Add `amount` to a route's flow, and take it off its lane's room and its Throughput."""
    state.flows[route, period] += amount
    state.lane_room[graph.lane[route], period] -= amount
    state.throughput_left[graph.origin[route], period] -= amount * graph.weight[route]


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
