"""A term is one cost or rule of the plant, stated in one file for everything that needs it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, ClassVar

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.core.schema import Column, Table
from solvers.core.wording import day_name
from solvers.models.replenishment.problem.plan import Orders, Transfers
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import SharedResource
from solvers.models.replenishment.problem.simulate import Simulation

if TYPE_CHECKING:
    from solvers.models.replenishment.bound.master import MasterProblem
    from solvers.models.replenishment.bound.pricing import PricingCosts
    from solvers.models.replenishment.milp.linear_plan import LinearPlan

Charge = tuple[int, np.ndarray]
"""An axis, and the amounts [..., day] that count in it."""


class Term:
    """A term holds no data, and overrides only the parts that concern it."""

    columns: ClassVar[Mapping[str, tuple[Column, ...]]] = {}
    """What it adds to the workbook's sheets, Settings among them, by the sheet's name."""
    sheets: tuple[Table, ...] = ()
    """Whole sheets of its own."""
    added_rows_can_mend = True
    """False where a breach stays whatever else is ordered or trucked."""

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Check its columns, and put what they mean into `plant.tables`, which the kernels read."""

    def check(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Once all terms are read, report where others make it impossible to meet."""

    def charges(self, simulation: Simulation) -> Iterable[Charge]:
        """What it costs, for one simulated plan or many."""
        return ()

    def broken(self, simulation: Simulation) -> Iterable[BrokenRule]:
        """Each breach of it by one simulated plan, in the planner's words."""
        return ()

    def unrepairable(self, fixed: Simulation) -> Iterable[BrokenRule]:
        """The breaches by the locked and frozen rows alone that no added row could mend."""
        return () if self.added_rows_can_mend else self.broken(fixed)

    def violation(self, simulation: Simulation) -> np.ndarray | float:
        """[plan]: by how much each breaks it, for evolution. 0 if decoding always keeps it."""
        return 0.0

    def formulate(self, plan: LinearPlan) -> None:
        """Add its constraints and costs to the MILP, exactly as the evaluator applies them."""

    def relax_pricing(self, plant: Plant, costs: PricingCosts) -> None:
        """Add to the bound what it costs each material at least. For a cost or a limit, adding
        nothing is valid."""

    def relax_master(self, master: MasterProblem) -> None:
        """Add to the bound a linear relaxation of what it asks of all materials together."""


class ResourceTerm(Term):
    """A term that is one `SharedResource`. Once `read` has declared that, the evaluator, the MILP
    and the heuristic's ledger all apply it."""

    resource: str
    """Its name in `plant.tables.resources`, which lacks it where the workbook does not use it. If
    it takes several, each further one has a space and a number after the name."""

    def declared(self, plant: Plant) -> dict[str, SharedResource]:
        """Its resources in this plant, by name."""
        every = plant.tables.resources.items()
        return {name: each for name, each in every if name.rstrip(" 0123456789") == self.resource}

    def charges(self, simulation: Simulation) -> Iterator[Charge]:
        """The resource's prices on its use, on its excess and on its blocks."""
        for resource in self.declared(simulation.plant).values():
            if (price := resource.use_price).rate.any():
                yield price.axis, price.rate @ simulation.use(resource)
            if (price := resource.excess_price).rate.any():
                yield price.axis, price.rate @ resource.excess(simulation.use(resource))
            if (price := resource.block_price).rate.any():
                yield price.axis, price.rate @ simulation.blocks(resource)

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """One breach for each day past a limit. Override it to name the row that is to blame."""
        for resource in self.declared(simulation.plant).values():
            for _, day in np.argwhere(self.past_limits(simulation, resource) > 0).tolist():
                date = day_name(simulation.plant.start + day)
                yield BrokenRule(
                    self.resource, f"The limit on {self.resource} is passed on {date}."
                )

    def violation(self, simulation: Simulation) -> np.ndarray | float:
        """[plan]: by how much each passes the limits, over all rows and days."""
        resources = self.declared(simulation.plant).values()
        return sum(self.past_limits(simulation, each).sum(axis=(-2, -1)) for each in resources)

    def formulate(self, plan: LinearPlan) -> None:
        """Add the resource to the MILP, if the plant has it."""
        for name in self.declared(plan.plant):
            plan.add_resource(name)

    def past_limits(self, simulation: Simulation, resource: SharedResource) -> np.ndarray:
        """[..., row, day]: the use past its limit or short of its minimum, plus the blocks past
        their maximum."""
        use, capped = simulation.use(resource), np.isfinite(resource.max_blocks).any()
        too_many = np.maximum(simulation.blocks(resource) - resource.max_blocks, 0) if capped else 0
        return np.asarray(resource.overrun(use) + resource.shortfall(use) + too_many)


def warehouse_rows(book: Book, plant: Plant) -> pd.DataFrame:
    """The sheet Warehouses in the plant's order, which puts the main one first."""
    return book.table("Warehouses").iloc[plant.warehouses.row]


def order_breach(rule: str, plant: Plant, orders: Orders, index: int, fault: str) -> BrokenRule:
    """A broken rule whose message names one order, and ends with `fault`."""
    offer, row = orders.offer[index], int(orders.row[index])
    message = (
        f"The order of {plant.materials.code[plant.offers.material[offer]]} from "
        f"{plant.offers.supplier[offer]} on {day_name(plant.start + orders.day[index])}"
        f"{_fixed_cell(plant, 'Orders', row)} {fault}"
    )
    return BrokenRule(rule, message, "Orders", row if row >= 0 else None)


def transfer_breach(rule: str, plant: Plant, rows: Transfers, index: int, fault: str) -> BrokenRule:
    """A broken rule whose message names one transfer, and ends with `fault`."""
    row = int(rows.row[index])
    message = (
        f"The transfer of {plant.materials.code[rows.material[index]]} from "
        f"{plant.warehouses.name[rows.warehouse[index]]} on "
        f"{day_name(plant.start + rows.day[index])}{_fixed_cell(plant, 'Transfers', row)} {fault}"
    )
    return BrokenRule(rule, message, "Transfers", row if row >= 0 else None)


def _fixed_cell(plant: Plant, table: str, row: int) -> str:
    """The cell of a locked or frozen row in brackets, since only the planner can mend that."""
    cell = plant.fixed_cells.get((table, row))
    return f" ({cell})" if cell else ""
