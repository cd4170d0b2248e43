"""Each unit that production waits for costs the material's Shortage penalty each day."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem.axes import SHORTAGE
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.terms.base import Charge, Term

if TYPE_CHECKING:
    from solvers.models.replenishment.bound.pricing import PricingCosts
    from solvers.models.replenishment.milp.linear_plan import LinearPlan

PENALTY_TIMES_PRICE = 10


class Shortage(Term):
    columns: ClassVar = {
        "Materials": (
            Column(
                "Shortage penalty",
                Kind.MONEY,
                "What it costs to be one unit short for one day.",
                blank_means="10 × its lowest price per unit, or 1 if nobody offers it",
                assumed=True,
                minimum=0,
                aliases=("Shortage cost", "Stockout cost", "Stockout penalty", "Penalty"),
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Each material's penalty. A blank is ten times its lowest price, or 1 with no offer."""
        price = plant.least_by_material(plant.offers.unit_price, plant.offers.approved)
        assumed = np.where(np.isfinite(price), PENALTY_TIMES_PRICE * price, 1.0)
        given = numbers(book.table("Materials")["Shortage penalty"], np.nan)
        plant.tables.shortage_penalty = np.where(np.isnan(given), assumed, given)

    def charges(self, simulation: Simulation) -> Iterator[Charge]:
        """The penalty on each day's backlog in the main warehouse."""
        yield SHORTAGE, simulation.plant.tables.shortage_penalty @ simulation.short[..., MAIN, :]

    def formulate(self, plan: LinearPlan) -> None:
        """Shortage cost = penalty × backlog."""
        plan.charge(SHORTAGE, plan.short[:, MAIN] * plan.plant.tables.shortage_penalty[:, None])

    def relax_pricing(self, plant: Plant, costs: PricingCosts) -> None:
        """Give pricing the penalty on a unit of backlog."""
        costs.days["backlog_price"] = plant.tables.shortage_penalty[:, None]
