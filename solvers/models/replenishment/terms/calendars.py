"""No order is placed and no truck runs on a day that is closed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.terms.base import Term, order_breach, transfer_breach

if TYPE_CHECKING:
    from solvers.models.replenishment.milp.linear_plan import LinearPlan


class Calendars(Term):
    """Closed days also put off deliveries, so its columns are read into `Plant.calendar`."""

    added_rows_can_mend = False

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Bar orders and trucks on closed days."""
        plant.tables.can_order &= plant.calendar.takes_orders
        plant.tables.can_truck &= plant.calendar.trucks_run

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """Each order and each transfer that is dated on a closed day."""
        plant, orders, rows = (
            simulation.plant,
            simulation.schedule.orders,
            simulation.schedule.transfers,
        )
        calendar = plant.calendar
        for index in np.flatnonzero(~calendar.takes_orders[orders.offer, orders.day]).tolist():
            fault = _why_closed(plant, orders.day[index], "the supplier")
            yield order_breach("Closed day", plant, orders, index, fault)
        for index in np.flatnonzero(~calendar.trucks_run[rows.warehouse, rows.day]).tolist():
            day, source = rows.day[index], rows.warehouse[index]
            site = plant.warehouses.name[MAIN if calendar.next_open[source, day] == day else source]
            yield transfer_breach("Closed day", plant, rows, index, _why_closed(plant, day, site))

    def formulate(self, plan: LinearPlan) -> None:
        """Nothing is ordered or shipped on a closed day."""
        plan.forbid("Closed day", plan.batches, ~plan.plant.calendar.takes_orders[:, None])
        plan.forbid("Closed day", plan.shipped, ~plan.plant.calendar.trucks_run)


def _why_closed(plant: Plant, day: int, site: str) -> str:
    """The end of a message that says whether the day is closed for `site` or for everyone."""
    if plant.calendar.working[day]:
        return f"falls on a day when {site} is closed."
    return "falls on a day that is not a working day."
