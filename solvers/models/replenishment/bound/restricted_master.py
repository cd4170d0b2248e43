"""The linear programme of column generation, whose dual values are the next multipliers."""

from __future__ import annotations

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.highs import Solver
from solvers.engines.solving import Goal
from solvers.models.replenishment.bound.master import MasterProblem
from solvers.models.replenishment.bound.pricing import Linking
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.terms.catalogue import TERMS

COST = "cost"
SAFETY_MARGIN = 2e-7
"""The share taken off each part of a bound: twice the tolerance of the LP solver."""
ARTIFICIAL_MARKUP = 4
"""The master's artificial variables cost this many times what a unit of space seems worth."""


class RestrictedMaster:
    """The master problem, with a convex combination of the known ways to buy each material."""

    def __init__(
        self,
        plant: Plant,
        material_group: np.ndarray,
        group: np.ndarray,
        least_price: np.ndarray,
        constant: float,
        is_boxed: bool = False,
    ) -> None:
        """A column is a way to buy one material, or one part's materials. `group` and `least_price`
        have an entry for each of those. That price and `constant` are as in `PricingProblem`.

        If it `is_boxed`, the multipliers stay near the costs of storing, and settle in few rounds.
        """
        sure = Deliveries.of(plant, plant.fixed.orders)
        master = MasterProblem(plant, sure.by_day(plant.shape, sure.release), material_group)
        for term in TERMS:
            term.relax_master(master)
        model, unit, shape = master.model, master.unit, master.stock.shape
        # The two sides may disagree at a high price. That keeps the first rounds solvable.
        dear = _artificial_price(plant, material_group, is_boxed)
        unstored, more_backlog, less_backlog = (
            model.variables(shape, unit=unit[:, None]) for _ in range(3)
        )
        surplus = model.variables(len(unit), unit=unit)
        self._refund_limit = dear * plant.days
        np.minimum.at(self._refund_limit, group, least_price)
        self._rows = Linking(
            model.require("stock", master.stock + unstored >= 0)[group],
            model.require("backlog", master.backlog + more_backlog - less_backlog == 0)[group],
            model.require("bought", surplus >= master.bought, not plant.tables.ship_ahead)[group],
        )
        self._convexity = model.require("convexity", Expression(np.zeros(len(group))) == 1)
        disagreement = (dear[:, None] * (unstored + more_backlog + less_backlog)).sum()
        extra = disagreement + (self._refund_limit * surplus).sum()
        model.objective(COST, master.cost + extra + constant)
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


def _artificial_price(plant: Plant, group: np.ndarray, is_boxed: bool) -> np.ndarray:
    """[group]: more than a unit of space is likely to be worth for a day. If it `is_boxed`, just
    what it can cost to store and to truck."""
    tables, space = plant.tables, plant.materials.space
    price, takes_space = np.zeros(group.max() + 1), space > 0
    penalty = tables.shortage_penalty[takes_space] / space[takes_space]
    if not is_boxed:
        np.maximum.at(price, group[takes_space], penalty)
    usual_load = (space @ plant.requirement).max() or 1.0
    price += tables.trucks.block_price.rate.max() / min(tables.truck_capacity, usual_load)
    storing = tables.space.use_price.rate.max() + tables.space.excess_price.rate.max()
    return (1 if is_boxed else ARTIFICIAL_MARKUP) * (price + storing)
