"""What the terms on whole purchase orders, and on the orders of a period, have in common."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Place
from solvers.core.wording import amount
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import SharedResource, UsedBy
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.schema.suppliers import SUPPLIER_TERMS
from solvers.models.replenishment.terms.base import ResourceTerm, order_breach

SHEET = SUPPLIER_TERMS.name


class OrderingTerm(ResourceTerm):
    """A resource that orders use. The bound prices every such resource by itself."""

    def declare(self, plant: Plant, owner: np.ndarray, applies: np.ndarray, **terms: Any) -> None:
        """Declare the resource with a row for each owner that `applies` marks, if there is any.

        `owner` [offer] is the supplier or the offer whose row an offer uses, or -1 for none.
        `terms` are those of `SharedResource`.
        """
        if applies.any():
            rows = np.append(np.where(applies, np.cumsum(applies) - 1, -1), -1)
            plant.tables.resources[self.resource] = SharedResource(
                UsedBy.ORDERS, (int(applies.sum()), plant.days), offer_row=rows[owner], **terms
            )

    def fault(self, plant: Plant, resource: SharedResource, row: int, day: int, use: float) -> str:
        """The end of a sentence about an order in a period whose `use` breaks the rule."""
        raise NotImplementedError

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """One breach for each period past its limit or below its minimum."""
        for resource in self.declared(simulation.plant).values():
            yield from self.breaches(simulation, resource, self.past_limits(simulation, resource))

    def breaches(
        self, simulation: Simulation, resource: SharedResource, missed: np.ndarray
    ) -> Iterator[BrokenRule]:
        """For each period that `missed` [row, day] marks, a breach by its latest order."""
        plant, orders = simulation.plant, simulation.schedule.orders
        if not missed.any():
            return
        use, (rows, periods) = simulation.use(resource), resource.cells(orders)
        for row, day in np.argwhere(missed).tolist():
            latest = np.where((rows == row) & (periods == day), orders.day, -1).argmax()
            cell = f" ({resource.source[row, day]})" if resource.source[row, day] else ""
            fault = f"{self.fault(plant, resource, row, day, use[row, day])}{cell}."
            yield order_breach(self.resource, plant, orders, int(latest), fault)


def supplier_column(book: Book, plant: Plant, name: str, blank: float) -> np.ndarray:
    """[supplier]: a column of Supplier terms, with `blank` also for a supplier that has no row."""
    return np.asarray(
        np.append(numbers(book.table(SHEET)[name], blank), blank)[plant.suppliers.row]
    )


def supplier_money(book: Book, plant: Plant, name: str, blank: float = 0.0) -> np.ndarray:
    """[supplier]: a column of money in Supplier terms, converted to home money."""
    return np.asarray(supplier_column(book, plant, name, blank) * plant.suppliers.rate)


def supplier_place(book: Book, plant: Plant, supplier: int, name: str) -> Place:
    """A supplier's cell in Supplier terms."""
    return book.place(SHEET, int(plant.suppliers.row[supplier]), name)


def supplier_cells(book: Book, plant: Plant, suppliers: np.ndarray, name: str) -> np.ndarray:
    """[marked supplier, 1]: their cells in one column of Supplier terms, as `source` takes them."""
    places = [
        supplier_place(book, plant, each, name) for each in np.flatnonzero(suppliers).tolist()
    ]
    return np.array([str(place) for place in places])[:, None]


def batch_space(plant: Plant) -> np.ndarray:
    """[offer]: the space of one batch."""
    return np.asarray(plant.offers.batch_size * plant.materials.space[plant.offers.material])


def money(value: float, currency: str) -> str:
    """An amount to the cent, with its currency if that has a name."""
    return f"{amount(round(value, 2))} {currency}".strip()
