"""What else could take one order's place, each priced by the evaluator in the whole plan."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solvers.core.plan import Evaluation
from solvers.models.replenishment.analysis.explain.pegging import served_by
from solvers.models.replenishment.analysis.report.avoidable import AvoidableParts
from solvers.models.replenishment.analysis.report.need_days import need_days
from solvers.models.replenishment.analysis.report.order_limits import order_limits
from solvers.models.replenishment.analysis.report.purchase_orders import FREIGHT
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import NEVER, Plant
from solvers.models.replenishment.problem.resources import UsedBy
from solvers.models.replenishment.problem.simulate import ship_when_there, simulate

SUPPLIER, SIZE = "Another supplier", "Another batch size"
EARLIER, LATER, WITHOUT = "Order earlier", "Order later", "Leave it out"
JUST_IN_TIME, JOINED = "Order just in time", "Join another purchase order"
LESS, MORE = "Order only what is needed", "One more batch"
NEXT_BREAK, FREE_FREIGHT = "Reach the next price break", "Reach free freight"
CENT = 0.005


@dataclass(frozen=True, eq=False)
class Alternative:
    kind: str
    order: Orders
    """One row, or none."""
    extra: float
    """What it adds to the cost that decides: the total, or under rolling the avoidable cost."""
    parts: dict[str, float]
    """The same by the parts of that cost."""
    broken: tuple[str, ...]
    """The rules that it breaks more often than the plan does."""

    @property
    def rank(self) -> tuple[bool, float]:
        """A key for sorting: those that break no rule first, and then by cost."""
        return bool(self.broken), self.extra

    def effect(self, plant: Plant) -> str:
        """Words for what it changes, such as "would cost 12.00 EUR more"."""
        extra = self.extra
        money = f"{abs(extra):,.2f} {plant.currency}".strip()
        words = "the same" if abs(extra) < CENT else f"{money} {'more' if extra > 0 else 'less'}"
        if not self.broken:
            return f"would cost {words}"
        *first, last = self.broken
        rules = f"rules {', '.join(first)} and {last}" if first else f"rule {last}"
        return f"would cost {words}, and break the {rules}"


def alternatives(plan: SimulatedPlan, index: int) -> list[Alternative]:
    """What could replace an order, cheapest first: another offer, day or quantity, or nothing."""
    # The question is what else could be done, so the order's own lock is no objection.
    plant = replace(plan.plant, locked_orders=frozenset(), locked_transfers=frozenset())
    own, rest = plan.orders[np.array([index])], np.arange(len(plan.orders)) != index
    now, parts_now = _scored(plant, plan.schedule)

    def priced(kind: str, order: Orders) -> Alternative:
        """The alternative of putting `order` in place of the one in question."""
        orders = plan.orders[rest] + order
        then, parts = _scored(plant, Schedule(orders, transfers_for(plan, orders)))
        broken = tuple(_breaches_by_rule(then) - _breaches_by_rule(now))
        extra = then.values[plant.axes.headline] - now.values[plant.axes.headline]
        more = {name: cost - parts_now[name] for name, cost in parts.items()}
        return Alternative(kind, order, extra, more, broken)

    offers, offer, day = plant.offers, int(own.offer[0]), own.day[0]
    days = np.flatnonzero(plant.tables.can_order[offer])
    found = [priced(WITHOUT, Orders.of())]
    for kind, near in ((EARLIER, days[days < day][-1:]), (LATER, days[days > day][:1])):
        if len(near):
            found.append(priced(kind, Orders.of(own.offer, near, own.warehouse, own.batches)))
    found += [priced(kind, replace(own, day=np.array([on]))) for kind, on in _days(plan, index)]
    for kind, batches in _sizes(plan, index):
        found.append(priced(kind, replace(own, batches=np.array([batches], np.int64))))
    for other in np.flatnonzero(offers.material == offers.material[offer]).tolist():
        is_rival = offers.supplier[other] != offers.supplier[offer]
        if is_rival or offers.batch_size[other] != offers.batch_size[offer]:
            ways = [
                priced(SUPPLIER if is_rival else SIZE, way)
                for way in _equivalent_orders(plan, own, other)
            ]
            found += sorted(ways, key=lambda each: each.rank)[:1]
    # A day that has a reason of its own need not be listed as the nearest one too.
    named = [each.order.contents() for each in found if each.kind in (JUST_IN_TIME, JOINED)]
    found = [e for e in found if e.kind not in (EARLIER, LATER) or e.order.contents() not in named]
    return sorted(found, key=lambda each: each.rank)


def _scored(plant: Plant, schedule: Schedule) -> tuple[Evaluation, dict[str, float]]:
    """A plan's evaluation, and the parts of the cost that decides by their names."""
    evaluation = evaluate(plant, schedule)
    if plant.rolling:
        parts = AvoidableParts(simulate(plant, schedule))
        return evaluation, dict(zip(parts.names, parts.sums.tolist(), strict=True))
    pairs = zip(plant.axes, evaluation.values, strict=True)
    return evaluation, {axis.objective.name: value for axis, value in pairs if axis.in_total}


def _days(plan: SimulatedPlan, index: int) -> Iterator[tuple[str, int]]:
    """The order days that matter where orders share a cost or a limit: the last that is in time,
    and those of the supplier's purchase orders before and after."""
    plant, orders = plan.plant, plan.orders
    offer, day, need = orders.offer[index], orders.day[index], need_days(plan)[index]
    if not _shares_terms(plant, offer):
        return
    usable = timing.reach_table(plant, np.array([offer]))[0, orders.warehouse[index]]
    last = int(np.flatnonzero(usable <= need).max(initial=-1)) if need < NEVER else -1
    if last > day:
        yield JUST_IN_TIME, last
    placed = _purchase_order_days(plan, offer)
    for near in (*placed[placed < day][-1:], *placed[placed > day][:1]):
        if near != last or last < day:
            yield JOINED, int(near)


def _sizes(plan: SimulatedPlan, index: int) -> Iterator[tuple[str, float]]:
    """The batches that matter where the price, the freight or a limit depends on them."""
    plant, orders, offers = plan.plant, plan.orders, plan.plant.offers
    offer, own = orders.offer[index], orders.batches[index]
    _, line, together = orders.lines()
    beside, material = together[line[index]] - own, offers.material[offer]
    room = plant.tables.max_batches[offer] - beside
    if offers.has_breaks[offer] or _shares_terms(plant, offer):
        entries, taken = served_by(plan, index)
        needed = taken[plant.needs.day[entries] < plant.days].sum() / offers.batch_size[offer]
        fewest = max(math.ceil(needed - 1e-9), plant.tables.min_batches[offer] - beside)
        if 0 < fewest < own:
            yield LESS, fewest
    breaks = offers.break_batches[offer] - beside
    if len(higher := breaks[(breaks > own) & (breaks <= room) & np.isfinite(breaks)]):
        yield NEXT_BREAK, higher[0]

    freight, at = plan.purchase_orders.standing(FREIGHT), plan.purchase_orders.of_row[index]
    prices = offers.break_price[offer]
    if freight.blocks[at] > 0 and np.isfinite(freight.waived_from[at]) and prices.all():
        wanted = freight.waived_from[at] - freight.use[at]
        wanted += (own + beside) * offers.batch_price(offer, own + beside)
        sizes = np.ceil(wanted / prices - 1e-9)
        sizes = sizes[sizes * offers.batch_price(offer, sizes) >= wanted - CENT] - beside
        if sizes.min(initial=np.inf) <= min(room, np.iinfo(np.int32).max):
            yield FREE_FREIGHT, sizes.min()
    is_limited = any(each.resource.offer_row[offer] >= 0 for each in order_limits(plant))
    if own < room and (is_limited or np.isfinite(plant.tables.most_stock[material, 0])):
        yield MORE, own + 1


def _shares_terms(plant: Plant, offer: int) -> bool:
    """Whether its orders share a cost, a minimum or a limit with other orders."""
    shared = (each for each in plant.tables.resources.values() if each.used_by is UsedBy.ORDERS)
    return any(each.offer_row[offer] >= 0 for each in shared)


def _purchase_order_days(plan: SimulatedPlan, offer: int) -> np.ndarray:
    """The days on which the offer could join one of the plan's purchase orders."""
    placed = plan.purchase_orders
    days = placed.day[placed.supplier == plan.plant.offers.seller[offer]]
    return np.asarray(days[plan.plant.tables.can_order[offer, days]])


def _breaches_by_rule(evaluation: Evaluation) -> Counter[str]:
    return Counter(each.rule for each in evaluation.broken_rules)


def _equivalent_orders(plan: SimulatedPlan, own: Orders, offer: int) -> Iterator[Orders]:
    """Orders of another offer for the same quantity, rounded up and down, and placed as late as
    comes in time, or else first. They may also join its supplier's last purchase order before."""
    plant = plan.plant
    offers, days = plant.offers, np.flatnonzero(plant.tables.can_order[offer])
    if not len(days):
        return
    arrival = timing.arrival_day(plant, offer, own.warehouse[0], days)
    day = days[arrival <= timing.arrivals(plant, own)[0]].max(initial=days[0])
    exact = round(float(plant.quantity(own)[0] / offers.batch_size[offer]), 9)
    least, most = plant.tables.min_batches[offer], plant.tables.max_batches[offer]
    placed = _purchase_order_days(plan, offer)
    joined = placed[placed <= day][-1:] if _shares_terms(plant, offer) else ()
    for on in dict.fromkeys((day, *joined)):
        for batches in np.unique(np.clip([math.floor(exact), math.ceil(exact)], least, most)):
            yield Orders.of([offer], [on], own.warehouse, [batches])


def transfers_for(plan: SimulatedPlan, orders: Orders) -> Transfers:
    """The plan's transfers under other orders, each waiting for what has not come yet."""
    plant, planned = plan.plant, plan.transfers
    made = simulate(plant, Schedule(orders, planned), ship_when_there(plan.stock))
    moved = np.abs(made.shipped - plan.stock.shipped) > plant.tolerance[:, None, None]
    kept = planned[~moved[planned.material, planned.warehouse, planned.day]]
    return kept + Transfers.from_array(made.shipped * moved)
