"""The arrays on which the kernel works. A place is an item at a site: site × items + item."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

HELD, IN_STOCK, MADE, BOUGHT = -1, -2, -3, -4
"""How goods come to be at a place, where they do not come along a route."""


class Graph(NamedTuple):
    """The network as flat arrays, with the routes sorted by the place that they lead to."""

    items: int
    noise: float
    first: np.ndarray
    """[place + 1]: where the routes that lead to it start."""
    source: np.ndarray
    lane: np.ndarray
    origin: np.ndarray
    weight: np.ndarray
    """All four [route]. The source is a place, and the origin its site."""
    make: np.ndarray
    """[place]: its production route, or -1."""
    recipes: np.ndarray
    minimum_lot: np.ndarray
    maximum_lot: np.ndarray
    stores: np.ndarray
    """The open plants, and then the open depots."""
    customers: np.ndarray
    sweeps: int
    """The most passes of Bellman-Ford over the stores: 1 unless a lane stays inside an echelon."""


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
    throughput_left: np.ndarray
    """[site, period]"""
    room: np.ndarray
    closing: np.ndarray
    price: np.ndarray
    way: np.ndarray
    """[place, period]: the cheapest way to have one more there, as a route or a constant above."""
    old_price: np.ndarray
    """[site]: room for the prices of one item and period, while they are worked out again."""
    offer: np.ndarray
    """[item]: the price of its cheapest delivery, when last looked at."""
    stale: np.ndarray
    """[item]: its labels must be worked out again."""
    quote: np.ndarray
    quoted_route: np.ndarray
    """[item, customer]: the cheapest delivery when last looked at, and -1 for no price yet."""
    bought: np.ndarray
    bought_amount: np.ndarray
    """A purchase's route, place and period, and its amount, kept until its lot is certain."""
