"""A lower limit on what one material costs, with its warehouses pooled and its stock at a price.

The quantity bought so far moves on a lattice. An offer's own running total is rounded down to
it, so each batch takes the step count just below or just above its size, and pays for just those.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from solvers.engines.kernels.compiling import entry, inner
from solvers.models.replenishment.search.kernels.arrays import record

CHANCE = record("size unit_cost order_cost least most", "day offer")
"""An order that could be released on `day`."""
DAY = record(
    "low high needed safety stock_price backlog_price ahead_price unsafe_price stock backlog"
)
"""Stock less backlog is the quantity bought plus `low` to `high`. The last two are results."""
MOST_COUNTED = 12
"""A maximum that allows more sizes of order than this is ignored."""


@entry
def least_cost(
    chances: np.ndarray, days: np.ndarray, step: float, costs: np.ndarray, came: np.ndarray
) -> tuple[float, float]:
    """And the quantity bought. The last point stands for all above it.

    `costs` [2, point] and `came` [day + 1, point] are working room.
    """
    top, spare, chance = costs.shape[1] - 1, days.size, 0
    for point in range(top + 1):
        costs[0, point] = math.inf
    costs[0, 0] = 0.0
    for today in range(days.size):
        for point in range(top + 1):
            came[today, point] = point
        while chance < chances.size and chances[chance].day == today:
            _order(chances[chance], step, costs[0], costs[1], came[today], came[spare])
            chance += 1
        ideal = _ideal(days[today])
        for point in range(top + 1):
            if costs[0, point] < math.inf:
                costs[0, point] += _close(days[today], point, top, step, ideal)[0]

    point = 0
    for other in range(top + 1):
        point = other if costs[0, other] < costs[0, point] else point
    least, bought = costs[0, point], point * step
    for today in range(days.size - 1, -1, -1):
        day = days[today]
        _, day.stock, day.backlog = _close(day, point, top, step, _ideal(day))
        point = came[today, point]
    return least, bought


@inner
def _order(
    chance: Any,
    step: float,
    costs: np.ndarray,
    placed: np.ndarray,
    came: np.ndarray,
    placed_came: np.ndarray,
) -> None:
    top, price = costs.size - 1, chance.unit_cost * step
    counted = chance.most - chance.least < MOST_COUNTED
    for point in range(top + 1):
        placed[point] = math.inf
    for batches in range(int(chance.least), int(chance.most if counted else chance.least) + 1):
        fewer, more = _steps(batches * chance.size / step)
        for steps in range(fewer, more + 1):
            _move(costs, came, placed, placed_came, steps, chance.order_cost + steps * price)
    fewer, more = _steps(chance.size / step)
    for point in range(top + 1):
        cost = placed[point]
        if cost < costs[point]:
            costs[point], came[point] = cost, placed_came[point]
        if cost < math.inf and not counted:
            for steps in range(max(fewer, 1), more + 1):
                target = min(point + steps, top)
                if cost + steps * price < placed[target]:
                    placed[target], placed_came[target] = cost + steps * price, placed_came[point]


@inner
def _move(
    costs: np.ndarray,
    came: np.ndarray,
    placed: np.ndarray,
    placed_came: np.ndarray,
    steps: int,
    price: float,
) -> None:
    top = costs.size - 1
    for point in range(top + 1):
        target = min(point + steps, top)
        if costs[point] + price < placed[target]:
            placed[target], placed_came[target] = costs[point] + price, came[point]


@inner
def _steps(exact: float) -> tuple[int, int]:
    exact = min(exact, 1e15)
    return int(np.floor(exact * (1 + 1e-12))), int(np.ceil(exact * (1 - 1e-12)))


@inner
def _ideal(day: Any) -> float:
    """The day's cost is convex in the net stock, so it is least at one of its corners."""
    ideal = 0.0
    for net in (-day.needed, day.safety, day.safety - day.needed):
        if _day_cost(day, net)[0] < _day_cost(day, ideal)[0]:
            ideal = net
    return ideal


@inner
def _close(day: Any, point: int, top: int, step: float, ideal: float) -> tuple[float, float, float]:
    net = max(ideal, point * step + day.low)
    return _day_cost(day, net if point == top else min(net, point * step + day.high))


@inner
def _day_cost(day: Any, net: float) -> tuple[float, float, float]:
    """With its stock and backlog. Both can be there at once, if the stock is not trucked."""
    best = (math.inf, 0.0, 0.0)
    for wanted in (0.0, day.safety, net + day.needed):
        stock = max(wanted, net, 0.0)
        lacking = stock - net
        backlog = min(lacking, day.needed) if day.backlog_price < day.ahead_price else 0.0
        cost = day.stock_price * stock + day.unsafe_price * max(day.safety - stock, 0.0)
        cost += day.backlog_price * backlog + day.ahead_price * (lacking - backlog)
        if cost < best[0]:
            best = (cost, stock, backlog)
    return best
