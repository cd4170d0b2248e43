"""A proven lower bound on total cost, or on avoidable cost on time, by column generation.

The master problem puts prices on stock, and each material answers with its cheapest way to buy at
those prices. At any prices the two sides together cost no more than the best plan (a Lagrangian
bound), so every round is a proof. docs/replenishment-bound.md has the mathematics.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solvers.models.replenishment.bound.order_multipliers import OrderMultipliers
from solvers.models.replenishment.bound.pricing import Linking, PricingCosts, PricingProblem
from solvers.models.replenishment.bound.restricted_master import SAFETY_MARGIN, RestrictedMaster
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.terms.catalogue import TERMS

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


def lower_bounds(plant: Plant) -> Iterator[float]:
    """Lower bounds on the headline cost, one a round. Not each is higher than the one before."""
    materials, warehouses, days = plant.shape
    pricing = pricing_problem(plant)
    points = _affordable_points(pricing, ROUND_WORK)
    holding = np.full((materials, days), plant.tables.space.use_price.rate.min())
    prices, base = Linking(holding, np.zeros_like(holding), np.zeros(materials)), pricing.constant
    multipliers = OrderMultipliers(plant, pricing.options, bool(pricing.refund.any()))
    surcharges, own_side = multipliers.surcharges()
    costs, activity = pricing.solve(prices, surcharges, points)
    yield lagrangian_bound(base, costs, own_side)

    # All materials as one is quick. Each for itself is tighter, where the size allows it.
    columns = [(costs - activity.worth(prices), activity)]
    best = base + costs.sum()
    for groups in (1, materials) if 1 < materials <= MOST_CELLS / (warehouses * days) else (1,):
        group = np.arange(materials) % groups
        master = RestrictedMaster(plant, group, group, pricing.least_price, pricing.constant)
        for column in columns:
            master.add_columns(*column)
        for _ in range(MOST_ROUNDS):
            if (solved := master.solve()) is None:
                break
            ceiling, new_base, new_prices = solved
            costs, activity = pricing.solve(new_prices, surcharges, points)
            yield lagrangian_bound(new_base, costs, own_side)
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
            yield lagrangian_bound(base, costs, own_side)
        multipliers.step(bound, unit_costs)
        if multipliers.settled:
            break

    if (finest := _affordable_points(pricing, LAST_WORK)) > points or multipliers:
        yield lagrangian_bound(base, pricing.solve(prices, surcharges, finest)[0], own_side)


def pricing_problem(plant: Plant) -> PricingProblem:
    """The plant's pricing, at the costs that its terms charge."""
    costs = PricingCosts(plant)
    for term in TERMS:
        term.relax_pricing(plant, costs)
    return PricingProblem(plant, costs)


def _affordable_points(pricing: PricingProblem, work: int) -> int:
    """The largest size of lattice on which one pricing of all materials takes at most `work`."""
    points = FEWEST_POINTS
    while points < MOST_POINTS and pricing.work(2 * points) <= work:
        points *= 2
    return points


def lagrangian_bound(base: float, buying: np.ndarray, ordering: float) -> float:
    """The own costs of the master, each material and the resources that orders use, all at the
    same multipliers, less a safety margin."""
    margin = SAFETY_MARGIN * (abs(base) + np.abs(buying).sum() + abs(ordering))
    return max(float(base + buying.sum() + ordering - margin), 0.0)
