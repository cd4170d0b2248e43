"""Brings plain MRP's purchase orders up to their minimum value, as a buyer would by hand."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from functools import cache

import numpy as np

from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import SHORTFALL_IGNORED
from solvers.models.replenishment.reference.mrp_orders import weekly_batches
from solvers.models.replenishment.terms.minimum_order_value import MinimumOrderValue


def with_minimums(plant: Plant, orders: Orders) -> Orders:
    """Plain MRP's own rows, with each purchase order filled up where the rules let it be."""
    resource = plant.tables.resources.get(MinimumOrderValue.resource)
    if resource is None:
        return orders
    fixed, result = plant.fixed.orders, orders[resource.offer_row[orders.offer] < 0]
    for row, least in enumerate(resource.minimum[:, 0].tolist()):
        given, own = (each[resource.offer_row[each.offer] == row] for each in (fixed, orders))
        result += _SupplierOrders(plant, given, own).filled(least * (1 - SHORTFALL_IGNORED))
    return result


class _SupplierOrders:
    """One supplier's order lines. The `fixed` rows count in them, and never change."""

    def __init__(self, plant: Plant, fixed: Orders, own: Orders) -> None:
        self._plant, self._week = plant, plant.week_start.tolist()
        self._price = cache(lambda offer, batches: float(plant.offers.batch_price(offer, batches)))
        self._lines: dict[int, Counter[int]] = defaultdict(Counter)
        """By day and offer, all the batches."""
        self._weeks: Counter[tuple[int, int]] = Counter()
        self._own: Counter[tuple[int, int, int]] = Counter()
        """Batches by offer, day and warehouse."""
        self._warehouse: dict[tuple[int, int], int] = {}
        """By offer and day, where more batches would go."""
        for rows in (fixed, own):
            for row in np.c_[rows.offer, rows.day, rows.warehouse, rows.batches].tolist():
                self._add(*row)
            if rows is fixed:
                self._own.clear()

    def filled(self, least: float) -> Orders:
        """The own rows, after bringing each purchase order up to `least` in date order."""
        for day in sorted(self._lines):
            if 0 < self._value(day) < least:
                self._pull_forward(day, least)
                self._buy_more(day, least)
        rows = [(*slot, batches) for slot, batches in sorted(self._own.items()) if batches]
        return Orders.of(*zip(*rows, strict=True))

    def _add(self, offer: int, day: int, warehouse: int, batches: int) -> None:
        self._lines[day][offer] += batches
        self._weeks[offer, self._week[day]] += batches
        self._own[offer, day, warehouse] += batches
        self._warehouse[offer, day] = warehouse

    def _value(self, day: int) -> float:
        return sum(count * self._price(offer, count) for offer, count in self._lines[day].items())

    def _room(self, offer: int, day: int) -> float:
        """The batches by which the offer's line of that day could grow."""
        tables, taken = self._plant.tables, self._weeks[offer, self._week[day]]
        room = tables.max_batches[offer] - self._lines[day][offer]
        room = min(room, weekly_batches(self._plant, offer) - taken)
        return float(room) if tables.can_order[offer, day] else 0.0

    def _pull_forward(self, day: int, least: float) -> None:
        """Add the supplier's next lines until the minimum is reached, but none that could spoil
        or has a Maximum stock."""
        plant = self._plant
        keeps = (plant.materials.shelf_life >= plant.days) & np.isinf(plant.tables.most_stock[:, 0])
        for later in sorted(each for each in self._lines if each > day):
            for offer, batches in self._lines[later].items():
                warehouse = self._warehouse[offer, later]
                # Moving part of a line could leave either part below its Minimum batches.
                is_whole = 0 < batches == self._own[offer, later, warehouse]
                if is_whole and keeps[plant.offers.material[offer]]:
                    self._add(offer, later, warehouse, -batches)
                    fits = batches <= self._room(offer, day)
                    self._add(offer, day if fits else later, warehouse, batches)
                    if self._value(day) >= least:
                        return

    def _buy_more(self, day: int, least: float) -> None:
        """Raise the line that reaches the minimum for the least money. While none can do so alone,
        raise one to its limit."""
        while (lacking := least - self._value(day)) > 0:
            enough, limited = [], []
            for offer, had in self._lines[day].items():
                if not had or (room := self._room(offer, day)) < 1:
                    continue
                before = had * self._price(offer, had)
                # A larger line may fall to a lower price, so each break's price is tried.
                for price in filter(None, self._plant.offers.break_price[offer].tolist()):
                    line = int(min(math.ceil((before + lacking) / price), had + room))
                    gain = line * self._price(offer, line) - before
                    if line > had and gain >= lacking:
                        enough.append((gain, offer, line - had))
                    elif line == had + room and gain > 0:
                        limited.append((gain, offer, line - had))
            if not (enough or limited):
                return
            _, offer, batches = min(enough) if enough else max(limited)
            self._add(offer, day, self._warehouse[offer, day], batches)
