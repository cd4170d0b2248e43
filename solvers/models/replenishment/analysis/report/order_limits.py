"""The limits on what is ordered in a period, as one offer meets them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.core.wording import amount
from solvers.models.replenishment.analysis.report.view import supplier_label
from solvers.models.replenishment.prepare.calendar import WEEKDAYS
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import SharedResource
from solvers.models.replenishment.terms.catalogue import TERMS
from solvers.models.replenishment.terms.ordering import OrderingTerm, money


class OrderLimit(NamedTuple):
    """A budget, a Most per week or a Most space per week."""

    rule: str
    resource: SharedResource

    def batch_use(self, plant: Plant, offer: int) -> float:
        """The least that one batch of the offer takes of it."""
        if self.resource.goods_value:
            return float(plant.offers.break_price[offer].min())
        return float(self.resource.batch_use[offer])

    def cell(self, offer: int, day: int) -> tuple[int, int]:
        """Where an order of the offer on that day counts, as an index [row, day]."""
        return int(self.resource.offer_row[offer]), int(self.resource.period[day])

    def name(self, offer: int, day: int) -> str:
        """The rule, with the cell of the workbook that sets it for such an order."""
        source = self.resource.source[self.cell(offer, day)]
        return f"{self.rule} ({source})" if source else self.rule

    def room(self, plant: Plant, use: np.ndarray, offer: int, day: int) -> str:
        """Its `name` and what is left of it, where `use` [row, day] is a plan's use."""
        cell = self.cell(offer, day)
        most = self.resource.limit[cell]
        left = max(most - use[cell], 0)
        if self.resource.goods_value:
            words = f"{money(left, '')} of {money(most, plant.currency)} left"
        else:
            words = f"{amount(round(left, 4))} of {amount(most)} left that week"
        return f"{self.name(offer, day)}, which has {words}"


def order_limits(plant: Plant) -> Iterator[OrderLimit]:
    """Each resource that limits the orders of a period."""
    for term in TERMS:
        if isinstance(term, OrderingTerm):
            for resource in term.declared(plant).values():
                if np.isfinite(resource.limit).any():
                    yield OrderLimit(term.resource, resource)


def order_days_text(plant: Plant, offer: int) -> str:
    """Words for the Order days of the offer's supplier, or "" if they bar no working day."""
    week = plant.tables.order_weekdays[plant.offers.seller[offer]]
    if (week >= plant.calendar.week).all():
        return ""
    days = ", ".join(WEEKDAYS[each].title() for each in np.flatnonzero(week))
    return f"The Order days of {supplier_label(plant, offer)} are {days}."
