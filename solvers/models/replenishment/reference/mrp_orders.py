"""Plain MRP's orders for one material: lot for lot, from the cheapest offer that is in time."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from solvers.models.replenishment.problem.plant import NEVER, Plant
from solvers.models.replenishment.problem.timing import arrival_table, expiry_day, reach_table
from solvers.models.replenishment.reference.mrp_shelf import Shelf
from solvers.models.replenishment.terms.weekly_limit import WeeklyLimit


class SupplyRoute(NamedTuple):
    """One offer delivered to one warehouse."""

    offer: int
    warehouse: int
    order_days: list[int]
    usable_days: list[int]
    """For each order day, when production can draw it. Never falling."""
    expiry_days: list[int]
    """For each order day, the last day on which it can be used, or NEVER."""


def routes(plant: Plant, material: int, warehouses: Sequence[int]) -> list[SupplyRoute]:
    """The ways to buy a material: the cheapest per unit first, then the smaller batch, and then in
    the order of `warehouses`."""
    offers = plant.offers
    own = np.flatnonzero(offers.material == material)
    size = offers.batch_size[own]
    # Equal unit prices must tie, whatever the last bits of the division are.
    price = offers.unit_price[own].astype(np.float32)
    own = own[np.lexsort([offers.lead_time[own], size, price])]
    found = []
    expiries = expiry_day(plant.materials, material, arrival_table(plant, own))
    for offer, usable, expiry in zip(own.tolist(), reach_table(plant, own), expiries, strict=True):
        for warehouse in warehouses:
            days = np.flatnonzero(usable[warehouse] < np.minimum(expiry[warehouse] + 1, NEVER))
            if len(days):
                timing = (each[warehouse, days].tolist() for each in (usable, expiry))
                found.append(SupplyRoute(offer, warehouse, days.tolist(), *timing))
    return found


def weekly_batches(plant: Plant, offer: int) -> float:
    """The whole batches within the offer's Most per week, or inf."""
    resource = plant.tables.resources.get(WeeklyLimit.resource)
    if resource is None or (row := resource.offer_row[offer]) < 0:
        return math.inf
    return math.floor(resource.limit[row, 0] / resource.batch_use[offer] + 1e-9)


def _limits(plant: Plant, offer: int) -> tuple[float, float, float, float]:
    """The batch size, and the fewest and most batches an order and a week, as quick floats."""
    tables = plant.tables
    size, least, most = plant.offers.batch_size, tables.min_batches, tables.max_batches
    return float(size[offer]), float(least[offer]), float(most[offer]), weekly_batches(plant, offer)


class Buyer:
    def __init__(self, plant: Plant, material: int, fixed: Counter[tuple[int, int]]) -> None:
        """`fixed` has the locked and frozen batches by offer and day."""
        self.orders: Counter[tuple[int, int, int]] = Counter()
        """Batches by offer, day and warehouse."""
        self._plant, self._fixed = plant, fixed
        self._noise = float(plant.tolerance[material])
        self._placed: Counter[tuple[int, int]] = Counter()
        self._limits = cache(partial(_limits, plant))

    def cover(
        self,
        gap: np.ndarray,
        choices: Sequence[SupplyRoute],
        shelf: Shelf | None = None,
        lasts_until: np.ndarray | None = None,
    ) -> None:
        """Order for `gap` [day], the running total that is missing, and for what expires on the
        `shelf`. An order for one day also covers those up to `lasts_until` [day]."""
        bought, missing = 0.0, gap.tolist()
        has_breaks = any(self._plant.offers.has_breaks[route.offer] for route in choices)
        for day, so_far in enumerate(missing):
            bought -= shelf.close(day) if shelf else 0.0
            if so_far - bought <= self._noise:
                continue
            last = day if lasts_until is None else lasts_until[day]
            more = max(missing[day : last + 1]) - so_far
            ranked = self._by_price(choices, so_far + more - bought) if has_breaks else choices
            for route, position in self._slots(ranked, day):
                # A late order is for what is still missing when it comes.
                wanted = min(so_far, missing[max(day, route.usable_days[position])]) - bought
                if wanted <= self._noise:
                    break
                quantity = self._order(route, route.order_days[position], wanted + more)
                if shelf and quantity:
                    days = route.usable_days[position], route.expiry_days[position]
                    shelf.add(quantity, route.warehouse, *days)
                bought += quantity
                if so_far - bought <= self._noise:
                    break

    def _by_price(self, choices: Sequence[SupplyRoute], wanted: float) -> list[SupplyRoute]:
        """The routes in the order of `routes`, but at the price break that `wanted` reaches."""
        offers, tables = self._plant.offers, self._plant.tables
        own = np.array([route.offer for route in choices])
        size = offers.batch_size[own]
        batches = np.ceil((wanted - self._noise) / size)
        batches = np.clip(batches, tables.min_batches[own], tables.max_batches[own])
        price = (offers.batch_price(own, batches) / size).astype(np.float32)
        return [choices[at] for at in np.lexsort([offers.lead_time[own], size, price])]

    def _slots(self, choices: Sequence[SupplyRoute], day: int) -> Iterator[tuple[SupplyRoute, int]]:
        """Each route and position among its order days that could serve `day`, best first."""
        for route in choices:
            fresh = bisect_left(route.expiry_days, day)
            for position in reversed(range(fresh, bisect_right(route.usable_days, day))):
                yield route, position
        while True:
            later = [(route, bisect_right(route.usable_days, day)) for route in choices]
            ahead = [route.usable_days[at] for route, at in later if at < len(route.usable_days)]
            if not ahead:
                return
            day = min(ahead)
            for route in choices:
                days = route.usable_days
                for position in reversed(range(bisect_left(days, day), bisect_right(days, day))):
                    yield route, position

    def _order(self, route: SupplyRoute, day: int, wanted: float) -> float:
        """Order the fewest allowed batches that cover `wanted`, and return their quantity."""
        offer = route.offer
        size, least, most, weekly = self._limits(offer)
        already = self._fixed.get((offer, day), 0) + self._placed.get((offer, day), 0)
        fewest = math.ceil((wanted - self._noise) / size)
        if weekly < math.inf:
            week = np.flatnonzero(self._plant.week_start == self._plant.week_start[day]).tolist()
            taken = sum(self._fixed[offer, on] + self._placed[offer, on] for on in week)
            most = min(most, weekly - taken + already)
        batches = int(min(max(already + fewest, least), most)) - already
        if batches <= 0 or already + batches < least:
            return 0.0
        self._placed[offer, day] = self._placed.get((offer, day), 0) + batches
        self.orders[offer, day, route.warehouse] += batches
        return batches * size
