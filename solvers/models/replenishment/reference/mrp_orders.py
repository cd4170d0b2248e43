"""Plain MRP's orders for one material: lot for lot, from the cheapest offer that is in time."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solvers.models.replenishment.problem.plant import NEVER, Plant
from solvers.models.replenishment.problem.timing import reach_table


class SupplyRoute(NamedTuple):
    """One offer delivered to one warehouse."""

    offer: int
    warehouse: int
    order_days: list[int]
    usable_days: list[int]
    """For each order day, when production can draw it. Never falling."""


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
    for offer, usable in zip(own.tolist(), reach_table(plant, own), strict=True):
        for warehouse in warehouses:
            days = (usable[warehouse] < NEVER).nonzero()[0]
            if len(days):
                found.append(
                    SupplyRoute(offer, warehouse, days.tolist(), usable[warehouse, days].tolist())
                )
    return found


class Buyer:
    def __init__(self, plant: Plant, material: int, fixed: Counter[tuple[int, int]]) -> None:
        """`fixed` has the locked and frozen batches by offer and day."""
        self.orders: Counter[tuple[int, int, int]] = Counter()
        """Batches by offer, day and warehouse."""
        self._plant, self._fixed = plant, fixed
        self._noise = float(plant.tolerance[material])
        self._placed: Counter[tuple[int, int]] = Counter()

    def cover(self, gap: np.ndarray, choices: Sequence[SupplyRoute]) -> float:
        """Order for `gap` [day], the running total that is missing. Returns what was bought."""
        bought, missing = 0.0, gap.tolist()
        for day, so_far in enumerate(missing):
            if so_far - bought <= self._noise:
                continue
            for route, position in self._slots(choices, day):
                # A late order is for what is still missing when it comes.
                wanted = min(so_far, missing[max(day, route.usable_days[position])]) - bought
                if wanted <= self._noise:
                    break
                bought += self._order(route, route.order_days[position], wanted)
                if so_far - bought <= self._noise:
                    break
        return bought

    def _slots(self, choices: Sequence[SupplyRoute], day: int) -> Iterator[tuple[SupplyRoute, int]]:
        """Each route and position among its order days that could serve `day`, best first."""
        for route in choices:
            for position in reversed(range(bisect_right(route.usable_days, day))):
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
        tables, offer = self._plant.tables, route.offer
        size = float(self._plant.offers.batch_size[offer])
        already = self._fixed[offer, day] + self._placed[offer, day]
        fewest = math.ceil((wanted - self._noise) / size)
        least, most = tables.min_batches[offer], tables.max_batches[offer]
        batches = int(min(max(already + fewest, least), most)) - already
        if batches <= 0:
            return 0.0
        self._placed[offer, day] += batches
        self.orders[offer, day, route.warehouse] += batches
        return batches * size
