"""The whole problem as one mixed-integer linear model, and the way to and from a schedule."""

from __future__ import annotations

import numpy as np

from solvers.core.plan import round_significant
from solvers.engines.expression import Expression
from solvers.engines.linear import power_of_two
from solvers.engines.solving import Goal
from solvers.models.replenishment.ceilings import Ceilings, batches_by_cell, ceilings
from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.linear_plan import LinearPlan
from solvers.models.replenishment.objectives import BUFFER, SHORTAGE, TOTAL, objectives
from solvers.models.replenishment.rules.catalogue import RULES
from solvers.models.replenishment.schedule import Orders, Schedule, Transfers

KEYS = tuple(objective.key for objective in objectives(""))
"""The model's objectives: the six costs, and their total."""


class Formulation:
    """A solution's costs are never below its schedule's, and equal them where they are minimised.

    With no `goal` it serves any. With one, it often needs far fewer switches.
    """

    def __init__(
        self,
        plant: Plant,
        goal: Goal | None = None,
        most: Ceilings | None = None,
        elastic: bool = False,
    ) -> None:
        self.plant = plant
        self.plan = plan = LinearPlan(plant, most or ceilings(plant), elastic)
        self.model = plan.model
        for rule in RULES:
            rule.constrain(plant, plan)
        warehouses, penalty = plant.warehouses, plant.materials.shortage_penalty
        costs = [
            _order_cost(plant, plan),
            (plan.space * warehouses.holding_cost[:, None]).sum(),
            (plan.trucks * warehouses.truck_cost[:, None]).sum(),
            (plan.short[:, MAIN] * penalty[:, None]).sum(),
            _overflow_cost(plant, plan),
            _shipped_ahead_cost(plant, plan) + _safety_cost(plant, plan, goal),
        ]
        for key, cost in zip(KEYS, [*costs, sum(costs, Expression(0.0))], strict=True):
            self.model.objective(key, cost)

    def decisions(self, values: np.ndarray) -> Schedule:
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


def _order_cost(plant: Plant, plan: LinearPlan) -> Expression:
    batches = plan.batches * plant.offers.batch_price[:, None, None]
    return batches.sum() + (plan.placed * plant.offers.order_cost[:, None]).sum()


def _overflow_cost(plant: Plant, plan: LinearPlan) -> Expression:
    warehouses = plant.warehouses
    priced = np.isfinite(warehouses.capacity) & (warehouses.overflow_cost > 0)
    excess = plan.space[priced] - warehouses.capacity[priced, None]
    unit = power_of_two((plant.materials.space * plan.unit.ravel()).max())
    overflow = plan.model.positive_part("Overflow", excess, exact=False, unit=unit)
    return (overflow * warehouses.overflow_cost[priced, None]).sum()


def _shipped_ahead_cost(plant: Plant, plan: LinearPlan) -> Expression:
    rate = plant.materials.shortage_penalty[:, None] * plant.warehouses.shortage_factor[MAIN + 1 :]
    return (plan.short[:, MAIN + 1 :] * rate[:, :, None]).sum()


def _safety_cost(plant: Plant, plan: LinearPlan, goal: Goal | None) -> Expression:
    rate = plant.safety_factor * plant.materials.shortage_penalty[:, None]
    priced = (plant.safety_stock > 0) & (rate > 0)
    below = plan.model.variables(priced.shape, 0, plant.safety_stock * priced, unit=plan.unit[:, 0])
    on_hand = plan.on_hand.sum(axis=1)
    plan.model.require("Safety stock", below + on_hand >= plant.safety_stock, priced)
    # Stock on hand beside an equal backlog would pass for safety stock.
    tempting = plant.ship_ahead & (plant.warehouses.shortage_factor < plant.safety_factor)
    tempting[MAIN] = goal is None or _prefers_backlog(goal, plant.safety_factor)
    where = priced[:, None] & tempting[:, None]
    plan.model.complementary("Stock or backlog", plan.on_hand, plan.short, where)
    return (below * rate).sum()


def _prefers_backlog(goal: Goal, safety_factor: float) -> bool:
    """Could it pay to owe production one unit more, and be one unit nearer the safety stock?"""
    shortage, buffer, total = (goal.weights.get(KEYS[at], 0.0) for at in (SHORTAGE, BUFFER, TOTAL))
    limited = {limit.key for limit in goal.limits}
    return (
        shortage + total < safety_factor * (buffer + total)
        or KEYS[BUFFER] in limited
        or (KEYS[TOTAL] in limited and safety_factor > 1)
    )
