"""Locked rows are in every plan, and the frozen days stay as the current plan has them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.models.replenishment.problem.plan import Orders, Transfers
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.terms.base import Term, order_breach, transfer_breach

if TYPE_CHECKING:
    from solvers.models.replenishment.milp.linear_plan import LinearPlan

GONE, ADDED = "is locked or frozen, and not in this plan.", "is added inside the frozen days."
CLOSED = "is added to a line that a locked row with 0 batches closes."


class Commitments(Term):
    """The rows themselves are `Plant.fixed`, from which every search starts."""

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Bar new orders and trucks in the frozen days."""
        plant.tables.can_order[:, : plant.frozen_days] = False
        plant.tables.can_truck[:, : plant.frozen_days] = False

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """Each fixed row that the plan lacks, and each row that it adds in the frozen days or to
        a closed line."""
        plant, schedule = simulation.plant, simulation.schedule
        orders, transfers = plant.fixed.orders, plant.fixed.transfers
        if not (len(orders) or len(transfers) or plant.frozen_days or len(plant.closed_lines)):
            return
        for index in _unmatched(orders, schedule.orders):
            yield order_breach("Locked", plant, orders, index, GONE)
        for index in _unmatched(transfers, schedule.transfers):
            yield transfer_breach("Locked", plant, transfers, index, GONE)
        closed = schedule.orders[plant.is_closed(schedule.orders)]
        for index in _unmatched(closed, orders):
            yield order_breach("Locked", plant, closed, index, CLOSED)
        orders = schedule.orders[schedule.orders.day < plant.frozen_days]
        transfers = schedule.transfers[schedule.transfers.day < plant.frozen_days]
        for index in _unmatched(orders, plant.fixed.orders):
            yield order_breach("Frozen days", plant, orders, index, ADDED)
        for index in _unmatched(transfers, plant.fixed.transfers):
            yield transfer_breach("Frozen days", plant, transfers, index, ADDED)

    def formulate(self, plan: LinearPlan) -> None:
        """Nothing is added in the frozen days or to a closed line. Fixed rows are there already."""
        closed = np.zeros(plan.plant.tables.can_order.shape, bool)
        closed[plan.plant.closed_lines.offer, plan.plant.closed_lines.day] = True
        plan.forbid("Locked", plan.added_batches, closed[:, None])
        frozen = np.arange(plan.plant.days) < plan.plant.frozen_days
        plan.forbid("Frozen days", plan.added_batches, frozen)
        plan.forbid("Frozen days", plan.added_shipped, frozen)


def _unmatched(rows: Orders | Transfers, others: Orders | Transfers) -> Iterator[int]:
    """The positions of the rows that have no equal of their own among `others`."""
    spare = Counter(others[np.isin(others.day, rows.day)].contents())
    for index, row in enumerate(rows.contents()):
        spare[row] -= 1
        if spare[row] < 0:
            yield index
