"""A transfer is whole drums or pallets, or all that the warehouse has available."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.core.wording import amount
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.terms.base import Term, transfer_breach

if TYPE_CHECKING:
    from solvers.models.replenishment.milp.linear_plan import LinearPlan


class TransferMultiple(Term):
    columns: ClassVar = {
        "Materials": (
            Column(
                "Transfer multiple",
                Kind.NUMBER,
                "A transfer is a multiple of this, or all that the warehouse has available.",
                blank_means="any quantity",
                minimum=0,
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Each material's transfer multiple, or 0."""
        plant.tables.transfer_multiple = numbers(book.table("Materials")["Transfer multiple"], 0)

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """Each transfer that is no whole multiple, and leaves some stock behind."""
        plant, rows = simulation.plant, simulation.schedule.transfers
        rows = rows[plant.tables.transfer_multiple[rows.material] > 0]
        cells, tolerance = (rows.material, rows.warehouse, rows.day), plant.tolerance[rows.material]
        multiple, shipped = plant.tables.transfer_multiple[rows.material], simulation.shipped[cells]
        odd = np.abs(shipped - multiple * np.round(shipped / multiple)) > tolerance
        # What expires that evening was still available when the truck left.
        left_behind = np.abs(simulation.usable[cells] + simulation.expired[cells]) > tolerance
        for index in np.flatnonzero(odd & left_behind).tolist():
            fault = (
                f"is {amount(shipped[index])}: neither a multiple of {amount(multiple[index])} nor "
                "all that the warehouse has available."
            )
            yield transfer_breach("Transfer multiple", plant, rows, index, fault)

    def formulate(self, plan: LinearPlan) -> None:
        """shipped = multiple × whole drums + loose, where loose > 0 only if nothing is left."""
        model, multiple = plan.model, plan.plant.tables.transfer_multiple[:, None, None]
        if not multiple.any():
            return
        most = model.upper_bound(plan.shipped) * (multiple > 0)
        most_drums = np.floor(most / np.where(multiple > 0, multiple, 1) + 1e-9)
        drums = model.variables(plan.plant.shape, 0, most_drums, integer=True)
        loose = plan.quantities(np.minimum(most, multiple))
        model.require("Transfer multiple", plan.shipped == drums * multiple + loose, most > 0)
        model.complementary("Transfer multiple", loose, plan.on_hand + plan.short + plan.expired)
