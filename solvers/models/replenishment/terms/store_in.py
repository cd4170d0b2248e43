"""A delivery goes to a warehouse that receives deliveries and may store the material."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.schema.master_data import KNOWN_WAREHOUSES
from solvers.models.replenishment.terms.base import Term, order_breach, warehouse_rows

if TYPE_CHECKING:
    from solvers.models.replenishment.milp.linear_plan import LinearPlan


class StoreIn(Term):
    columns: ClassVar = {
        "Materials": (
            Column(
                "Store in",
                Kind.CODE_LIST,
                "The warehouses that may receive its deliveries, separated by commas.",
                blank_means="any that receives deliveries",
                refers_to=KNOWN_WAREHOUSES,
            ),
        ),
        "Warehouses": (
            Column(
                "Receives deliveries",
                Kind.YES_NO,
                "Whether suppliers deliver to it.",
                blank_means="yes for support; for main, yes only if it is the only warehouse",
            ),
        ),
    }
    added_rows_can_mend = False

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Where each material may be delivered. Warns of one that has nowhere."""
        answers, sheet = warehouse_rows(book, plant)["Receives deliveries"], book.table("Materials")
        by_default = (np.arange(len(answers)) != MAIN) | (len(answers) == 1)
        plant.tables.receives = receives = np.where(answers.isna(), by_default, answers).astype(
            bool
        )
        plant.tables.may_store = may_store = np.tile(receives, (len(sheet), 1))
        for row, listed in sheet["Store in"].dropna().items():
            # A warehouse's own name may hold a comma, so the list is searched, not split.
            may_store[row] &= [f", {name}, " in f", {listed}, " for name in plant.warehouses.name]
            if not may_store[row].any():
                problems.warn(
                    book.place("Materials", row, "Store in"),
                    f"{sheet['Material'][row]} cannot be bought, because no warehouse in this list "
                    "receives deliveries. Add one, or set Receives deliveries in Warehouses.",
                    "Nowhere to deliver",
                )

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """Each order that goes to a warehouse which may not receive it."""
        plant, orders = simulation.plant, simulation.schedule.orders
        allowed = plant.tables.may_store[plant.material_of(orders), orders.warehouse]
        for index in np.flatnonzero(~allowed).tolist():
            warehouse = orders.warehouse[index]
            if plant.tables.receives[warehouse]:
                rule, reason = "Store in", "is not among the material's Store in"
            else:
                rule, reason = "Receives deliveries", "receives no deliveries"
            fault = f"goes to {plant.warehouses.name[warehouse]}, which {reason}."
            yield order_breach(rule, plant, orders, index, fault)

    def formulate(self, plan: LinearPlan) -> None:
        """No batch goes to a warehouse that may not receive it."""
        allowed = plan.plant.tables.may_store[plan.plant.offers.material]
        plan.forbid("Store in", plan.batches, ~allowed[:, :, None])
