"""What one run cost, by the product's own simulator and terms."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from solvers.models.replenishment.analysis.rehearsal.scenario import Scenario
from solvers.models.replenishment.analysis.rehearsal.setup import Setup, on_offer
from solvers.models.replenishment.analysis.rehearsal.window import window
from solvers.models.replenishment.problem import axes
from solvers.models.replenishment.problem.evaluate import daily_values
from solvers.models.replenishment.problem.leftover import leftover
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import MAIN
from solvers.models.replenishment.problem.simulate import simulate
from solvers.models.replenishment.terms.catalogue import TERMS

COSTS = (
    "Ordering and dearer offers",
    "Holding",
    "Transport",
    "Shortage",
    "Overflow",
    "Buffer shortage",
    "Written off or left unused",
)
"""The parts of the avoidable cost. All but the last follow the axes of the six costs."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """Of the days that count."""

    costs: np.ndarray
    """[one of COSTS]"""
    missed_days: np.ndarray
    need_days: np.ndarray
    """[material]: its days with a need that ended with a backlog, and all its days with a need."""
    stock_value: float
    purchase_orders: int
    breaches: Counter[str]
    """By rule, the warm-up included."""
    mended: Counter[str] = field(default_factory=Counter)
    """By rule, MRP's order lines that a buyer changed to keep it."""

    @property
    def avoidable_cost(self) -> float:
        return float(self.costs.sum())

    @property
    def service_level(self) -> float:
        return float(1 - self.missed_days.sum() / max(self.need_days.sum(), 1))


def outcome_of(setup: Setup, scenario: Scenario, lived: Schedule) -> Outcome:
    """Simulate all that was ordered and trucked in the scenario, and let every term charge it."""
    plant, days, rolling = window(scenario.plant, 0, setup.days), setup.counted, setup.plant.rolling
    assert rolling is not None
    tables, used = plant.tables, scenario.used[:, : setup.days]
    deliveries = scenario.deliveries(lived.orders)
    stock = simulate(plant, lived, deliveries=deliveries, requirement=used)
    costs = daily_values(stock)[: axes.TOTAL + 1, days].sum(axis=1)
    counts = on_offer(setup.plant)[:, None]
    short = stock.short[:, MAIN, days] * counts
    # A Service level prices a shortage as it does in a plan's avoidable cost.
    costs[axes.SHORTAGE] = rolling.risk_penalty @ short.sum(axis=1)

    orders = lived.orders[lived.orders.day >= setup.first_counted]
    bought = np.bincount(plant.material_of(orders), plant.quantity(orders), plant.shape[0])
    costs[axes.ORDER] -= plant.lowest_price @ bought
    # What is left at the end keeps its worth, unless nothing needs the material any more.
    has_ended = ~setup.plant.requirement[:, setup.days :].any(axis=1)
    unused = np.clip(leftover(stock) - tables.safety_stock[:, -1], 0, bought) * has_ended
    costs[-1] = plant.lowest_price @ (stock.written_off[..., days].sum(axis=(1, 2)) + unused)

    is_needed = counts & (plant.requirement[:, days] > plant.tolerance[:, None])
    return Outcome(
        np.maximum(costs, 0),
        (is_needed & (short > 0)).sum(axis=1),
        is_needed.sum(axis=1),
        float(tables.unit_cost @ stock.in_stock[:, days].mean(axis=1)),
        len(np.unique(plant.offers.seller[orders.offer] * plant.days + orders.day)),
        Counter(breach.rule for term in TERMS for breach in term.broken(stock)),
    )
