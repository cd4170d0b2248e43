"""What is ordered of an offer on one date is nothing, or between its minimum and maximum."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.core.wording import amount, counted
from solvers.models.common.frames import numbers
from solvers.models.replenishment.prepare.offers import offer_column, offer_place
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.schema.master_data import MATERIAL_MINIMUM
from solvers.models.replenishment.terms.base import Term, order_breach

if TYPE_CHECKING:
    from solvers.models.replenishment.milp.linear_plan import LinearPlan


class OrderSize(Term):
    columns: ClassVar = {
        "Offers": (
            Column(
                "Minimum quantity",
                Kind.NUMBER,
                "The least that can be ordered at this price, rounded up to whole batches.",
                minimum=0,
                aliases=("MOQ", "Minimum order quantity", "Min qty", "Min order qty"),
            ),
            Column(
                "Minimum batches",
                Kind.WHOLE,
                "An order on one date, over all warehouses, is nothing or at least this.",
                minimum=0,
                aliases=("Min batches",),
            ),
            Column(
                "Maximum batches",
                Kind.WHOLE,
                "The most that can be ordered on one date, over all warehouses.",
                blank_means="unlimited",
                minimum=0,
                aliases=("Max batches",),
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Each offer's fewest and most batches. Reports a maximum of 0 or below the minimum."""
        offers, tables = plant.offers, plant.tables
        least = offer_column(book, offers, "Minimum batches", np.nan)
        usual = _material_minimum(book, plant)
        is_raised = np.isnan(least) & (usual > np.maximum(offers.break_batches[:, 0], 1))
        _note_raised_offers(book, plant, np.flatnonzero(is_raised), usual, problems)
        least = np.where(np.isnan(least), usual, least)
        tables.min_batches = least = np.maximum(least, offers.break_batches[:, 0])
        tables.max_batches = most = offer_column(book, offers, "Maximum batches", np.inf)
        tables.can_order &= (least <= most)[:, None]
        for offer in np.flatnonzero((least > most) & (most > 0)).tolist():
            problems.error(
                offer_place(book, offers, offer, "Maximum batches"),
                f"the maximum is {amount(most[offer])} batches, below the minimum of "
                f"{amount(least[offer])}. Raise the one or lower the other.",
                "Maximum below minimum",
            )
        for offer in np.flatnonzero(most == 0).tolist():
            problems.warn(
                offer_place(book, offers, offer, "Maximum batches"),
                "with a maximum of 0 this offer is never used. Leave the cell blank for no limit.",
                "Maximum of 0",
            )

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """Each row of an order line that is below its offer's minimum or above its maximum."""
        plant, orders = simulation.plant, simulation.schedule.orders
        _, line, batches = orders.lines()
        least, most = plant.tables.min_batches[orders.offer], plant.tables.max_batches[orders.offer]
        for index in np.flatnonzero((batches[line] < least) | (batches[line] > most)).tolist():
            count = int(batches[line[index]])
            if count < least[index]:
                rule, bound = "Minimum batches", f"minimum is {amount(least[index])}"
            else:
                rule, bound = "Maximum batches", f"maximum is {amount(most[index])}"
            fault = f"comes to {counted(count, 'batch', 'batches')}, and the {bound}."
            yield order_breach(rule, plant, orders, index, fault)

    def unrepairable(self, fixed: Simulation) -> Iterator[BrokenRule]:
        """The fixed lines above their maximum, or below a minimum with no way to add a row."""
        orders = fixed.schedule.orders
        can_grow = set(orders.row[fixed.plant.tables.can_order[orders.offer, orders.day]].tolist())
        for breach in self.broken(fixed):
            if breach.rule != "Minimum batches" or breach.row not in can_grow:
                yield breach

    def violation(self, simulation: Simulation) -> np.ndarray:
        """[plan]: the count of order lines below their minimum."""
        orders = simulation.schedule.orders
        first, _, batches = orders.lines()
        too_few = batches < simulation.plant.tables.min_batches[orders.offer[first]]
        return np.asarray(((batches > 0) & too_few).sum(axis=-1))

    def formulate(self, plan: LinearPlan) -> None:
        """minimum × has_line ≤ the line's batches ≤ maximum."""
        model, tables, batches = plan.model, plan.plant.tables, plan.batches.sum(axis=1)
        least, most = tables.min_batches[:, None], tables.max_batches[:, None]
        reach = model.upper_bound(batches)
        model.require(
            "Minimum batches", batches >= least * plan.has_line, (least > 1) & (reach > 0)
        )
        model.require("Maximum batches", batches <= most, reach > most)


def _note_raised_offers(
    book: Book, plant: Plant, raised: np.ndarray, batches: np.ndarray, problems: Problems
) -> None:
    """The column may be one that the planner keeps only to look at, so its effect is told."""
    if not len(raised):
        return
    offers, first = plant.offers, raised[0]
    material = int(offers.material[first])
    problems.note(
        book.place("Materials", material, MATERIAL_MINIMUM.name),
        f"this column is read as {MATERIAL_MINIMUM.name}, and raises the smallest order of "
        f"{counted(len(raised), 'offer')} with no minimum in Offers. For "
        f"{plant.materials.code[material]} from {offers.supplier[first]} that is now "
        f"{amount(batches[first] * offers.batch_size[first])}. To plan without it, clear the "
        "column or give it another header.",
    )


def _material_minimum(book: Book, plant: Plant) -> np.ndarray:
    """[offer]: the batches that the minimum in Materials takes, or 1 if the offer has its own."""
    offers = plant.offers
    usual = numbers(book.table("Materials")[MATERIAL_MINIMUM.name], 0)[offers.material]
    usual[offer_column(book, offers, "Minimum quantity", 0) > 0] = 0
    return np.maximum(np.ceil(usual / offers.batch_size - 1e-9), 1)
