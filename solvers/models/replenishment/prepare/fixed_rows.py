"""Warns where the locked and frozen orders alone break a buying term, so that no plan exists."""

from __future__ import annotations

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import simulate
from solvers.models.replenishment.terms.catalogue import TERMS
from solvers.models.replenishment.terms.maximum_stock import MaximumStock
from solvers.models.replenishment.terms.order_days import OrderDays
from solvers.models.replenishment.terms.ordering import OrderingTerm


def warn_of_terms_that_fixed_rows_break(book: Book, plant: Plant, problems: Problems) -> None:
    """It is no error, since the workbook's own plan can still be scored and read."""
    if not len(plant.fixed.orders):
        return
    fixed = simulate(plant, plant.fixed)
    for term in TERMS:
        if isinstance(term, OrderingTerm | OrderDays | MaximumStock):
            for breach in term.unrepairable(fixed):
                problems.warn(
                    book.place("Orders", breach.row, "Order date"),
                    f"no plan can keep both {breach.rule} and the locked or frozen orders. "
                    f"{breach.message} Change or unlock an order, or ease the term.",
                    "Term that locked orders break",
                )
