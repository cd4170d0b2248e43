"""What else could take one order's place, each priced by the evaluator in the whole plan."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solvers.core.plan import Evaluation
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.axes import TOTAL
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import ship_when_there, simulate

SUPPLIER, SIZE = "Another supplier", "Another batch size"
EARLIER, LATER, WITHOUT = "Order earlier", "Order later", "Leave it out"


@dataclass(frozen=True, eq=False)
class Alternative:
    kind: str
    order: Orders
    """One row, or none."""
    extra: np.ndarray
    """What it adds to each objective."""
    broken: tuple[str, ...]
    """The rules that it breaks more often than the plan does."""

    @property
    def rank(self) -> tuple[bool, float]:
        """A key for sorting: those that break no rule first, and then by total cost."""
        return bool(self.broken), self.extra[TOTAL]


def alternatives(plan: SimulatedPlan, index: int) -> list[Alternative]:
    """What could replace an order, cheapest first: other offers, the nearest days, or nothing."""
    # The question is what else could be done, so the order's own lock is no objection.
    plant = replace(plan.plant, locked_orders=frozenset(), locked_transfers=frozenset())
    own, rest = plan.orders[np.array([index])], np.arange(len(plan.orders)) != index
    now = evaluate(plant, plan.schedule)

    def priced(kind: str, order: Orders) -> Alternative:
        """The alternative of putting `order` in place of the one in question."""
        orders = plan.orders[rest] + order
        then = evaluate(plant, Schedule(orders, _transfers_for(plan, orders)))
        broken = tuple(_breaches_by_rule(then) - _breaches_by_rule(now))
        return Alternative(kind, order, np.subtract(then.values, now.values), broken)

    offers, offer, day = plant.offers, int(own.offer[0]), own.day[0]
    days = np.flatnonzero(plant.tables.can_order[offer])
    found = [priced(WITHOUT, Orders.of())]
    for kind, near in ((EARLIER, days[days < day][-1:]), (LATER, days[days > day][:1])):
        if len(near):
            found.append(priced(kind, Orders.of(own.offer, near, own.warehouse, own.batches)))
    for other in np.flatnonzero(offers.material == offers.material[offer]).tolist():
        is_rival = offers.supplier[other] != offers.supplier[offer]
        if is_rival or offers.batch_size[other] != offers.batch_size[offer]:
            ways = [
                priced(SUPPLIER if is_rival else SIZE, way)
                for way in _equivalent_orders(plant, own, other)
            ]
            found += sorted(ways, key=lambda each: each.rank)[:1]
    return sorted(found, key=lambda each: each.rank)


def _breaches_by_rule(evaluation: Evaluation) -> Counter[str]:
    return Counter(each.rule for each in evaluation.broken_rules)


def _equivalent_orders(plant: Plant, own: Orders, offer: int) -> Iterator[Orders]:
    """Orders of another offer for the same quantity, rounded up and down, and placed as late as
    comes in time, or else first."""
    offers, days = plant.offers, np.flatnonzero(plant.tables.can_order[offer])
    if not len(days):
        return
    arrival = timing.arrival_day(plant, offer, own.warehouse[0], days)
    day = days[arrival <= timing.arrivals(plant, own)[0]].max(initial=days[0])
    exact = round(float(plant.quantity(own)[0] / offers.batch_size[offer]), 9)
    least, most = plant.tables.min_batches[offer], plant.tables.max_batches[offer]
    for batches in np.unique(np.clip([math.floor(exact), math.ceil(exact)], least, most)):
        yield Orders.of([offer], [day], own.warehouse, [batches])


def _transfers_for(plan: SimulatedPlan, orders: Orders) -> Transfers:
    """The plan's transfers under other orders, each waiting for what has not come yet."""
    plant, planned = plan.plant, plan.transfers
    made = simulate(plant, Schedule(orders, planned), ship_when_there(plan.stock))
    moved = np.abs(made.shipped - plan.stock.shipped) > plant.tolerance[:, None, None]
    kept = planned[~moved[planned.material, planned.warehouse, planned.day]]
    return kept + Transfers.from_array(made.shipped * moved)
