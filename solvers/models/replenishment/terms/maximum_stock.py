"""A material's closing stock, over all warehouses, is at most its Maximum stock."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.core.wording import amount, counted, day_name
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plan import Schedule, spells
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import Simulation, simulate
from solvers.models.replenishment.terms.base import Term, order_breach

if TYPE_CHECKING:
    from solvers.models.replenishment.bound.pricing import PricingCosts
    from solvers.models.replenishment.milp.linear_plan import LinearPlan


RULE = "Maximum stock"


class MaximumStock(Term):
    columns: ClassVar = {
        "Materials": (
            Column(
                RULE,
                Kind.NUMBER,
                "The most closing stock over all warehouses. Where stock and open orders alone are "
                "past it, they set the limit.",
                blank_means="unlimited",
                minimum=0,
                aliases=("Max stock", "Maximum stock level"),
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Each day's limit. So that some plan keeps it, it covers what doing nothing holds."""
        most = numbers(book.table("Materials")[RULE], np.inf)[:, None]
        anyway = simulate(plant, Schedule.empty()).in_stock if np.isfinite(most).any() else 0.0
        plant.tables.most_stock = np.maximum(most, anyway) + np.zeros(plant.days)

    def check(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Warn of a maximum that leaves no room for the safety stock, or for the smallest order."""
        offers, sheet = plant.offers, book.table("Materials")
        most, need = numbers(sheet[RULE], np.inf), plant.requirement.max(axis=1)
        smallest = plant.least_by_material(
            plant.tables.min_batches * offers.batch_size, offers.approved
        )
        too_big = np.isfinite(smallest) & (need > 0) & (smallest > most + need + plant.tolerance)
        safety = numbers(sheet["Safety stock"], 0)
        for row in np.flatnonzero(too_big | (most < safety) | (most == 0)).tolist():
            if too_big[row]:
                finding = (
                    f"the smallest order, of {amount(smallest[row])}, fits only after a shortage"
                )
            elif most[row] < safety[row]:
                finding = f"the safety stock of {amount(safety[row])} cannot be kept"
            else:
                finding = "nothing can be bought ahead of the day it is needed"
            problems.warn(
                book.place("Materials", row, RULE),
                f"with at most {amount(most[row])} of {plant.materials.code[row]} in stock, "
                f"{finding}. Raise it, or leave the cell blank for no limit.",
                "Maximum stock too low",
            )

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """Each run of days past the limit, put on the material's order that came last."""
        plant, orders = simulation.plant, simulation.schedule.orders
        if np.isinf(plant.tables.most_stock[:, 0]).all():
            return
        for material, day, end in spells(_excess(simulation) > 0):
            in_stock = amount(simulation.in_stock[material, day])
            fault = (
                f"{plant.materials.code[material]} has {in_stock} "
                f"in stock on {day_name(plant.start + day)}, and its Maximum stock allows "
                f"{amount(plant.tables.most_stock[material, day])}. It is over for "
                f"{counted(end - day, 'day')}."
            )
            came = timing.arrivals(plant, orders)
            came = np.where((plant.material_of(orders) == material) & (came <= day), came, -1)
            if came.max(initial=-1) < 0:
                yield BrokenRule(RULE, fault)
            else:
                yield order_breach(RULE, plant, orders, int(came.argmax()), f"is too much: {fault}")

    def unrepairable(self, fixed: Simulation) -> Iterator[BrokenRule]:
        """The breaches by the fixed rows, unless some added truck could let the stock be used."""
        if fixed.plant.shape[1] == 1 and (fixed.deliveries.expiry >= fixed.plant.days).all():
            yield from self.broken(fixed)

    def violation(self, simulation: Simulation) -> np.ndarray | float:
        """[plan]: the stock past the limits, over all materials and days."""
        if np.isinf(simulation.plant.tables.most_stock[:, 0]).all():
            return 0.0
        return np.asarray(_excess(simulation).sum(axis=(-2, -1)))

    def formulate(self, plan: LinearPlan) -> None:
        """The closing stock of all warehouses ≤ the limit."""
        most = plan.plant.tables.most_stock
        plan.model.require(RULE, plan.stored.sum(axis=1) <= most, np.isfinite(most))

    def relax_pricing(self, plant: Plant, costs: PricingCosts) -> None:
        """Cap the stock that pricing may hold."""
        np.minimum(costs.days["most"], plant.tables.most_stock, out=costs.days["most"])


def _excess(simulation: Simulation) -> np.ndarray:
    """[..., material, day]: the closing stock past the limit, without rounding noise."""
    excess = simulation.in_stock - simulation.plant.tables.most_stock
    return np.where(excess > simulation.plant.tolerance[:, None], excess, 0.0)
