"""A support warehouse ships only what it has, or with Ship ahead of stock pays a penalty."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.core.schema import SETTINGS, Column, Kind
from solvers.core.wording import amount
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.axes import BUFFER
from solvers.models.replenishment.problem.lots import SUPPORT
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.simulate import Simulation, summed
from solvers.models.replenishment.terms.base import Charge, Term, transfer_breach, warehouse_rows

if TYPE_CHECKING:
    from solvers.models.replenishment.bound.pricing import PricingCosts
    from solvers.models.replenishment.milp.linear_plan import LinearPlan

FORBIDDEN_FACTOR = 1e6
"""Times the shortage penalty. For a lower bound, very dear serves as well as forbidden."""


class ShipAhead(Term):
    columns: ClassVar = {
        SETTINGS: (
            Column(
                "Ship ahead of stock",
                Kind.YES_NO,
                "Lets support warehouses ship what they do not have yet, as the published model "
                "does.",
                default=False,
            ),
        ),
        "Warehouses": (
            Column(
                "Shortage factor",
                Kind.NUMBER,
                "With Ship ahead of stock: the share of the shortage penalty for its negative "
                "stock.",
                default=1,
                minimum=0,
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Whether shipping ahead is allowed, and each warehouse's factor on the penalty."""
        plant.tables.ship_ahead = bool(book.setting("Ship ahead of stock"))
        plant.tables.ship_ahead_factor = numbers(warehouse_rows(book, plant)["Shortage factor"], 1)

    def charges(self, simulation: Simulation) -> Iterator[Charge]:
        """The penalty on negative stock in support warehouses, in Buffer shortage."""
        tables = simulation.plant.tables
        penalties = summed(tables.shortage_penalty, simulation.short[..., SUPPORT, :])
        yield BUFFER, tables.ship_ahead_factor[SUPPORT] @ penalties

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """Each transfer that leaves its warehouse below zero, unless that is allowed."""
        plant, rows = simulation.plant, simulation.schedule.transfers
        lacking = simulation.short[rows.material, rows.warehouse, rows.day]
        for index in np.flatnonzero((lacking > 0) & (not plant.tables.ship_ahead)).tolist():
            fault = f"takes {amount(lacking[index])} more than the warehouse has available."
            yield transfer_breach("Stock available", plant, rows, index, fault)

    def unrepairable(self, fixed: Simulation) -> Iterator[BrokenRule]:
        """The fixed transfers that overdraw a warehouse before a new order can reach it."""
        plant, rows = fixed.plant, fixed.schedule.transfers
        releases = np.where(
            plant.tables.can_order[:, None], timing.release_table(plant), plant.days
        )
        first = np.full(plant.shape[:2], plant.days)
        np.minimum.at(first, plant.offers.material, releases.min(axis=2))
        first[~plant.tables.may_store] = plant.days
        too_soon = rows[rows.day < first[rows.material, rows.warehouse]]
        return self.broken(replace(fixed, schedule=Schedule(fixed.schedule.orders, too_soon)))

    def violation(self, simulation: Simulation) -> np.ndarray:
        """[plan]: the negative stock of support warehouses, unless that is allowed."""
        lacking = simulation.short[..., SUPPORT, :].sum(axis=(-3, -2, -1))
        return np.asarray(lacking * (not simulation.plant.tables.ship_ahead))

    def formulate(self, plan: LinearPlan) -> None:
        """A support warehouse's negative stock is zero, or else is charged."""
        tables, is_support = plan.plant.tables, np.arange(plan.plant.shape[1]) != MAIN
        if not tables.ship_ahead:
            plan.forbid("Stock available", plan.short, is_support[:, None])
        rate = tables.shortage_penalty[:, None] * tables.ship_ahead_factor[SUPPORT]
        plan.charge(BUFFER, plan.short[:, SUPPORT] * rate[:, :, None])

    def relax_pricing(self, plant: Plant, costs: PricingCosts) -> None:
        """Give pricing the lowest price of a unit shipped ahead for a day."""
        tables, factors = plant.tables, plant.tables.ship_ahead_factor[SUPPORT]
        factor = factors.min() if tables.ship_ahead and len(factors) else FORBIDDEN_FACTOR
        costs.days["ahead_price"] = tables.shortage_penalty[:, None] * factor
