"""Finds the locked or frozen rows that no plan can keep, and says why."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, SolveLimits
from solvers.models.replenishment.milp.formulation import Formulation
from solvers.models.replenishment.milp.variable_bounds import variable_bounds
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import simulate
from solvers.models.replenishment.terms.base import order_breach, transfer_breach
from solvers.models.replenishment.terms.catalogue import TERMS

MENDABLE = ("Minimum batches", "Minimum order value", "Stock available", "Transfer multiple")
"""Other rows can often mend these, so they are the last to be blamed."""


def unrepairable_rows(plant: Plant) -> tuple[BrokenRule, ...]:
    """The breaches by fixed rows that plainly no other row can mend. It takes no solver."""
    if not len(plant.fixed.orders) and not len(plant.fixed.transfers):
        return ()
    fixed = simulate(plant, plant.fixed)
    return tuple(breach for term in TERMS for breach in term.unrepairable(fixed))


def conflicts(plant: Plant, effort: SolveLimits | None = None) -> tuple[BrokenRule, ...]:
    """The fewest locked or frozen rows that must give, each with the rule that it cannot keep.

    Empty where a plan exists, or where the effort did not prove that none does.
    """
    fixed = plant.fixed
    if not evaluate(plant, fixed).broken_rules:
        return ()
    # Buying can help only a material that has such a row, or a purchase order that does.
    involved = np.union1d(plant.material_of(fixed.orders), fixed.transfers.material)
    most = variable_bounds(plant)
    helps = np.isin(plant.offers.material, involved)
    if any(each.minimum.any() for each in plant.tables.resources.values()):
        helps |= np.isin(plant.offers.seller, plant.offers.seller[fixed.orders.offer])
    most.batches[~helps] = 0
    goal = Goal({"dropped": 1})
    formulation = Formulation(plant, goal, most, elastic=True)
    model, plan = formulation.model, formulation.plan
    model.objective("dropped", (1 - plan.kept_orders).sum() + (1 - plan.kept_transfers).sum())
    solution = solve_and_polish(model, goal, effort or SolveLimits())
    if solution.values is None or solution.bound < 1e-3:
        return ()
    return tuple(_blame(plant, formulation.decisions(solution.values)))


def why_no_plan(found: Sequence[BrokenRule]) -> str:
    """The message for a run that ends because these locked or frozen rows cannot be kept."""
    lines = [f"{conflict.table}: {conflict.message}" for conflict in found]
    remedy = "Change or unlock each of these, lower Frozen days, or ease the rule."
    return "\n".join(["No plan can keep every locked or frozen row.", *lines, remedy])


def _blame(plant: Plant, rest: Schedule) -> Iterator[BrokenRule]:
    """For each fixed row that the plan `rest` dropped: the rule that it breaks if put back."""
    orders, transfers, fault = plant.fixed.orders, plant.fixed.transfers, "cannot be kept."
    for index in np.flatnonzero(~np.isin(orders.row, rest.orders.row)).tolist():
        row = Schedule(orders[np.array([index])], Transfers.of())
        yield _with_cause(plant, rest + row, order_breach("Locked", plant, orders, index, fault))
    for index in np.flatnonzero(~np.isin(transfers.row, rest.transfers.row)).tolist():
        row = Schedule(Orders.of(), transfers[np.array([index])])
        yield _with_cause(
            plant, rest + row, transfer_breach("Locked", plant, transfers, index, fault)
        )


def _with_cause(plant: Plant, schedule: Schedule, dropped: BrokenRule) -> BrokenRule:
    """The breach in `schedule` that best explains why the row of `dropped` had to go."""

    def is_another_row(breach: BrokenRule) -> bool:
        return (breach.table, breach.row) != (dropped.table, dropped.row)

    causes = [each for each in evaluate(plant, schedule).broken_rules if each.rule != "Locked"]
    if not causes:
        return dropped
    cause = min(causes, key=lambda breach: (breach.rule in MENDABLE, is_another_row(breach)))
    if is_another_row(cause):
        return replace(dropped, rule=cause.rule, message=f"{dropped.message} {cause.message}")
    return cause
