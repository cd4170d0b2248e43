"""A lower bound on what one material costs, with its warehouses pooled and its stock at a price.

The quantity bought so far moves on a lattice. An offer's own running total is rounded down to
it, so each batch takes the step count just below or just above its size, and pays for just those.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from solvers.engines.kernels.compiling import entry, inner, record

ORDER_OPTION = record(
    "batch_size unit_price unit_cost surcharge fee min_batches max_batches taken",
    "day offer ordered is_whole",
)
"""An order at one price break that could be released on `day`. `surcharge` is the part of its unit
cost that the offer's cheapest option lacks. A traced solve sets `taken`, the quantity. Unless it
`is_whole`, other rows of its line may meet the minimum and pay the fee."""
DAY = record(
    "low high most needed safety stock_price backlog_price ahead_price buffer_price stock backlog",
    "perishes",
)
"""Stock less backlog is the quantity bought plus `low` to `high`, and at most `most`. Where a
material `perishes`, what was bought may be thrown away. `stock` and `backlog` are set by the solve.
"""
MOST_COUNTED = 12
"""A maximum that allows more sizes of order than this is ignored."""


@entry
def solve_lattice(
    options: np.ndarray, days: np.ndarray, step: float, costs: np.ndarray, origins: np.ndarray
) -> tuple[float, float]:
    """One material's least cost and the quantity bought for it, by dynamic programming over days.

    The last point stands for all quantities above it. Fills each day's `stock` and `backlog`.
    `costs` [2, point] and `origins` [day + 1, point] are working room. With one more row of
    `origins` for each option, the solve is traced.
    """
    top, spare, option = costs.shape[1] - 1, days.size, 0
    is_traced = origins.shape[0] > spare + 1
    for point in range(top + 1):
        costs[0, point] = math.inf
    costs[0, 0] = 0.0
    for row in range(origins.shape[0]):
        for point in range(top + 1):
            origins[row, point] = point
    for today in range(days.size):
        while option < options.size and options[option].day == today:
            own = origins[spare + 1 + option if is_traced else today]
            _apply_option(options[option], step, costs[0], costs[1], own, origins[spare])
            option += 1
        for point in range(top - 1 if days[today].perishes else -1, -1, -1):
            if costs[0, point + 1] < costs[0, point]:
                costs[0, point], origins[today, point] = (
                    costs[0, point + 1],
                    origins[today, point + 1],
                )
        ideal = _cheapest_net_stock(days[today])
        for point in range(top + 1):
            if point and point * step + days[today].low > days[today].most:
                costs[0, point] = math.inf
            elif costs[0, point] < math.inf:
                costs[0, point] += _cost_at_point(days[today], point, top, step, ideal)[0]

    point = 0
    for other in range(top + 1):
        point = other if costs[0, other] < costs[0, point] else point
    least, bought = costs[0, point], point * step
    for today in range(days.size - 1, -1, -1):
        day = days[today]
        _, day.stock, day.backlog = _cost_at_point(day, point, top, step, _cheapest_net_stock(day))
        point = origins[today, point]
        while is_traced and option and options[option - 1].day == today:
            before, option = origins[spare + option, point], option - 1
            options[option].taken, point = (point - before) * step, before
    return least, bought


@inner
def _apply_option(
    option: Any,
    step: float,
    costs: np.ndarray,
    placed: np.ndarray,
    origins: np.ndarray,
    placed_origins: np.ndarray,
) -> None:
    """Lower each point's cost to the best that any size of this order gives: one knapsack step."""
    top, price = costs.size - 1, option.unit_cost * step
    # A line's steps can overstate it by one, which only the offer's lowest cost evens out.
    fee = option.fee - option.surcharge * step
    counted = option.max_batches - option.min_batches < MOST_COUNTED
    for point in range(top + 1):
        placed[point] = math.inf
    for batches in range(
        int(option.min_batches), int(option.max_batches if counted else option.min_batches) + 1
    ):
        fewer, more = _floor_and_ceiling(batches * option.batch_size / step)
        for steps in range(max(fewer, 1), more + 1):
            _advance_points(costs, origins, placed, placed_origins, steps, fee + steps * price)
    fewer, more = _floor_and_ceiling(option.batch_size / step)
    for point in range(top + 1):
        cost = placed[point]
        if cost < costs[point]:
            costs[point], origins[point] = cost, placed_origins[point]
        if cost < math.inf and not counted:
            for steps in range(max(fewer, 1), more + 1):
                target = min(point + steps, top)
                if cost + steps * price < placed[target]:
                    placed[target], placed_origins[target] = (
                        cost + steps * price,
                        placed_origins[point],
                    )


@inner
def _advance_points(
    costs: np.ndarray,
    origins: np.ndarray,
    placed: np.ndarray,
    placed_origins: np.ndarray,
    steps: int,
    price: float,
) -> None:
    """Let every point of `costs` reach the one `steps` higher in `placed`, for `price`."""
    top = costs.size - 1
    for point in range(top + 1):
        target = min(point + steps, top)
        if costs[point] + price < placed[target]:
            placed[target], placed_origins[target] = costs[point] + price, origins[point]


@inner
def _floor_and_ceiling(exact: float) -> tuple[int, int]:
    """The whole numbers just below and just above, which are one where it is whole."""
    exact = min(exact, 1e15)
    return int(np.floor(exact * (1 + 1e-12))), int(np.ceil(exact * (1 - 1e-12)))


@inner
def _cheapest_net_stock(day: Any) -> float:
    """The net stock at which the day costs least. The cost is convex, so that is at a corner."""
    ideal = 0.0
    for net in (-day.needed, day.safety, day.safety - day.needed):
        if _day_cost(day, net)[0] < _day_cost(day, ideal)[0]:
            ideal = net
    return ideal


@inner
def _cost_at_point(
    day: Any, point: int, top: int, step: float, ideal: float
) -> tuple[float, float, float]:
    """`_day_cost` at the net stock nearest the `ideal` that a lattice point may stand for."""
    net = max(ideal, point * step + day.low)
    return _day_cost(day, net if point == top else min(net, point * step + day.high))


@inner
def _day_cost(day: Any, net: float) -> tuple[float, float, float]:
    """The least cost of a day at a net stock, and the stock and backlog that give it.

    Both can be there at once, if the stock is not trucked.
    """
    best = (math.inf, 0.0, 0.0)
    for wanted in (0.0, day.safety, net + day.needed):
        stock = max(wanted, net, 0.0)
        lacking = stock - net
        backlog = min(lacking, day.needed) if day.backlog_price < day.ahead_price else 0.0
        cost = day.stock_price * stock + day.buffer_price * max(day.safety - stock, 0.0)
        cost += day.backlog_price * backlog + day.ahead_price * (lacking - backlog)
        if cost < best[0]:
            best = (cost, stock, backlog)
    return best
