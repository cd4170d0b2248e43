"""Brings plain MRP's purchase orders up to their minimum value, as a buyer would by hand."""

from __future__ import annotations

import math
from dataclasses import replace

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
    every = plant.fixed.orders + orders
    is_own, rows = np.arange(len(every)) >= len(plant.fixed.orders), resource.offer_row[every.offer]
    result = every[is_own & (rows < 0)]
    for row in np.unique(rows[rows >= 0]).tolist():
        least = float(resource.minimum[row, 0]) * (1 - SHORTFALL_IGNORED)
        result += _SupplierOrders(plant, every[rows == row], is_own[rows == row], least).filled()
    return result


class _SupplierOrders:
    """One supplier's rows, of which only those that `is_own` marks may change."""

    def __init__(self, plant: Plant, orders: Orders, is_own: np.ndarray, least: float) -> None:
        self._plant, self._orders, self._is_own, self._least = plant, orders, is_own, least

    def filled(self) -> Orders:
        """The own rows, after mending each purchase order in date order."""
        for day in np.unique(self._orders.day).tolist():
            if 0 < self._value(self._orders, day) < self._least:
                self._pull_forward(day)
                self._raise_a_line(day)
        own = self._orders[self._is_own]
        cells = np.c_[own.offer, own.day, own.warehouse]
        slots, row = np.unique(cells, axis=0, return_inverse=True)
        offer, placed, warehouse = slots.T
        return Orders.of(offer, placed, warehouse, np.bincount(row.ravel(), own.batches))

    def _value(self, orders: Orders, day: int) -> float:
        return float(self._plant.offers.goods_value(orders[orders.day == day]).sum())

    def _pull_forward(self, day: int) -> None:
        """Add the supplier's next lines until the minimum is reached, but none that could spoil
        or has a Maximum stock."""
        plant, orders = self._plant, self._orders
        material = plant.material_of(orders)
        keeps = plant.materials.shelf_life[material] >= plant.days
        keeps &= np.isinf(plant.tables.most_stock[material, 0])
        _, line, batches = orders.lines()
        # Moving part of a line could leave either part below its Minimum batches.
        is_whole = orders.batches == batches[line]
        later = np.flatnonzero(self._is_own & keeps & is_whole & (orders.day > day))
        for row in later[np.argsort(orders.day[later], kind="stable")].tolist():
            if orders.batches[row] <= self._room(orders.offer[row], day, row):
                orders.day[row] = day
                if self._value(orders, day) >= self._least:
                    return

    def _raise_a_line(self, day: int) -> None:
        """Buy more on the line that reaches the minimum for the least money, if any does."""
        offers, orders = self._plant.offers, self._orders
        lacking, ways = self._least - self._value(orders, day), []
        for row in np.flatnonzero((orders.day == day) & (lacking > 0)).tolist():
            offer = orders.offer[row]
            had = orders.batches[(orders.day == day) & (orders.offer == offer)].sum()
            wanted = lacking + had * offers.batch_price(offer, had)
            # A larger line may fall to a lower price, so each break's price is tried.
            prices = offers.break_price[offer]
            for batches in {math.ceil(wanted / price) - had for price in prices[prices > 0]}:
                more = Orders.of([offer], [day], orders.warehouse[[row]], [batches])
                value = self._value(orders + more, day)
                if 0 < batches <= self._room(offer, day) and value >= self._least:
                    ways.append((value, row, batches, more))
        if ways:
            _, row, batches, more = min(ways, key=lambda way: way[:3])
            if self._is_own[row]:
                self._orders = replace(
                    orders, batches=orders.batches + batches * (np.arange(len(orders)) == row)
                )
            else:
                self._orders, self._is_own = orders + more, np.append(self._is_own, True)

    def _room(self, offer: int, day: int, without: int = -1) -> float:
        """The batches that the offer's line of that day could grow by, without one row."""
        tables, orders = self._plant.tables, self._orders
        own = (orders.offer == offer) & (np.arange(len(orders)) != without)
        room = tables.max_batches[offer] - orders.batches[own & (orders.day == day)].sum()
        week = self._plant.week_start
        in_week = orders.batches[own & (week[orders.day] == week[day])].sum()
        room = min(room, weekly_batches(self._plant, offer) - in_week)
        return float(room) if tables.can_order[offer, day] else 0.0
