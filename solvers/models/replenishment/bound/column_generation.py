"""A proven lower bound on total cost, or on avoidable cost on time, by column generation.

The master problem puts prices on stock, and each material answers with its cheapest way to buy at
those prices. At any prices the two sides together cost no more than the best plan (a Lagrangian
bound), so every round is a proof. docs/replenishment-bound.md has the mathematics.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.highs import Solver
from solvers.engines.solving import Goal
from solvers.models.replenishment.bound.master import MasterProblem
from solvers.models.replenishment.bound.order_multipliers import OrderMultipliers
from solvers.models.replenishment.bound.pricing import Linking, PricingCosts, PricingProblem
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.terms.catalogue import TERMS

COST = "cost"
FEWEST_POINTS, MOST_POINTS = 256, 16_384
"""On the lattice of a material whose batch sizes have no handy common divisor."""
ROUND_WORK, LAST_WORK = 8_000_000, 300_000_000
"""Lattice points visited in each round, and in the last pricing on a finer lattice."""
MULTIPLIER_WORK, MULTIPLIER_ROUNDS = 400_000_000, (20, 150)
"""Lattice points visited by the subgradient method, and its fewest and most rounds."""
MOST_CELLS = 5000
"""With more materials × warehouses × days, the master keeps all materials in one group."""
MOST_ROUNDS, CLOSE_ENOUGH = 30, 1e-4
"""The rounds end after so many, or once the bound is within this share of the master's value."""
SAFETY_MARGIN = 2e-7
"""The share taken off each part of a bound: twice the tolerance of the LP solver."""
ARTIFICIAL_MARKUP = 4
"""The master's artificial variables cost this many times what a unit of space seems worth."""


def lower_bounds(plant: Plant) -> Iterator[float]:
    """Lower bounds on the headline cost, one a round. Not each is higher than the one before."""
    materials, warehouses, days = plant.shape
    term_costs = PricingCosts(plant)
    for term in TERMS:
        term.relax_pricing(plant, term_costs)
    pricing = PricingProblem(plant, term_costs)
    points = _affordable_points(pricing, ROUND_WORK)
    holding = np.full((materials, days), plant.tables.space.use_price.rate.min())
    prices, base = Linking(holding, np.zeros_like(holding), np.zeros(materials)), pricing.constant
    multipliers = OrderMultipliers(plant, pricing.options, bool(pricing.refund.any()))
    surcharges, own_side = multipliers.surcharges()
    costs, activity = pricing.solve(prices, surcharges, points)
    yield _lagrangian_bound(base, costs, own_side)

    # All materials as one is quick. Each for itself is tighter, where the size allows it.
    columns = [(costs - activity.worth(prices), activity)]
    best = base + costs.sum()
    for groups in (1, materials) if 1 < materials <= MOST_CELLS / (warehouses * days) else (1,):
        master = _RestrictedMaster(plant, pricing, np.arange(materials) % groups)
        for column in columns:
            master.add_columns(*column)
        for _ in range(MOST_ROUNDS):
            if (solved := master.solve()) is None:
                break
            ceiling, new_base, new_prices = solved
            costs, activity = pricing.solve(new_prices, surcharges, points)
            yield _lagrangian_bound(new_base, costs, own_side)
            if new_base + costs.sum() > best:
                best, base, prices = new_base + costs.sum(), new_base, new_prices
            if ceiling - best <= CLOSE_ENOUGH * abs(best):
                break
            columns.append((costs - activity.worth(new_prices), activity))
            master.add_columns(*columns[-1])

    best, unit_costs = -np.inf, pricing.net_unit_costs(prices)
    rounds = np.clip(MULTIPLIER_WORK // max(pricing.work(FEWEST_POINTS), 1), *MULTIPLIER_ROUNDS)
    for _ in range(rounds if multipliers else 0):
        tried, tried_side = multipliers.surcharges()
        costs = pricing.solve(prices, tried, FEWEST_POINTS, traced=True)[0]
        if (bound := base + costs.sum() + tried_side) > best:
            best, surcharges, own_side = bound, tried, tried_side
            yield _lagrangian_bound(base, costs, own_side)
        multipliers.step(bound, unit_costs)
        if multipliers.settled:
            break

    if (finest := _affordable_points(pricing, LAST_WORK)) > points or multipliers:
        yield _lagrangian_bound(base, pricing.solve(prices, surcharges, finest)[0], own_side)


def _affordable_points(pricing: PricingProblem, work: int) -> int:
    """The largest size of lattice on which one pricing of all materials takes at most `work`."""
    points = FEWEST_POINTS
    while points < MOST_POINTS and pricing.work(2 * points) <= work:
        points *= 2
    return points


def _lagrangian_bound(base: float, buying: np.ndarray, ordering: float) -> float:
    """The own costs of the master, each material and the resources that orders use, all at the
    same multipliers, less a safety margin."""
    margin = SAFETY_MARGIN * (abs(base) + np.abs(buying).sum() + abs(ordering))
    return max(float(base + buying.sum() + ordering - margin), 0.0)


class _RestrictedMaster:
    """The master problem, with a convex combination of the known ways to buy each material."""

    def __init__(self, plant: Plant, pricing: PricingProblem, group: np.ndarray) -> None:
        master = MasterProblem(plant, pricing.supply, group)
        for term in TERMS:
            term.relax_master(master)
        model, unit, shape = master.model, master.unit, master.stock.shape
        # The two sides may disagree at a high price. That keeps the first rounds solvable.
        dear = _artificial_price(plant, group)
        unstored, more_backlog, less_backlog = (
            model.variables(shape, unit=unit[:, None]) for _ in range(3)
        )
        surplus = model.variables(len(unit), unit=unit)
        self._refund_limit = dear * plant.days
        np.minimum.at(self._refund_limit, group, pricing.least_price)
        self._rows = Linking(
            model.require("stock", master.stock + unstored >= 0)[group],
            model.require("backlog", master.backlog + more_backlog - less_backlog == 0)[group],
            model.require("bought", surplus >= master.bought, not plant.tables.ship_ahead)[group],
        )
        self._convexity = model.require("convexity", Expression(np.zeros(len(group))) == 1)
        disagreement = (dear[:, None] * (unstored + more_backlog + less_backlog)).sum()
        extra = disagreement + (self._refund_limit * surplus).sum()
        model.objective(COST, master.cost + extra + pricing.constant)
        self._group, self._solver = group, Solver(model)

    def add_columns(self, costs: np.ndarray, activity: Linking) -> None:
        """Add one way to buy for each material, with its own cost and its activities."""
        rows, ones = self._rows, np.ones(len(costs))
        self._solver.add_columns(
            {COST: costs},
            np.column_stack([rows.stock, rows.backlog, rows.bought, self._convexity]),
            np.column_stack([-activity.stock, -activity.backlog, activity.bought, ones]),
        )

    def solve(self) -> tuple[float, float, Linking] | None:
        """The LP's value, which no later bound can pass; the master's own part of the Lagrangian;
        and the dual prices. None where the solver proves nothing."""
        solution, rows = self._solver.solve(Goal({COST: 1.0})), self._rows
        if (duals := solution.duals) is None or np.isinf(value := solution.bound):
            return None
        refund = np.where(rows.bought >= 0, duals[rows.bought], 0.0)
        prices = Linking(
            np.maximum(duals[rows.stock], 0),
            duals[rows.backlog],
            np.clip(refund, 0, self._refund_limit[self._group]),
        )
        return value, value - SAFETY_MARGIN * abs(value) - duals[self._convexity].sum(), prices


def _artificial_price(plant: Plant, group: np.ndarray) -> np.ndarray:
    """[group]: more than a unit of space is likely to be worth for a day."""
    tables, space = plant.tables, plant.materials.space
    price, takes_space = np.zeros(group.max() + 1), space > 0
    penalty = tables.shortage_penalty[takes_space] / space[takes_space]
    np.maximum.at(price, group[takes_space], penalty)
    usual_load = (space @ plant.requirement).max() or 1.0
    price += tables.trucks.block_price.rate.max() / min(tables.truck_capacity, usual_load)
    storing = tables.space.use_price.rate.max() + tables.space.excess_price.rate.max()
    return ARTIFICIAL_MARKUP * (price + storing)
