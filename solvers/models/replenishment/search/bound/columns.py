"""A proven lower bound on total cost, by column generation.

Placement puts prices on stock, and each material answers with its cheapest way to buy at those
prices. At any prices the two sides together cost no more than the best plan, so every round is a
proof, and later rounds are tighter.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.highs import Solver
from solvers.engines.solving import Goal
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.search.bound.placement import Placement
from solvers.models.replenishment.search.bound.purchases import Purchases, Usage

COST = "cost"
FEWEST_POINTS, MOST_POINTS = 256, 16_384
"""On the lattice of a material whose batch sizes have no handy common divisor."""
ROUND_WORK, LAST_WORK = 8_000_000, 300_000_000
MOST_CELLS = 5000
"""Of groups × warehouses × days."""
MOST_ROUNDS = 30
CLOSE_ENOUGH = 1e-4
SOLVER_DOUBT = 2e-7


def lower_bounds(plant: Plant) -> Iterator[float]:
    """Each is proven, though not each is higher than the one before."""
    materials, warehouses, days = plant.shape
    purchases = Purchases(plant)
    points = _points(purchases, ROUND_WORK)
    rent = np.full((materials, days), plant.warehouses.holding_cost.min())
    prices, placing = Usage(rent, np.zeros_like(rent), np.zeros(materials)), purchases.fixed_cost
    costs, usage = purchases.cheapest(prices, points)
    yield _proven(placing, costs)

    # All materials as one is quick. Each for itself is tighter, where the size allows it.
    ways = [(costs - usage.worth(prices), usage)]
    best = placing + costs.sum()
    for groups in (1, materials) if 1 < materials <= MOST_CELLS / (warehouses * days) else (1,):
        master = _Master(plant, purchases, np.arange(materials) % groups)
        for way in ways:
            master.add(*way)
        for _ in range(MOST_ROUNDS):
            if (answer := master.solve()) is None:
                break
            ceiling, new_placing, new_prices = answer
            costs, usage = purchases.cheapest(new_prices, points)
            yield _proven(new_placing, costs)
            if new_placing + costs.sum() > best:
                best, placing, prices = new_placing + costs.sum(), new_placing, new_prices
            if ceiling - best <= CLOSE_ENOUGH * abs(best):
                break
            ways.append((costs - usage.worth(new_prices), usage))
            master.add(*ways[-1])

    if (finest := _points(purchases, LAST_WORK)) > points:
        yield _proven(placing, purchases.cheapest(prices, finest)[0])


def _points(purchases: Purchases, work: int) -> int:
    points = FEWEST_POINTS
    while points < MOST_POINTS and purchases.work(2 * points) <= work:
        points *= 2
    return points


def _proven(placing: float, buying: np.ndarray) -> float:
    doubt = SOLVER_DOUBT * (abs(placing) + np.abs(buying).sum())
    return max(float(placing + buying.sum() - doubt), 0.0)


class _Master:
    """Placement, with a blend of the known ways to buy each material."""

    def __init__(self, plant: Plant, purchases: Purchases, group: np.ndarray) -> None:
        placement = Placement(plant, purchases.supply, group)
        model, unit, shape = placement.model, placement.unit, placement.stock.shape
        # The two sides may disagree at a high price. That keeps the first rounds solvable.
        dear = _dear(plant, group)
        unstored, more_backlog, less_backlog = (
            model.variables(shape, unit=unit[:, None]) for _ in range(3)
        )
        surplus = model.variables(len(unit), unit=unit)
        self._refund_limit = dear * plant.days
        np.minimum.at(self._refund_limit, group, purchases.least_price)
        self._rows = Usage(
            model.require("stock", placement.stock + unstored >= 0)[group],
            model.require("backlog", placement.backlog + more_backlog - less_backlog == 0)[group],
            model.require("bought", surplus >= placement.bought, not plant.ship_ahead)[group],
        )
        self._blends = model.require("one way", Expression(np.zeros(len(group))) == 1)
        disagreement = (dear[:, None] * (unstored + more_backlog + less_backlog)).sum()
        extra = disagreement + (self._refund_limit * surplus).sum()
        model.objective(COST, placement.cost + extra + purchases.fixed_cost)
        self._group, self._solver = group, Solver(model)

    def add(self, costs: np.ndarray, usage: Usage) -> None:
        rows = self._rows
        self._solver.add_columns(
            {COST: costs},
            np.column_stack([rows.stock, rows.backlog, rows.bought, self._blends]),
            np.column_stack([-usage.stock, -usage.backlog, usage.bought, np.ones(len(costs))]),
        )

    def solve(self) -> tuple[float, float, Usage] | None:
        """What no later round can pass, placement's own cost at the new prices, and those."""
        solution, rows = self._solver.solve(Goal({COST: 1.0})), self._rows
        if (duals := solution.duals) is None or np.isinf(solution.bound):
            return None
        refund = np.where(rows.bought >= 0, duals[rows.bought], 0.0)
        prices = Usage(
            np.maximum(duals[rows.stock], 0),
            duals[rows.backlog],
            np.clip(refund, 0, self._refund_limit[self._group]),
        )
        own = solution.bound - SOLVER_DOUBT * abs(solution.bound) - duals[self._blends].sum()
        return solution.objective, own, prices


def _dear(plant: Plant, group: np.ndarray) -> np.ndarray:
    """[group]: more than a unit of space is likely to be worth for a day."""
    warehouses, materials = plant.warehouses, plant.materials
    takes_space = materials.space > 0
    dear = np.zeros(group.max() + 1)
    penalty = materials.shortage_penalty[takes_space] / materials.space[takes_space]
    np.maximum.at(dear, group[takes_space], penalty)
    usual_load = (materials.space @ plant.requirement).max() or 1.0
    dear += warehouses.truck_cost.max() / min(plant.truck_capacity, usual_load)
    return 4 * (dear + warehouses.holding_cost.max() + warehouses.overflow_cost.max())
