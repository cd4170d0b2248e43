"""A supplier takes orders only on its Order days."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.models.common.frames import texts
from solvers.models.replenishment.prepare.calendar import WEEKDAYS, read_week
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.terms.base import Term, order_breach
from solvers.models.replenishment.terms.ordering import (
    SHEET,
    supplier_place,
)

if TYPE_CHECKING:
    from solvers.models.replenishment.milp.linear_plan import LinearPlan


class OrderDays(Term):
    columns: ClassVar = {
        SHEET: (
            Column(
                "Order days",
                Kind.TEXT,
                "The weekdays on which it takes orders, such as Mon, Thu.",
                blank_means="every working day",
                aliases=("Ordering days", "Order day"),
            ),
        ),
    }
    added_rows_can_mend = False

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Bar the other weekdays. Reports Order days of which none is a working day."""
        named = texts(book.table(SHEET)["Order days"])
        plant.tables.order_weekdays = weeks = np.ones((len(plant.suppliers.code), 7), bool)
        for supplier in np.flatnonzero(plant.suppliers.row >= 0).tolist():
            place = supplier_place(book, plant, supplier, "Order days")
            weeks[supplier] = read_week(named[plant.suppliers.row[supplier]], place, problems)
            if not (weeks[supplier] & plant.calendar.week).any():
                problems.error(
                    place,
                    "none of these is among the Working days in Settings, so nothing could be "
                    "ordered. Correct one of the two.",
                    "No day to order on",
                )
        plant.tables.can_order &= _takes_orders(plant)

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """Each order that is dated on another weekday."""
        plant, orders = simulation.plant, simulation.schedule.orders
        weeks = plant.tables.order_weekdays[plant.offers.seller[orders.offer]]
        weekday = plant.weekday[orders.day]
        for index in np.flatnonzero(~weeks[np.arange(len(orders)), weekday]).tolist():
            days = ", ".join(WEEKDAYS[each].title() for each in np.flatnonzero(weeks[index]))
            fault = f"falls on a {WEEKDAYS[weekday[index]].title()}, and its Order days are {days}."
            yield order_breach("Order days", plant, orders, index, fault)

    def formulate(self, plan: LinearPlan) -> None:
        """Nothing is ordered on another weekday."""
        plan.forbid("Order days", plan.batches, ~_takes_orders(plan.plant)[:, None])


def _takes_orders(plant: Plant) -> np.ndarray:
    """[offer, day]: marks its supplier's Order days."""
    return np.asarray(plant.tables.order_weekdays[:, plant.weekday][plant.offers.seller])
