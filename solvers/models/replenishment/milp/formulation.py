"""The whole problem as one mixed-integer linear model, and the way to and from a schedule."""

from __future__ import annotations

import numpy as np

from solvers.core.plan import round_significant
from solvers.engines.expression import Expression
from solvers.engines.solving import Goal
from solvers.models.replenishment.milp.linear_plan import LinearPlan
from solvers.models.replenishment.milp.rolling_axes import rolling_axes
from solvers.models.replenishment.milp.variable_bounds import (
    VariableBounds,
    batches_by_cell,
    variable_bounds,
)
from solvers.models.replenishment.problem.axes import TOTAL
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.terms.catalogue import TERMS


class Formulation:
    """A solution's costs are never below its schedule's, and equal them where they are minimised.

    With no `goal` it serves any. With one, it often needs far fewer binaries. It knows of no
    deviations: its rules hold for any plant, but its rolling axes only for one that `is_certain`.
    """

    def __init__(
        self,
        plant: Plant,
        goal: Goal | None = None,
        bounds: VariableBounds | None = None,
        elastic: bool = False,
    ) -> None:
        self.plant = plant
        self.plan = plan = LinearPlan(plant, bounds or variable_bounds(plant), goal, elastic)
        self.model = plan.model
        for term in TERMS:
            term.formulate(plan)
        for axis in np.flatnonzero(plant.axes.in_total).tolist():
            plan.charged[TOTAL] += plan.charged[axis]
        for axis, amount in rolling_axes(plan).items() if plant.rolling else ():
            plan.charged[axis] = amount
        for key, amount in zip(plant.axes.keys, plan.charged, strict=True):
            self.model.objective(key, amount)

    def decisions(self, values: np.ndarray) -> Schedule:
        """The plan that a solution stands for, without the solver's noise."""
        plant, plan = self.plant, self.plan
        batches = np.round(plan.added_batches.value(values))
        offer, warehouse, day = cells = np.nonzero(batches)
        shipped = plan.added_shipped.value(values)
        shipped[shipped <= plant.tolerance[:, None, None] / plant.days] = 0.0
        shipped[shipped > 0] = [round_significant(each) for each in shipped[shipped > 0]]
        kept = Schedule(
            plant.fixed.orders[plan.kept_orders.value(values) > 0.5],
            plant.fixed.transfers[plan.kept_transfers.value(values) > 0.5],
        )
        orders = Orders.of(offer, day, warehouse, batches[cells])
        return kept + Schedule(orders, Transfers.from_array(shipped))

    def start_values(self, schedule: Schedule) -> list[tuple[Expression, np.ndarray]]:
        """The blocks of variables that define a plan, each with its values in `schedule`."""
        plant, fixed = self.plant, self.plant.fixed
        batches = batches_by_cell(plant, schedule.orders) - batches_by_cell(plant, fixed.orders)
        shipped = schedule.transfers.as_array(plant.shape) - fixed.transfers.as_array(plant.shape)
        return [(self.plan.added_batches, batches), (self.plan.added_shipped, shipped)]
