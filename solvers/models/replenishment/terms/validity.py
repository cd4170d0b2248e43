"""Only an approved offer is ordered, and only on the dates for which it is valid."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.core.wording import day_name
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.terms.base import Term, order_breach

if TYPE_CHECKING:
    from solvers.models.replenishment.milp.linear_plan import LinearPlan


class Validity(Term):
    """Its columns are part of what identifies an offer, so they are read with the offers."""

    added_rows_can_mend = False

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Bar offers that are not approved, and dates outside their validity."""
        offers, day = plant.offers, np.arange(plant.days)
        valid = offers.is_valid(np.s_[:, None], day)
        plant.tables.can_order &= valid & offers.approved[:, None]

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """Each order of an offer that is not approved, or not valid on its date."""
        plant, orders = simulation.plant, simulation.schedule.orders
        for index in np.flatnonzero(~plant.offers.approved[orders.offer]).tolist():
            fault = "uses an offer that is not approved."
            yield order_breach("Approved", plant, orders, index, fault)
        first, last = plant.offers.valid_from[orders.offer], plant.offers.valid_until[orders.offer]
        for index in np.flatnonzero(orders.day < first).tolist():
            fault = f"is too early: the offer is valid from {day_name(plant.start + first[index])}."
            yield order_breach("Valid from", plant, orders, index, fault)
        for index in np.flatnonzero(orders.day > last).tolist():
            fault = f"is too late: the offer is valid until {day_name(plant.start + last[index])}."
            yield order_breach("Valid until", plant, orders, index, fault)

    def formulate(self, plan: LinearPlan) -> None:
        """No batch comes from an offer that is not approved, or not valid on the day."""
        offers, day = plan.plant.offers, np.arange(plan.plant.days)
        plan.forbid("Approved", plan.batches, ~offers.approved[:, None, None])
        plan.forbid("Valid from", plan.batches, day < offers.valid_from[:, None, None])
        plan.forbid("Valid until", plan.batches, day > offers.valid_until[:, None, None])
