"""Each unit in stock costs its own Holding cost each night, and a share of its value."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.schema import SETTINGS, Column, Kind
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem.axes import HOLDING
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.terms.base import Charge, Term

if TYPE_CHECKING:
    from solvers.models.replenishment.bound.pricing import PricingCosts
    from solvers.models.replenishment.milp.linear_plan import LinearPlan


DAYS_A_YEAR = 365
CARRYING_RATE, SUGGESTED_RATE = "Carrying rate", 0.2


class Carrying(Term):
    columns: ClassVar = {
        SETTINGS: (
            Column(
                CARRYING_RATE,
                Kind.SHARE,
                "What it costs to hold stock for a year, as a share of its value: interest, "
                "insurance and obsolescence.",
                default=0,
                suggested=SUGGESTED_RATE,
                minimum=0,
                aliases=("Holding rate", "Carrying cost rate", "Inventory carrying rate"),
            ),
        ),
        "Materials": (
            Column(
                "Unit cost",
                Kind.MONEY,
                "What one unit is worth, in home money.",
                blank_means="its lowest price per unit",
                minimum=0,
                aliases=("Standard cost", "Unit value"),
            ),
            Column(
                "Holding cost",
                Kind.MONEY,
                "The cost of holding one unit for one night, on top of Carrying rate and of what "
                "its space costs.",
                default=0,
                minimum=0,
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """What a unit of each material is worth, and what it costs for a night."""
        sheet, tables = book.table("Materials"), plant.tables
        price = plant.least_by_material(plant.offers.unit_price, plant.offers.approved)
        given = numbers(sheet["Unit cost"], np.nan)
        tables.unit_cost = np.where(np.isnan(given), np.nan_to_num(price, posinf=0.0), given)
        share = float(book.setting(CARRYING_RATE)) / DAYS_A_YEAR
        tables.holding_rate = numbers(sheet["Holding cost"], 0) + share * tables.unit_cost

    def charges(self, simulation: Simulation) -> Iterator[Charge]:
        """The rate on all closing stock, usable or not."""
        if (rate := simulation.plant.tables.holding_rate).any():
            yield HOLDING, rate @ simulation.in_stock

    def formulate(self, plan: LinearPlan) -> None:
        """Holding cost = rate × closing stock."""
        plan.charge(HOLDING, plan.stored * plan.plant.tables.holding_rate[:, None, None])

    def relax_pricing(self, plant: Plant, costs: PricingCosts) -> None:
        """Give pricing the rate on usable stock, and what the other lots cost whatever the plan."""
        costs.days["stock_price"] += plant.tables.holding_rate[:, None]
        costs.constant += float(plant.tables.holding_rate @ plant.lots_held.sum(axis=(1, 2)))
