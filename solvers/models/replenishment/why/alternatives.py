"""What else could take one order's place, each priced by the evaluator in the whole plan."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solvers.core.plan import Evaluation
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.evaluate import evaluate
from solvers.models.replenishment.objectives import TOTAL
from solvers.models.replenishment.report.outcome import Outcome
from solvers.models.replenishment.schedule import Orders, Schedule, Transfers
from solvers.models.replenishment.stress.replay import replay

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
        return bool(self.broken), self.extra[TOTAL]


def alternatives(outcome: Outcome, index: int) -> list[Alternative]:
    """The best way to use each other offer, the nearest days, and none. The cheapest first."""
    # The question is what else could be done, so the order's own lock is no objection.
    plant = replace(outcome.plant, locked_orders=frozenset(), locked_transfers=frozenset())
    own, rest = outcome.orders[np.array([index])], np.arange(len(outcome.orders)) != index
    now = evaluate(plant, outcome.schedule)

    def priced(kind: str, order: Orders) -> Alternative:
        orders = outcome.orders[rest] + order
        then = evaluate(plant, Schedule(orders, _following(outcome, orders)))
        broken = tuple(_rules(then) - _rules(now))
        return Alternative(kind, order, np.subtract(then.values, now.values), broken)

    offers, offer, day = plant.offers, int(own.offer[0]), own.day[0]
    days = np.flatnonzero(plant.can_order[offer])
    found = [priced(WITHOUT, Orders.of())]
    for kind, near in ((EARLIER, days[days < day][-1:]), (LATER, days[days > day][:1])):
        if len(near):
            found.append(priced(kind, Orders.of(own.offer, near, own.warehouse, own.batches)))
    for other in np.flatnonzero(offers.material == offers.material[offer]).tolist():
        is_rival = offers.supplier[other] != offers.supplier[offer]
        if is_rival or offers.batch_size[other] != offers.batch_size[offer]:
            ways = [priced(SUPPLIER if is_rival else SIZE, way) for way in _ways(plant, own, other)]
            found += sorted(ways, key=lambda each: each.rank)[:1]
    return sorted(found, key=lambda each: each.rank)


def _rules(evaluation: Evaluation) -> Counter[str]:
    return Counter(each.rule for each in evaluation.broken_rules)


def _ways(plant: Plant, own: Orders, offer: int) -> Iterator[Orders]:
    """The same quantity rounded up and down, placed as late as comes in time, or else first."""
    offers, days = plant.offers, np.flatnonzero(plant.can_order[offer])
    if not len(days):
        return
    arrival = plant.calendar.next_open[own.warehouse[0], days + offers.lead_time[offer]]
    day = days[arrival <= plant.arrival(own)[0]].max(initial=days[0])
    exact = round(float(plant.quantity(own)[0] / offers.batch_size[offer]), 9)
    least, most = offers.minimum_batches[offer], offers.maximum_batches[offer]
    for batches in np.unique(np.clip([math.floor(exact), math.ceil(exact)], least, most)):
        yield Orders.of([offer], [day], own.warehouse, [batches])


def _following(outcome: Outcome, orders: Orders) -> Transfers:
    """The plan's transfers, of which each waits for what has not come yet."""
    plant, planned = outcome.plant, outcome.transfers
    made = replay(
        plant, outcome.stock, orders, plant.arrival(orders)[None], plant.requirement[None]
    )
    moved = np.abs(made.shipped[0] - outcome.stock.shipped) > plant.tolerance[:, None, None]
    kept = planned[~moved[planned.material, planned.warehouse, planned.day]]
    return kept + Transfers.from_array(made.shipped[0] * moved)
