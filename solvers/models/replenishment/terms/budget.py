"""The goods value of the orders dated in a span is at most its Amount."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind, Table
from solvers.core.wording import day_name
from solvers.models.common.frames import day_numbers, numbers
from solvers.models.replenishment.problem.plan import spread
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import SharedResource, UsedBy
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.terms.ordering import (
    OrderingTerm,
    money,
)
from solvers.models.replenishment.terms.purchase import least_goods_value

BUDGET = Table(
    "Budget",
    "Limits on the goods value of the plan's orders, by order date. Spans may overlap.",
    (
        Column("From", Kind.DATE, "The first order date.", required=True, aliases=("Start",)),
        Column("To", Kind.DATE, "The last order date.", required=True, aliases=("Until", "End")),
        Column(
            "Amount",
            Kind.MONEY,
            "In home money, without fees or freight. Open orders do not count against it.",
            required=True,
            minimum=0,
        ),
    ),
    aliases=("Budgets", "Purchasing budget"),
    needs_headers=True,
)


class Budget(OrderingTerm):
    resource = BUDGET.name
    sheets = (BUDGET,)

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Declare the spans as the periods of one resource, or of several where they overlap."""
        sheet, layers = book.table(BUDGET.name), list[np.ndarray]()
        first, last = (day_numbers(sheet[name], plant.start) for name in ("From", "To"))
        for row in np.argsort(first, kind="stable").tolist():
            if last[row] < first[row]:
                message = "To is before From. Correct one of the dates."
                problems.error(book.place(BUDGET.name, row, "To"), message, "Span ends too soon")
            elif last[row] >= 0 and first[row] < plant.days:
                span = slice(max(first[row], 0), last[row] + 1)
                free = [layer for layer in layers if (layer[span] < 0).all()]
                if not free:
                    layers += (free := [np.full(plant.days, -1)])
                free[0][span] = row
        cells = [str(book.place(BUDGET.name, row, "Amount")) for row in range(len(sheet))]
        for number, rows in enumerate(layers):
            _, begins, span_of_day = np.unique(rows, return_index=True, return_inverse=True)
            plant.tables.resources[f"{self.resource} {number or ''}".strip()] = SharedResource(
                UsedBy.ORDERS,
                (1, plant.days),
                limit=np.append(numbers(sheet["Amount"], 0), np.inf)[rows],
                offer_row=np.zeros(len(plant.offers.material), int),
                goods_value=plant.offers.goods_value,
                period=np.where(rows >= 0, begins[span_of_day], np.arange(plant.days)),
                source=np.array([*cells, ""])[rows],
            )

    def fault(self, plant: Plant, resource: SharedResource, row: int, day: int, use: float) -> str:
        """Names the span, what is spent in it, and its Amount."""
        last = np.flatnonzero(resource.period == day)[-1]
        return (
            f"brings the orders from {day_name(plant.start + day)} to "
            f"{day_name(plant.start + last)} to {money(use, plant.currency)}, and the budget is "
            f"{money(resource.limit[row, day], plant.currency)}"
        )

    def unrepairable(self, fixed: Simulation) -> Iterator[BrokenRule]:
        """The spans that the fixed orders overspend, even if added rows reached a price break."""
        plant, orders = fixed.plant, fixed.schedule.orders
        least = least_goods_value(plant, orders)
        for resource in self.declared(plant).values():
            spent = spread(resource.shape, resource.cells(orders), least)
            yield from self.breaches(fixed, resource, resource.overrun(spent))
