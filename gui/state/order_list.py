"""The purchase orders that are due, beside what they were before the buyer changed them."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from io_excel.jobs.opened import Opened
from io_excel.jobs.reports import ONE_AT_A_TIME
from solvers.core.edits import Edit
from solvers.core.line_editing import LineKey, LineOffer, NewShortage
from solvers.core.plan import Plan
from solvers.core.purchase_orders import OrderLine, PurchaseOrder, Purchasing

OrderKey = tuple[datetime.date, str]
"""A purchase order's date and supplier."""


@dataclass(frozen=True)
class ListedLine:
    key: LineKey
    now: OrderLine
    """A dropped line stays in the list, with no quantity."""
    before: OrderLine | None
    """None for an added line."""
    is_priced: bool = True
    """If not, `now` has the quantity as it was typed, and the rest as it was before."""

    @property
    def is_changed(self) -> bool:
        return self.before is None or self.before.quantity != self.now.quantity

    def with_typed(self, quantity: float) -> ListedLine:
        return replace(self, now=replace(self.now, quantity=quantity), is_priced=False)


@dataclass(frozen=True)
class ListedOrder:
    now: PurchaseOrder
    lines: tuple[ListedLine, ...]

    @property
    def key(self) -> OrderKey:
        return self.now.order_date, self.now.supplier


@dataclass(frozen=True, eq=False)
class OrderList:
    """What the buyer's list shows of one plan."""

    opened: Opened
    plan: Plan
    purchasing: Purchasing
    offers: tuple[LineOffer, ...]
    orders: list[ListedOrder]
    original: OrderList | None = None
    """That of the plan of which this is an edited copy."""
    shortages: tuple[NewShortage, ...] = ()
    edits: tuple[Edit, ...] = ()
    """Those that the plan has."""

    def offer_of(self, line: LineKey) -> LineOffer | None:
        return self._offers.get((line.supplier, line.material, line.batch_size))

    def order(self, line: LineKey) -> ListedOrder | None:
        """The order to which such a line belongs."""
        return next((x for x in self.orders if x.key == (line.order_date, line.supplier)), None)

    def line(self, key: LineKey) -> ListedLine | None:
        order = self.order(key)
        return next((each for each in order.lines if each.key == key), None) if order else None

    def original_quantity(self, key: LineKey) -> float:
        """The line's quantity before any edit."""
        line = self.line(key)
        return line.before.quantity if line and line.before else 0.0

    def whole_quantity(self, key: LineKey) -> float:
        """The line's quantity for all warehouses together, by which its price goes."""
        return self._whole_quantities[key._replace(warehouse="")]

    @cached_property
    def _whole_quantities(self) -> Mapping[LineKey, float]:
        sums: dict[LineKey, float] = defaultdict(float)
        for line in (line for order in self.orders for line in order.lines):
            sums[line.key._replace(warehouse="")] += line.now.quantity
        return sums

    @cached_property
    def _offers(self) -> Mapping[tuple[str, str, float], LineOffer]:
        return {(each.supplier, each.material, each.batch_size): each for each in self.offers}


def make_order_list(
    opened: Opened, plan: Plan, original: Plan | None, known: Sequence[OrderList]
) -> OrderList:
    """Work out a plan's list. What the `known` ones already hold is not worked out again."""
    model, data = opened.model, opened.data
    assert model is not None and model.purchasing is not None
    editing, known = model.line_editing, [each for each in known if each.opened is opened]
    with ONE_AT_A_TIME:
        purchasing = model.purchasing(data, plan.decisions)
    if original is None or editing is None:
        offers = known[0].offers if known else editing.offers(data) if editing else ()
        return OrderList(opened, plan, purchasing, offers, _ranked(purchasing, purchasing))
    before = next((each for each in known if each.plan.decisions is original.decisions), None)
    before = before or make_order_list(opened, original, None, known)
    orders = _ranked(purchasing, before.purchasing)
    shortages = editing.shortages(data, original.decisions, plan.decisions)
    return OrderList(opened, plan, purchasing, before.offers, orders, before, shortages)


def _ranked(edited: Purchasing, original: Purchasing) -> list[ListedOrder]:
    """The due orders by date, the largest first. Their value before any edit counts, so that none
    jumps."""
    now, before = (
        {(order.order_date, order.supplier): order for order in each.due(each.act_through)}
        for each in (edited, original)
    )
    ranked = sorted((now | before).items(), key=lambda each: (each[0][0], -each[1].home_value))
    return [_listed(now.get(key) or _emptied(each), before.get(key)) for key, each in ranked]


def _emptied(order: PurchaseOrder) -> PurchaseOrder:
    """An order whose every line was dropped. Nothing is sent, so no term applies."""
    return PurchaseOrder(order.supplier, order.name, order.order_date, order.currency, (), 0.0, 0.0)


def _listed(now: PurchaseOrder, before: PurchaseOrder | None) -> ListedOrder:
    new, old = _by_key(now), _by_key(before) if before else {}
    lines = (
        ListedLine(key, new.get(key) or _with_no_quantity(line), old.get(key))
        for key, line in (old | new).items()
    )
    return ListedOrder(now, tuple(lines))


def _with_no_quantity(line: OrderLine) -> OrderLine:
    return replace(line, quantity=0.0, value=0.0, home_value=0.0)


def _by_key(order: PurchaseOrder) -> dict[LineKey, OrderLine]:
    """An order's lines. Rows that differ only in quantity are one line, and are edited as one."""
    lines: dict[LineKey, OrderLine] = {}
    for x in order.lines:
        key = LineKey(order.order_date, order.supplier, x.material, x.batch_size, x.warehouse)
        if (first := lines.setdefault(key, x)) is not x:
            lines[key] = replace(
                first,
                quantity=first.quantity + x.quantity,
                value=first.value + x.value,
                home_value=first.home_value + x.home_value,
            )
    return lines
